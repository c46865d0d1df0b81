import { expect, test } from "vitest";
import {
  ar,
  car,
  carma,
  convertCoefficients,
  cycle,
  czar,
  fit,
  forecastLast,
  level,
  logLikelihood,
  noise,
  orderStatistics,
  rescaleTime,
  smoothTrend,
  sum,
} from "../index.ts";
import { CYCLE, randomSeries } from "./fixtures.ts";

const data = randomSeries(CYCLE, 60, 0.3, 1);
const close = (list, digits = 10) => Array.from(list, (x) => expect.closeTo(x, digits));

test("rescaling time gives Tómasson's table", () => {
  const original = { model: carma(2, 1), parameters: { alpha1: 2, alpha2: 40, beta1: 0.15, sigma2: 6.5 ** 2 } };
  const row = (factor) => {
    const { alpha1, alpha2, beta1, sigma2 } = rescaleTime(original, factor).parameters;
    return [alpha1, alpha2, beta1, Math.sqrt(sigma2)];
  };
  expect(row(10)).toEqual(close([0.2, 0.4, 1.5, 0.206], 3));
  expect(row(0.1)).toEqual(close([20, 4000, 0.015, 205.55], 2));
});

test.each([
  [sum(czar(2, { scale: 3 }), noise()), { phi1: 0.2, phi2: 0.4, sigma2: 30, noiseVariance: 0.1, mean: 3 }],
  [sum(level(), cycle()), { levelVariance: 0.1, cycleFrequency: 1, cycleDamping: 1, cycleVariance: 1 }],
  [sum(smoothTrend(), car(1)), { slopeVariance: 0.1, alpha1: 2, sigma2: 1 }],
])("%s keeps its likelihood on rescaled times", (model, parameters) => {
  const hourly = rescaleTime({ model, parameters }, 24);
  const found = logLikelihood(hourly.model, hourly.parameters, { ...data, time: data.time.map((t) => 24 * t) });
  expect(found).toBeCloseTo(logLikelihood(model, parameters, data), 8);
});

test("a model whose units are not known is not rescaled", () => {
  expect(() => rescaleTime({ model: ar(1), parameters: { ar1: 0.5, sigma2: 1 } }, 2)).toThrow(/units of ar\(1\)/);
  expect(() => rescaleTime({ model: czar(1), parameters: { phi1: 0.5, sigma2: 1 } }, 2)).toThrow(/needs a fit of it/);
});

test("alpha, phi, the roots and both variances convert into each other", () => {
  const fromRoots = convertCoefficients({
    roots: [{ real: -1, imaginary: 2 }, { real: -3 }],
    scale: 2,
    sigma2Monic: 1,
  });
  expect(fromRoots.alpha).toEqual(close([5, 11, 15]));
  expect(fromRoots.sigma2).toBe(16);
  const fromPhi = convertCoefficients({ phi: fromRoots.phi, scale: 2, sigma2: 16 });
  expect([...fromPhi.alpha, fromPhi.sigma2Monic]).toEqual(close([5, 11, 15, 1]));
  expect(() => convertCoefficients({ alpha: [1, 1, 5] })).toThrow(/not stationary/);
  expect(() => convertCoefficients({ phi: [0.5] })).toThrow(/scale/);
  expect(() => convertCoefficients({ phi: [0.5], alpha: [1] })).toThrow(/exactly one/);
});

test("the last t-statistic is the last coefficient over its standard error", () => {
  const found = fit(czar(3), data, { information: "gauss-newton" });
  const { t, aic } = orderStatistics(found);
  expect(t[2]).toBeCloseTo(found.parameters.phi3 / found.standardErrors.phi3, 8);
  expect(aic[1]).toBeCloseTo(4 - t[0] ** 2 - t[1] ** 2, 10);
  expect(() => orderStatistics(fit(car(1), data))).toThrow(/czar/);
});

test.each([
  ["fixed", () => 56],
  ["moving", (row) => row - 1],
])("the last rows of a car(1), from a %s origin, decay from the row that was last seen", (origin, seen) => {
  const specified = { model: car(1), parameters: { alpha1: 0.7, sigma2: 1.4, mean: 3 }, series: data };
  const { mean, sd, observed } = forecastLast(specified, 3, { origin });
  const decays = [57, 58, 59].map((row) => Math.exp(-0.7 * (data.time[row] - data.time[seen(row)])));
  expect(Array.from(mean)).toEqual(close(decays.map((decay, k) => 3 + decay * (data.values[seen(57 + k)] - 3))));
  expect(Array.from(sd)).toEqual(close(decays.map((decay) => Math.sqrt(1 - decay ** 2))));
  expect(observed).toEqual(data.values.slice(57));
  expect(() => forecastLast(specified, 60, { origin })).toThrow(/too few/);
});
