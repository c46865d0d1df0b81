import {
  ar,
  arima,
  backtest,
  car,
  correlations,
  decompose,
  diagnose,
  filter,
  fit,
  forecast,
  garch,
  level,
  noise,
  segment,
  select,
  series,
  simulate,
  smooth,
  spectrum,
  sum,
  varma,
} from "@kalmar/library";
import { describe, expect, test } from "vitest";
import { PLOT_KINDS } from "./contents/part.ts";
import { all, open, parse, pointsOf, ruler, texts } from "./fixtures/drawing.ts";
import { plot } from "./plot.ts";

const [lh, ozone, nile, airline, returns] = await Promise.all(
  ["lh", "ozone", "nile", "airline", "dem-gbp"].map((name) => open(name)),
);
const deaths = await open("deaths", { value: "male,female" });
const hormone = fit(ar(1), lh, { fixed: { ar1: 0.5, sigma2: 0.75, mean: 2 } });
const air = fit(sum(car(1), noise()), ozone, { restarts: 0 });
const topAtEnd = (path) => pointsOf(path).sort((a, b) => b[0] - a[0] || a[1] - b[1])[0][1];
const gap = (a, b) => Math.abs(a - b);

describe("every kind of plot", () => {
  const river = fit(sum(level(), ar(1)), nile, { restarts: 0 });
  const lungs = fit(varma(1, 0), deaths, { restarts: 0 });
  const change = segment(nile, { order: 1, candidates: [1885, 1950] });
  const sources = {
    data: [ozone, "Data"],
    signal: [air, "Smoothed signal"],
    predictions: [filter(hormone), "One-step predictions"],
    forecast: [forecast(air, { steps: 5 }), "Forecast"],
    paths: [simulate(hormone, { steps: 9, paths: 3 }), "Simulation"],
    components: [decompose(airline), "Decomposition"],
    volatility: [fit(garch(1, 1), returns), "Volatility"],
    spectrum: [spectrum(lh), "Spectrum of the data"],
    "lomb-scargle": [spectrum(ozone), "Lomb-Scargle periodogram"],
    residuals: [diagnose(air), "Standardised residuals"],
    acf: [correlations(lh), "Autocorrelation"],
    criterion: [select([ar(1), ar(2), ar(3)], lh), "AICc by order"],
    accuracy: [backtest(ar(1), lh, { steps: 3, refit: 0 }), "Accuracy by horizon"],
    "change-point": [change, "Time of the change"],
  };
  const others = {
    coherency: spectrum(deaths, { daniell: 5 }),
    phase: lungs,
    "power-contribution": lungs,
    roots: air,
    pacf: hormone,
    ccf: correlations(deaths),
    qq: lungs,
    "cumulative-periodogram": air,
    "ljung-box": river,
    components: smooth(river),
  };
  const sound = (svg) => {
    expect(svg).toMatch(/^<svg xmlns="http:\/\/www.w3.org\/2000\/svg"/);
    expect(svg).not.toMatch(/NaN|Infinity|undefined|⚠/);
    expect(all(parse(svg), '[aria-label="y-axis tick label"] text').length).toBeGreaterThan(0);
  };

  test.each(Object.entries(sources))("%s is the main plot of its result", (kind, [result, title]) => {
    const svg = plot(result);
    sound(svg);
    expect(texts(parse(svg), "text")[0]).toBe(title);
    expect(plot(result, { kind })).toBe(svg);
  });

  test.each(Object.entries(others))("%s is drawn on request", (kind, result) => sound(plot(result, { kind })));

  test("segments are drawn over the series", () => {
    const svg = parse(plot(change, { kind: "segments", series: nile }));
    const year = ruler(svg, "x");
    const starts = all(svg, '[aria-label="rect"] rect').map((rect) => Math.round(year(rect.getAttribute("x"))));
    expect(starts).toEqual([1871, change.changePoint]);
  });

  test("is tried here", () => {
    expect(new Set([...Object.keys({ ...sources, ...others }), "segments"])).toEqual(new Set(PLOT_KINDS));
  });
});

