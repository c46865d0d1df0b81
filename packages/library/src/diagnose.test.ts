import { noise, sum } from "@kalmar/core";
import { indices, seededRandom } from "@kalmar/numerics";
import { expect, test } from "vitest";
import { ar, arma, car, diagnose, fit, garch, level, regression, simulate, threshold, update, varma } from "./index.ts";

const draw = (model, parameters, steps, seed = 1) => simulate({ model, parameters }, { steps, seed }).values;
const cyclic = draw(ar(2), { ar1: 1.2, ar2: -0.6, sigma2: 1, mean: 5 }, 300);
const mean = (values) => values.reduce((total, x) => total + x, 0) / values.length;

test("the residuals of a known AR(1) are its scaled innovations, and it has used no degree of freedom", () => {
  const found = diagnose({ model: ar(1), parameters: { ar1: 0.6, sigma2: 4, mean: 5 }, series: cyclic }, { lags: 8 });
  const y = cyclic.map((x) => x - 5);
  expect(Array.from(found.residuals)).toEqual(
    Array.from(y, (x, t) => expect.closeTo(t ? (x - 0.6 * y[t - 1]) / 2 : 0.4 * x, 10)),
  );
  expect(found.ljungBox.df).toBe(8);
});

test("too small a model fails the tests, and the right one passes", () => {
  const [small, right] = [1, 2].map((order) => diagnose(fit(ar(order), cyclic)));
  expect(Math.max(small.ljungBox.pValue, small.cumulativePeriodogram.pValue)).toBeLessThan(1e-4);
  expect(Math.min(right.ljungBox.pValue, right.cumulativePeriodogram.pValue)).toBeGreaterThan(0.01);
});

test.each([
  ["ARMA", arma(2, 1), {}, 3],
  ["a fixed coefficient", arma(2, 1), { ma1: 0 }, 2],
  ["a fixed scale", ar(2), { sigma2: 1 }, 2],
  ["a regression", sum(ar(2), regression("x")), {}, 2],
  ["two variances", sum(level(), noise()), {}, 1],
  ["one of two variances", sum(level(), noise()), { noiseVariance: 1 }, 1],
  ["a continuous model", car(2), {}, 2],
])("the degrees of freedom used by %s", (_, model, fixed, used) => {
  const series = { values: cyclic, inputs: { x: indices(300).map(Math.sin) } };
  expect(diagnose(fit(model, series, { fixed, restarts: 0 }), { lags: 12 }).ljungBox.df).toBe(12 - used);
});

test("a vector autoregression's joint test has k² (lags − p) degrees, and finds a delay that each channel hides", () => {
  const random = seededRandom(2);
  const x = indices(303).map(() => random.normal());
  const values = { a: x.slice(3), b: indices(300).map((t) => x[t] + random.normal()) };
  const [small, right] = [1, 3].map((order) =>
    diagnose(fit(varma(order, 0), { values }, { method: "least-squares" }), { lags: 10 }),
  );
  expect([small.ljungBox.df, right.ljungBox.df, right.channels.b.ljungBox.df]).toEqual([36, 28, 7]);
  expect(small.ljungBox.pValue).toBeLessThan(1e-6);
  expect(Math.min(small.channels.b.ljungBox.pValue, right.ljungBox.pValue)).toBeGreaterThan(0.01);
});

/** Over simulations of a right model, the mean excess of a statistic over its degrees of freedom, in standard errors. */
function excess(runs) {
  const df = mean(runs.map((run) => run.df));
  return Math.abs(mean(runs.map(({ statistic }) => statistic)) - df) / Math.sqrt((2 * df) / runs.length);
}

test("GARCH uses degrees of its squared residuals only, as many as their statistic falls by", () => {
  const truth = { mean: 0, omega: 0.2, alpha1: 0.2, beta1: 0.6 };
  const runs = indices(60).map((seed) =>
    diagnose(fit(garch(1, 1), draw(garch(1, 1), truth, 1000, seed), { restarts: 0 }), { lags: 5 }),
  );
  expect(new Set(runs.map(({ ljungBox }) => ljungBox.df))).toEqual(new Set([5]));
  expect(mean(runs.map(({ squaredLjungBox }) => squaredLjungBox.df))).toBeLessThan(4.1);
  expect(excess(runs.map(({ squaredLjungBox }) => squaredLjungBox))).toBeLessThan(3);
  expect(diagnose(draw(garch(1, 1), truth, 1000)).squaredLjungBox.pValue).toBeLessThan(1e-4);
});

test("a threshold model uses degrees of its residuals only, as many as their statistic falls by", () => {
  const runs = indices(60).map((seed) =>
    diagnose(fit(threshold(2, 2), draw(ar(2), { ar1: 0.5, ar2: -0.3, sigma2: 1, mean: 0 }, 400, seed)), { lags: 6 }),
  );
  expect(new Set(runs.map(({ squaredLjungBox }) => squaredLjungBox.df))).toEqual(new Set([6]));
  expect(mean(runs.map(({ ljungBox }) => ljungBox.df))).toBeLessThan(4.5);
  expect(excess(runs.map(({ ljungBox }) => ljungBox))).toBeLessThan(3);
});

test("a fit with no series asks for it, and a bare model for its parameters", () => {
  const updated = update(fit(ar(2), cyclic.slice(0, 299)), cyclic.slice(299));
  expect(() => diagnose(updated)).toThrow(/Pass it as series/);
  expect(diagnose(updated, { series: cyclic }).residuals.length).toBe(300);
  expect(() => diagnose(ar(1))).toThrow(/parameters/);
  expect(() => diagnose([1, 2, 4])).toThrow(/at least 5/);
});
