import { indices } from "@kalmar/numerics";
import { describe, expect, test } from "vitest";
import { correlations } from "../correlation/correlations.ts";
import { at, column, expectNear, expectRefusal, table, whiteNoise } from "../fixtures/data.ts";
import { periodogram } from "./periodogram.ts";

const total = (values) => values.reduce((sum, x) => sum + x, 0);
const average = (values) => total(values) / values.length;
const variance = (values, mean = average(values)) => average(values.map((x) => (x - mean) ** 2));
const integral = ({ frequency, density }) => total(density) * frequency[0];
const deaths = { values: { male: column("deaths", "male"), female: column("deaths", "female") } };

describe("one channel", () => {
  test.each([
    [48, 1],
    [47, 1],
    [47, 2],
    [101, 2.5],
  ])("the periodogram of %i values, oversampled %d times, integrates to the variance", (n, oversample) => {
    const values = whiteNoise(n, n);
    expectNear(
      [integral(periodogram({ time: indices(n).map((t) => t / 4), values }, { oversample }))],
      [variance(values)],
      1e-13,
    );
  });

  test("so does that of a grid with gaps, with a warning", () => {
    const values = column("presidents");
    const found = periodogram(values, { method: "fourier" });
    expectNear([integral(found)], [variance(values.filter(Number.isFinite))], 1e-13);
    expect(found.warnings).toEqual([expect.stringContaining("lacks 5 of its 119")]);
  });

  test.each([
    { daniell: [5, 9] },
    { bandwidth: 0.01, flatness: 0.5 },
    { lagWindow: "parzen" },
    { lagWindow: "tukey", taper: 0.2 },
  ])("with %j it integrates to the variance, and the limits cover white noise's density", (options) => {
    const values = whiteNoise(40_000, 1);
    const found = periodogram(values, options);
    expect(Math.abs(integral(found) / variance(values) - 1)).toBeLessThan(options.taper ? 0.01 : 0.003);
    // Three standard errors, for as many independent estimates as there are.
    const independent = 40_000 / found.df;
    const covered = average(Array.from(found.lower, (lower, k) => lower < 2 && 2 < found.upper[k]));
    expect(Math.abs(covered - 0.95)).toBeLessThan(3 * Math.sqrt((0.95 * 0.05) / independent));
  });

  test("tapered, detrended and smoothed, it is twice R's, and R's at the Nyquist frequency", () => {
    // x <- spec.pgram(mdeaths, spans = c(3, 5), taper = 0.1, fast = FALSE) at frequency 1; x$df / qchisq(c(0.975, 0.025), x$df)
    const found = periodogram(deaths.values.male, { daniell: [3, 5], taper: 0.1, detrend: "linear" });
    expectNear(at(found.density, 0, 5, 34, 35), [
      2 * 51498.0233506,
      2 * 1354295.94167,
      2 * 9774.08668722,
      9360.62188395,
    ]);
    expectNear(
      [found.df, found.lower[5] / found.density[5], found.upper[5] / found.density[5]],
      [9.36014625229, 0.478738611438, 3.23380568996],
    );
    // spec.pgram(lh[1:47], spans = 5, taper = 0, detrend = FALSE, demean = TRUE, pad = 1, fast = FALSE)
    const padded = periodogram(column("lh").slice(0, 47), { daniell: 5, oversample: 2 });
    expectNear(
      [...at(padded.density, 0, 9, 45).map((x) => x / 2), padded.df],
      [0.498852537092, 0.614098831428, 0.123192863319, 4.57142857143],
    );
  });

  test.each([
    ["bartlett", [3 / 4, 1 / 2, 1 / 4], 3],
    ["tukey", [(2 + Math.SQRT2) / 4, 1 / 2, (2 - Math.SQRT2) / 4], 8 / 3],
    ["parzen", [23 / 32, 1 / 4, 1 / 32], 3.7086],
  ])(
    "the %s window gives the cosine sum of weighted covariances, and the textbook's degrees of freedom",
    (lagWindow, weights, df) => {
      const values = column("lh");
      const { acf } = correlations(values, { lags: 3 });
      const { frequency, density } = periodogram(values, { lagWindow, lags: 4 });
      const sum = (f) => 1 + 2 * total(weights.map((w, i) => w * acf[i + 1] * Math.cos(2 * Math.PI * f * (i + 1))));
      expectNear(
        density.subarray(0, 23),
        frequency.subarray(0, 23).map((f) => 2 * variance(values) * sum(f)),
      );
      expect(periodogram(whiteNoise(1000, 1), { lagWindow, lags: 100 }).df / 10).toBeCloseTo(df, 3);
    },
  );

  test("a rectangular window is the plain mean of its ordinates, and any shape has the bandwidth asked for", () => {
    const values = whiteNoise(1000, 2);
    const { density } = periodogram(values, { bandwidth: 0.005 });
    expectNear([density[100]], [total(periodogram(values).density.subarray(98, 103)) / 5]);
    for (const flatness of [0, 0.5])
      expect(periodogram(values, { bandwidth: 0.1, flatness }).bandwidth).toBeCloseTo(0.1, 4);
  });

  test("dates give the unit, and missing values at the ends are no gap", () => {
    const found = periodogram({ time: table("deaths").month, values: deaths.values.male });
    expect([found.timeUnit, found.peak.period]).toEqual(["months", 12]);
    expect(periodogram([null, ...column("lh"), null])).toEqual(periodogram(column("lh")));
  });
});

