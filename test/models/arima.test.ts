// Expected values are R 4.2's, unless a test derives its own.
import {
  ar,
  arima,
  arma,
  armaProperties,
  fit,
  level,
  likelihoodRatio,
  noise,
  regression,
  select,
  sum,
} from "@kalmar/library";
import { seededRandom } from "@kalmar/numerics";
import { describe, expect, test } from "vitest";
import { expectNear, read } from "./reference.ts";

const [lh, airline, lynx, earnings] = await Promise.all(
  ["lh", "airline", "lynx-log10", "earnings"].map((name) => read(`open/${name}`)),
);
const huron = await read("open/huron", { inputs: ["since1920"] });
const AIRLINE = arima(0, 1, 1, { seasonal: [0, 1, 1, 12] });
const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));

describe("orders", () => {
  test.each([
    [() => ar(-1), /whole number/],
    [() => ar([1, 1]), /lag 1 twice/],
    [() => arma([0], 1), /at least 1/],
    [() => arima(0, 1, 1, { seasonal: [0, 1, 1] }), /\[P, D, Q, period\]/],
    [() => arima(0, 1, 1, { season: 12 }), /"seasonal"/],
    [() => arima(0, 0, 0, { seasonal: [5, 1, 0, 365] }), /limit/],
    [() => fit(ar(1), { values: { a: [1, 2, 4, 3, 1], b: [2, 1, 4, 4, 0] } }), /varma/],
  ])("refusal %#", (call, message) => expect(call).toThrow(message));

  test("chosen lags match R's fixed zeros", () => {
    const found = fit(ar([11, 1, 2, 4, 10]), lynx);
    expect(found.model.formula).toBe("ar([1, 2, 4, 10, 11])");
    expect(found.logLikelihood).toBeCloseTo(22.4689872741, 5);
    expectNear(found.parameters, { ar1: 1.10741967, ar4: -0.1163543, ar11: -0.38996177 }, 1e-3);
    const moving = fit(arima(0, 1, [1, 12, 13], { seasonal: [0, 1, 0, 12] }), airline, { transform: "log" });
    expect(moving.logLikelihood).toBeCloseTo(245.0238265794, 5);
  });
});

describe("the search", () => {
  test("reaches R's likelihood where there are several peaks", () => {
    expect(fit(arma(3, 3), lynx).logLikelihood).toBeGreaterThan(19.7235);
    const model = arima(2, 1, 2, { seasonal: [2, 1, 0, 4] });
    expect(fit(model, earnings, { transform: "log" }).logLikelihood).toBeGreaterThan(79.8323);
  });

  test("gives no model of a selection a lower likelihood than one that it contains", () => {
    const { candidates } = select(
      [4, 5, 6, 7].map((p) => arma(p, 2)),
      lynx,
    );
    const values = candidates.map(({ logLikelihood }) => logLikelihood);
    for (let k = 1; k < values.length; k++) expect(values[k]).toBeGreaterThan(values[k - 1] - 1e-6);
  });

  test("spares a long, well-fitted series the restarts, and loses nothing by it", () => {
    const random = seededRandom(2);
    let [y, shock] = [0, 0];
    const values = Array.from({ length: 1500 }, () => {
      const next = random.normal();
      [y, shock] = [0.7 * y + next + 0.4 * shock, next];
      return y;
    });
    const quick = fit(arma(1, 1), values);
    expect(quick.logLikelihood).toBeCloseTo(fit(arma(1, 1), values, { restarts: 6 }).logLikelihood, 6);
  });

  test("warns of over-differencing", () => {
    expect(fit(arima(0, 2, 1), lh).warnings.join()).toMatch(/over-differenced/);
  });
});