describe("read against its own axes", () => {
  test("each value, error bar and sampling time is where the data say", () => {
    const data = { time: [1, 2.5, 3.1, 7.77, 9], values: [4, -2, null, 0, 6], errors: [1, 0.5, 1, 2, 0.25] };
    const svg = parse(plot(series(data)));
    const [x, y] = [ruler(svg, "x"), ruler(svg, "y")];
    const read = (selector, ...pairs) =>
      all(svg, selector).map((node) =>
        pairs.map(([scale, name]) => Math.round(20 * scale(node.getAttribute(name))) / 20 + 0),
      );
    expect(read('[aria-label="dot"] circle', [x, "cx"], [y, "cy"])).toEqual([
      [1, 4],
      [2.5, -2],
      [7.75, 0],
      [9, 6],
    ]);
    expect(read('[aria-label="rule"] line', [y, "y1"], [y, "y2"])).toEqual([
      [3, 5],
      [-2.5, -1.5],
      [-2, 2],
      [5.75, 6.25],
    ]);
    expect(all(svg, '[aria-label="vector"] path')).toHaveLength(4);
  });

  test("the fan of an autoregression ends at its long-run quantiles", () => {
    // The long-run law is N(2, 0.75 / (1 − 0.5²)), whose standard deviation is 1.
    const svg = parse(plot(forecast(hormone, { steps: 30 }), { fit: hormone }));
    const y = ruler(svg, "y");
    const tops = all(svg, '[aria-label="area"] path').map((path) => y(topAtEnd(path)));
    expect(tops).toHaveLength(3);
    for (const [i, z] of [1.96, 1.2816, 0.6745].entries()) expect(gap(tops[i], 2 + z)).toBeLessThan(0.01);
  });

  test("after a transform, the fan is on the data's scale", () => {
    // A random walk in the logarithm from 100, with a variance of 1 / 4 after the four steps.
    const walk = fit(arima(0, 1, 0), [90, 110, 100], { fixed: { sigma2: 1 / 16 }, transform: "log" });
    const svg = parse(plot(forecast(walk, { steps: 4 }), { fit: walk }));
    const y = ruler(svg, "y");
    const tops = all(svg, '[aria-label="area"] path').map((path) => y(topAtEnd(path)));
    for (const [i, z] of [1.96, 1.2816, 0.6745].entries())
      expect(gap(tops[i], 100 * Math.exp(z / 2))).toBeLessThan(0.5);
  });

  test("the inverse root of an autoregression is its coefficient", () => {
    const svg = parse(plot(hormone, { kind: "roots" }));
    const [left, top] = svg
      .querySelector('[aria-label="dot"] path')
      .getAttribute("transform")
      .match(/[\d.]+/g);
    expect(gap(ruler(svg, "x")(left), 0.5)).toBeLessThan(0.005);
    expect(gap(ruler(svg, "y")(top), 0)).toBeLessThan(0.005);
  });

  test("a million points keep their two lone extremes, in a small file", () => {
    const values = Float64Array.from({ length: 1e6 }, (_, row) => Math.sin(row));
    [values[123_457], values[876_543]] = [9, -7];
    const text = plot(series(values));
    const svg = parse(text);
    const y = ruler(svg, "y");
    const drawn = pointsOf(svg.querySelector('[aria-label="line"] path')).map(([, at]) => y(at));
    expect(gap(Math.max(...drawn), 9)).toBeLessThan(0.02);
    expect(gap(Math.min(...drawn), -7)).toBeLessThan(0.02);
    expect(text.length).toBeLessThan(40_000);
  });
});

test("a forecast follows the smoothed signal, where that is not just the data", () => {
  const labels = (found) => texts(parse(plot(forecast(found, { steps: 3 }), { fit: found })), "text");
  expect(labels(air)).toEqual(expect.arrayContaining(["data", "signal", "forecast"]));
  expect(labels(hormone)).not.toContain("signal");
});

test("values on a pedestal can be read off the axis", () => {
  const ticks = texts(parse(plot(series([1e9 - 3, 1e9 + 3]))), '[aria-label="y-axis tick label"] text');
  expect(ticks).toEqual(expect.arrayContaining(["999999998", "1000000000", "1000000002"]));
});

test("axes have dates and units", () => {
  expect(texts(parse(plot(air)), '[aria-label="x-axis tick label"] text').join()).toMatch(/May.*1973.*Jun.*Sep/);
  expect(plot(air, { kind: "spectrum" })).toContain("frequency (cycles per day)");
  expect(plot(hormone, { timeUnit: "ms" })).toContain("time (ms)");
});

test("models that are not of one family are listed from the best down", () => {
  const selection = select([noise(), ar(1)], lh);
  expect(texts(parse(plot(selection)), '[aria-label="y-axis tick label"] text')).toEqual(["ar(1)", "noise()"]);
});

test.each([
  ["a kind that is misspelt", () => plot(air, { kind: "spectrun" }), /Did you mean "spectrum"/],
  ["a kind that the result has not", () => plot(correlations(lh), { kind: "ccf" }), /no ccf plot. It has: acf, pacf\./],
  ["an unknown option", () => plot(air, { with: 500 }), /Did you mean "width"/],
  ["a width with no room", () => plot(air, { width: 40 }), /at least 320/],
  ["raw values", () => plot([1, 2, 3]), /pass series\(data\)/],
  ["raw columns", () => plot({ time: [1, 2], values: [3, 4] }), /pass series\(data\)/],
  ["nothing", () => plot(undefined), /got undefined/],
  ["a fit's JSON", () => plot(JSON.parse(JSON.stringify(air))), /not its JSON/],
  [
    "a forecast's JSON",
    () => plot({ time: [1], mean: [1], sd: [1], lower: [0], upper: [2], level: 0.9 }),
    /not its JSON/,
  ],
  ["a model for a fit", () => plot(lh, { fit: ar(1) }), /fit must be the result of fit/],
  ["another result's series", () => plot(forecast(air, { steps: 2 }), { series: lh }), /only one has dates/],
  ["a unit for dates", () => plot(air, { timeUnit: "ms" }), /count in days/],
])("%s is refused", (_, call, message) => {
  expect(call).toThrow(expect.objectContaining({ name: "KalmarError", message: expect.stringMatching(message) }));
});