describe("two channels", () => {
  test("coherency and phase are R's", () => {
    // spec.pgram(cbind(mdeaths, fdeaths), spans = c(3, 5), taper = 0.1, fast = FALSE), rows 1, 12 and 35
    const { coherency, phase, pairs } = periodogram(deaths, { daniell: [3, 5], taper: 0.1, detrend: "linear" });
    expectNear(
      [0, 11, 34].map((k) => coherency[k][1][0]),
      [0.940994231019, 0.967304234664, 0.554240656469],
    );
    expectNear(
      [0, 11, 34].map((k) => -phase[k][1][0]),
      [0.137562871084, 0.0574856736553, -0.0749766391086],
    );
    expect(pairs[0].phase.estimate[11]).toBe(phase[11][0][1]);
  });

  /** y[t] = 2 x[t − 20] + noise, for white x and noise of variance 1. */
  function delayed(n, seed) {
    const x = whiteNoise(n + 20, seed);
    return { values: { y: whiteNoise(n, seed + 1000).map((noise, t) => 2 * x[t] + noise), x: x.slice(20) } };
  }

  test.each([{ bandwidth: 0.002 }, { lagWindow: "parzen", lags: 900 }])(
    "with %j every limit covers the truth about 95% of the time",
    (options) => {
      const { frequency, pairs } = periodogram(delayed(16_000, 1), { ...options, shift: 20 });
      const { phase } = pairs[0];
      const delay = (k) => -2 * Math.PI * 20 * frequency[k];
      const truths = {
        amplitude: () => 4,
        coherency: () => 0.8,
        gain: () => 2,
        noise: () => 2,
        phase: (k) => delay(k) + 2 * Math.PI * Math.round((phase.estimate[k] - delay(k)) / (2 * Math.PI)),
      };
      for (const [name, truth] of Object.entries(truths)) {
        const { lower, upper } = pairs[0][name];
        // Three standard errors, for 250 independent estimates.
        expect(
          Math.abs(average(Array.from(lower, (x, k) => x < truth(k) && truth(k) < upper[k])) - 0.95),
          name,
        ).toBeLessThan(0.042);
      }
    },
  );

  test("the impulse response finds the delay, within limits that cover it", () => {
    const covered = indices(200).map((seed) => {
      const { lag, lower, upper } = periodogram(delayed(2048, seed), { bandwidth: 0.02, shift: 20 }).pairs[0]
        .impulseResponse;
      return lower[lag.indexOf(21)] < 0 && 0 < upper[lag.indexOf(21)];
    });
    expect(Math.abs(average(covered) - 0.95)).toBeLessThan(0.046);
    const { lag, estimate } = periodogram(delayed(16_000, 1), { lagWindow: "tukey", lags: 8, shift: 20 }).pairs[0]
      .impulseResponse;
    expectNear(
      estimate,
      lag.map((k) => (k === 20 ? 2 : 0)),
      0.025,
    );
  });

  test("without the shift, smoothing blurs a long delay's coherency away", () => {
    const mean = (shift) =>
      average(periodogram(delayed(4000, 1), { bandwidth: 0.05, shift }).pairs[0].coherency.estimate);
    expect(mean(0)).toBeLessThan(0.05);
    expect(mean(20)).toBeCloseTo(0.8, 1);
  });

  test("unrelated channels pass the coherency's threshold one time in twenty", () => {
    const [pair] = periodogram(
      { values: { a: whiteNoise(20_000, 1), b: whiteNoise(20_000, 2) } },
      { bandwidth: 5 / 20_000 },
    ).pairs;
    expect(
      Math.abs(average(Array.from(pair.coherency.estimate, (x) => x > pair.coherencyThreshold)) - 0.05),
    ).toBeLessThan(0.015);
  });

  test("they are smoothed when no smoothing is asked for, and a warning says so", () => {
    expect(periodogram(deaths).warnings).toEqual([expect.stringContaining("daniell 9")]);
  });
});

test("what has no spectrum, and options that would be ignored, are refused", () => {
  const lh = column("lh");
  expectRefusal(() => periodogram([2, 2, 2, 2]), "degenerate-series", /constant/);
  expectRefusal(
    () =>
      periodogram(
        indices(30).map((t) => 0.1 * t),
        { detrend: "linear" },
      ),
    "degenerate-series",
    /line/,
  );
  expectRefusal(() => periodogram([null, null]), "too-few-observations", /0 observations/);
  expectRefusal(() => periodogram(lh.map((x) => x * 1e200)), "bad-series", /rescale/);
  expectRefusal(() => periodogram(lh, { daniell: 4 }), "bad-option", /odd/);
  expectRefusal(() => periodogram(lh, { daniell: [25, 25] }), "bad-option", /49.*48/);
  expectRefusal(() => periodogram(lh, { daniell: 3, bandwidth: 0.1 }), "bad-option", /both/);
  expectRefusal(() => periodogram(lh, { lags: 3 }), "bad-option", /lagWindow/);
  expectRefusal(() => periodogram(lh, { shift: 3 }), "bad-option", /two channels/);
  expectRefusal(() => periodogram(lh, { taper: 0.1, highest: 0.2 }), "bad-option", /lomb-scargle/);
  expectRefusal(() => periodogram(deaths, { bandwidth: 1e-6 }), "bad-option", /more smoothing/);
  expectRefusal(
    () => periodogram({ time: [0, 1, 2.5, 3.1], values: [1, 3, 2, 5] }, { taper: 0.1 }),
    "off-grid",
    /Lomb-Scargle/,
  );
});
