import { series } from "@kalmar/core";
import { normalProbability, seededRandom } from "@kalmar/numerics";
import { expect, test } from "vitest";
import { threshold } from "./threshold.ts";

const model = threshold(1, 1);
const { predictor } = model.parts[0].definition as never as { predictor };
const TRUE = { threshold: 0.2, lowConstant: 1, lowAr1: 0.5, highConstant: -1, highAr1: 0.3, sigma2: 1 };
const values = predictor.simulate(TRUE, { steps: 400, random: seededRandom(1) });
const estimate = (given, fixed = {}) => predictor.estimator.estimate(series(given), fixed);
const next = (y) => (y <= 0.2 ? 1 + 0.5 * y : -1 + 0.3 * y);
const density = (z) => Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);

function integrate(f) {
  let total = 0;
  for (let y = -9.9995; y < 10; y += 0.001) total += 0.001 * f(y);
  return total;
}

function outlook(given, steps) {
  const memory = JSON.parse(JSON.stringify(predictor.run(TRUE, Float64Array.from(given), {}).memory));
  return predictor.forecast(TRUE, memory, { steps, level: 0.9, random: seededRandom(2) });
}

test("the sweep finds the threshold that separate fits at every observed value find", () => {
  const gappy = values.map((y, t) => (t % 23 === 5 ? Number.NaN : Math.round(10 * y) / 10));
  const candidates = [...new Set<number>(gappy)].filter((y) => Math.abs(y) < 1.2);
  const fits = candidates.map((at) => estimate(gappy, { threshold: at }).parameters);
  expect(estimate(gappy).parameters).toEqual(fits.reduce((a, b) => (b.sigma2 < a.sigma2 ? b : a)));
});

test("the estimates are within three standard errors of the truth", () => {
  const { parameters, standardErrors } = estimate(values);
  expect(parameters.threshold).toBeCloseTo(0.2, 1);
  expect(Object.keys(standardErrors)).toHaveLength(5);
  for (const name in standardErrors)
    expect(Math.abs(parameters[name] - TRUE[name])).toBeLessThan(3 * standardErrors[name]);
});

test("with a slope fixed at zero, the constant is the regime's mean", () => {
  const low = values.slice(1).filter((_, t) => values[t] <= 0.2);
  const { parameters } = estimate(values, { threshold: 0.2, lowAr1: 0 });
  expect(parameters.lowConstant).toBeCloseTo(low.reduce((a, b) => a + b) / low.length, 12);
});

test("a large offset or unit leaves the slopes alone", () => {
  const { highAr1 } = estimate(values).parameters;
  expect(estimate(values.map((y) => y + 1e9)).parameters.highAr1).toBeCloseTo(highAr1, 5);
  expect(estimate(values.map((y) => y * 1e-30)).parameters.highAr1).toBeCloseTo(highAr1, 12);
});

test("the first forecast is exact, and the second agrees with quadrature", () => {
  const { mean, sd, upper } = outlook([0, -1], 2);
  expect([mean[0], sd[0]]).toEqual([0.5, 1]);
  expect(upper[0]).toBeCloseTo(0.5 + 1.6448536269514722, 12);
  const expected = integrate((y) => density(y - 0.5) * next(y));
  expect(Math.abs(mean[1] - expected)).toBeLessThan(0.02);
  expect(Math.abs(sd[1] ** 2 - 1 - integrate((y) => density(y - 0.5) * (next(y) - expected) ** 2))).toBeLessThan(0.02);
  expect(integrate((y) => density(y - 0.5) * normalProbability(upper[1] - next(y)))).toBeCloseTo(0.95, 2);
});

test("a forecast after a missing last value is the two-step forecast", () => {
  expect(outlook([0, -1, Number.NaN], 1).mean[0]).toBe(outlook([0, -1], 2).mean[1]);
});

test("a missing lag is drawn given the value that followed it", () => {
  const second = threshold(2, 2).parts[0].definition.predictor as never as typeof predictor;
  const linear = { threshold: 0, lowConstant: 0, highConstant: 0, sigma2: 1 };
  const parameters = { ...linear, lowAr1: 0.8, lowAr2: -0.5, highAr1: 0.8, highAr2: -0.5 };
  const { memory } = second.run(parameters, Float64Array.of(0, 0, Number.NaN, 2), {});
  const { mean } = second.forecast(parameters, memory, { steps: 1, level: 0.9, random: seededRandom(3) });
  expect(mean[0]).toBeCloseTo(0.8 * 2 - (0.5 * 0.8 * 2) / (1 + 0.8 ** 2), 1);
});

test("two passes joined by a memory equal one", () => {
  const first = predictor.run(TRUE, values.subarray(0, 100), {});
  const rest = predictor.run(TRUE, values.subarray(100), { memory: first.memory });
  expect(first.logLikelihood + rest.logLikelihood).toBeCloseTo(predictor.run(TRUE, values, {}).logLikelihood, 9);
  expect(first.observations + rest.observations).toBe(399);
});

test("series that cannot be split are refused with the reason", () => {
  expect(() => estimate([1, 2, 4, 3])).toThrow(/at least 6 observations/);
  expect(() => estimate(values.map((_, t) => t % 2))).toThrow(/No threshold/);
  expect(() => estimate(values, { threshold: 100 })).toThrow(/high regime/);
  expect(() => threshold(1, 1, { delay: 0 })).toThrow(/delay/);
});
