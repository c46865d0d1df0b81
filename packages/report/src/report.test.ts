import { load, save } from "@kalmar/io";
import {
  ar,
  arima,
  autoFit,
  car,
  defineModel,
  fit,
  forecast,
  noise,
  positive,
  regression,
  select,
  smooth,
  sum,
} from "@kalmar/library";
import { expect, test } from "vitest";
import { all, open, parse, texts } from "./fixtures/drawing.ts";
import { plot } from "./plot.ts";
import { report } from "./report.ts";

const lh = await open("lh");
const hormone = fit(ar(1), lh);
const headings = (html) => texts(parse(html), "h2");
const rowsOf = (page, title) => {
  const section = all(page, "section").find((each) => each.querySelector("h2").textContent === title);
  return all(section, "tbody tr").map((row) => texts(row, "td"));
};

test("a fit's page has its plots, and the estimates that R gives", () => {
  const html = report(hormone);
  expect(headings(html)).toEqual([
    "One-step predictions",
    "Parameters",
    "Inverse roots",
    "Spectrum of the model",
    "Standardised residuals",
    "Autocorrelation of the residuals",
    "Ljung-Box p-values",
    "Normal quantiles",
    "Cumulative periodogram",
    "Tests of the residuals",
  ]);
  // arima(lh, c(1, 0, 0)): ar1 0.5739 (0.1161), log-likelihood −29.38.
  const [name, estimate, error] = rowsOf(parse(html), "Parameters")[0];
  expect([name, Number(estimate).toFixed(4), error]).toEqual(["ar1", "0.5739", "0.116"]);
  expect(texts(parse(html), "dd")).toContain("-29.38");
});

test("a page loads nothing, runs nothing, and is the same each time", () => {
  const html = report(hormone);
  expect(all(parse(html), "script, link, img, iframe, [src], [href]")).toEqual([]);
  expect(html).not.toMatch(/url\(|@import/);
  expect(report(hormone)).toBe(html);
});

test("names from a file stay text", () => {
  const name = `</text></svg><b id="bold">&amp; 'x'`;
  const model = sum(
    defineModel({
      name,
      parameters: { [name]: positive() },
      stateSpace: (given) => ({ transition: [[0.5]], stateNoise: [[given[name]]], observation: [[1]] }),
    }),
    ar(1),
  );
  const found = fit(model, { values: { [`${name}\u0007`]: lh.values } }, { restarts: 0 });
  const chosen = select([model, ar(1)], found.series, { restarts: 0 });
  const options = { fit: found, title: name, timeUnit: name };
  const html = report([smooth(found), { ...chosen, best: found, warnings: [name] }], options);
  const page = parse(html);
  expect(all(page, "b")).toEqual([]);
  expect(html).not.toContain("\u0007");
  expect(texts(page, "h1, li").slice(0, 2)).toEqual([name, name]);
  expect(texts(page, "svg text")).toContain(`${name}\\u0007`);
  expect(rowsOf(page, "Parameters")[0][0]).toBe(name);
  expect(all(parse(plot(found, options)), "b")).toEqual([]);
});

test("warnings stand above the plots", () => {
  const found = fit(arima(0, 2, 1), lh);
  expect(found.warnings.length).toBeGreaterThan(0);
  const html = report(found);
  expect(headings(html)[0]).toBe("Warnings");
  expect(texts(parse(html), "aside li")).toEqual(found.warnings);
});

test("a model that Kalmar chose comes with the reason and the rivals", () => {
  const found = autoFit(lh);
  const page = parse(report(found));
  expect(texts(page, "header p")).toContain(found.details.selection.reason);
  expect(rowsOf(page, "Models tried")).toHaveLength(found.details.selection.candidates.length);
});

test("the rivals' criterion is named, though the final fit's differs from theirs", () => {
  const found = autoFit(lh, { method: "least-squares" });
  expect(texts(parse(report(found)), "th")).toContain("AICc");
});

test("a list with something that is no result is refused", () => {
  expect(() => report([hormone, undefined])).toThrow(/Expected a result.*got undefined/);
});

test("a candidate that could not be fitted is listed with its reason", async () => {
  const selection = select([ar(1), sum(car(1), noise())], await open("mcycle"), { restarts: 0 });
  const remarks = rowsOf(parse(report(selection)), "Models tried").map((row) => row.at(-1));
  expect(remarks).toEqual([selection.candidates[0].reason, "best"]);
});

test("a loaded fit has what needs no data, and the rest once it is given them", () => {
  const loaded = load(save(hormone));
  expect(headings(report(loaded))).toEqual(["Spectrum of the model", "Parameters", "Inverse roots"]);
  expect(headings(report(loaded, { series: lh }))).toEqual(headings(report(hormone)));
});

test("what cannot be worked out is named with the reason, and the rest stands", () => {
  const page = parse(report(fit(noise(), [1, 3, 2])));
  expect(texts(page, "h2")).toContain("Parameters");
  expect(texts(page, "footer p").join()).toMatch(/Left out: residuals, acf.*needs at least 5/);
});

test("a regression with gaps is drawn at its rows, where its inputs are known", () => {
  const time = Array.from({ length: 48 }, (_, row) => row + (row > 20 ? 5 : 0));
  const found = fit(sum(ar(1), regression("dose")), { time, values: lh.values, inputs: { dose: time.map(Math.sin) } });
  const html = report(found);
  expect(headings(html).slice(0, 2)).toEqual(["Smoothed signal", "Components"]);
  expect(html).not.toContain("Left out");
});

test("a long table shows its ends, and says so", () => {
  const page = parse(report(forecast(hormone, { steps: 500 })));
  const times = rowsOf(page, "Forecasts, with 95% intervals").map(([time]) => time);
  expect([times.length, times[0], times[100], times.at(-1)]).toEqual([201, "49", "… 300 more rows …", "548"]);
});

test.each([
  ["constant", Array(30).fill(5)],
  ["a straight line", Array.from({ length: 30 }, (_, row) => 2 * row)],
  ["tiny", [...lh.values].map((value) => value * 1e-9)],
  ["on a pedestal", [...lh.values].map((value) => value + 1e9)],
  ["two values", [3, 4]],
])("a series that is %s gets a sound page", (_, values) => {
  const found = autoFit(values);
  const html = report(forecast(found, { steps: 1 }), { fit: found });
  expect(headings(html)).toContain("Forecast");
  expect(html).not.toMatch(/NaN|Infinity|undefined|⚠/);
});