describe("conditional least squares", () => {
  const method = "least-squares";

  test("matches R's CSS", () => {
    const found = fit(arma(1, 1), lh, { method });
    expectNear(found.parameters, { ar1: 0.46313964, ma1: 0.20035478, mean: 2.41094575, sigma2: 0.19636399 }, 2e-4);
    // R scales the curvature by 48 observations, though its sum has 47 terms.
    const ratio = Math.sqrt(48 / 47);
    expectNear(found.standardErrors, { ar1: 0.178057 * ratio, ma1: 0.169568 * ratio, mean: 0.142545 * ratio }, 3e-3);
    const seasonal = fit(AIRLINE, airline, { method, transform: "log" });
    expectNear(seasonal.parameters, { ma1: -0.37716227, sma1: -0.57237809, sigma2: 0.00138875 }, 2e-4);
    const sloping = fit(sum(ar(2), regression("since1920")), huron, { method });
    expectNear(
      sloping.parameters,
      { ar1: 0.99974249, ar2: -0.27877896, since1920: -0.01791464, sigma2: 0.44119273 },
      2e-4,
    );
  });

  test("with a gap, is the regression of each value on the one before, where there are both", () => {
    const values = lh.values.with(20, Number.NaN);
    const pairs = Array.from(values.subarray(1), (y, k) => [y, values[k]]).filter(([y, x]) => !Number.isNaN(x + y));
    const changes = pairs.map(([y, x]) => y - x);
    const found = fit(arima(0, 1, 0), values, { method });
    expect(found.parameters.sigma2).toBeCloseTo(changes.reduce((total, x) => total + x * x, 0) / changes.length, 12);
  });

  test("does not depend on a pedestal", () => {
    const raised = fit(
      arma(1, 1),
      lh.values.map((y) => y + 1e9),
      { method },
    );
    expectNear(raised.parameters, { ar1: 0.46313964, ma1: 0.20035478 }, 1e-3);
  });

  test("refuses what it cannot serve", () => {
    expect(() => fit(sum(level(), noise()), lh, { method })).toThrow(/arima.*These can: mle/);
    expect(() =>
      fit(
        arma(1, 1),
        lh.time.map((t) => 1.1 ** t + Math.sin(t)),
        { method },
      ),
    ).toThrow(/unit root/);
  });
});

describe("properties", () => {
  test("match ARMAtoMA and ARMAacf", () => {
    const found = armaProperties(
      { model: arma(2, 1), parameters: { ar1: 1, ar2: -0.25, ma1: 1, sigma2: 1 } },
      { lags: 4 },
    );
    expect([...found.impulseResponse]).toEqual(near([1, 2, 1.75, 1.25, 0.8125]));
    expect([...found.autocorrelation]).toEqual(near([1, 0.875, 0.625, 0.40625, 0.25]));
    expect([...found.partialAutocorrelation]).toEqual(near([1, 0.875, -0.6, 0.375, -3 / 11]));
    expect(found.roots.ar.map(({ modulus }) => modulus)).toEqual(near([2, 2], 6));
  });

  test("undo the differencing in the response, and not in the autocovariance", () => {
    const found = armaProperties({ model: arima(0, 1, 1), parameters: { ma1: -0.4, sigma2: 2 } }, { lags: 2 });
    expect([...found.impulseResponse]).toEqual(near([1, 0.6, 0.6]));
    expect([...found.autocovariance]).toEqual(near([2.32, -0.8, 0]));
  });

  test("give a complex root's period", () => {
    const parameters = { ar1: 2 * 0.8 * Math.cos(Math.PI / 5), ar2: -0.64, sigma2: 1 };
    expectNear(armaProperties({ model: ar(2), parameters }).roots.ar[0], { modulus: 1.25, period: 10 }, 1e-12);
  });

  test("are refused for other models", () => {
    expect(() => armaProperties({ model: level(), parameters: { levelVariance: 1 } })).toThrow(/autocovariance/);
  });
});

describe("the likelihood-ratio test", () => {
  const [first, third] = [fit(ar(1), lh), fit(ar(3), lh)];

  test("is chi-squared in the gain, in either order", () => {
    expectNear(
      likelihoodRatio(first, third),
      { statistic: 4.573502643, df: 2, pValue: Math.exp(-4.573502643 / 2) },
      1e-5,
    );
    expect(likelihoodRatio(third, first)).toEqual({ ...likelihoodRatio(first, third), warnings: [] });
  });

  test("takes the logarithm and the Box-Cox power 0 as one transform", () => {
    const values = lh.values.map(Math.exp);
    const found = likelihoodRatio(fit(ar(1), values, { transform: "log" }), fit(ar(3), values, { transform: 0 }));
    expectNear(found.statistic, 4.573502643, 1e-5);
  });

  test("refuses fits that do not compare", () => {
    expect(() => likelihoodRatio(first, fit(arima(3, 1, 0), lh))).toThrow(/48 and 47/);
    expect(() => likelihoodRatio(first, fit(ar(2), lh.values.toReversed()))).toThrow(/different series/);
    expect(() => likelihoodRatio(first, fit(arma(0, 1), lh))).toThrow(/AIC/);
  });

  test("warns where the law does not hold", () => {
    expect(likelihoodRatio(first, fit(arma(0, 2), lh)).warnings.join()).toMatch(/nested/);
    expect(likelihoodRatio(first, fit(sum(ar(1), noise()), lh)).warnings.join()).toMatch(/edge.*noiseVariance/);
  });
});
