import { expect, test } from "vitest";
import { autoFit, car, carma, czar, fit, logLikelihood, noise, select, sum } from "../index.ts";
import { CYCLE, randomSeries } from "./fixtures.ts";

const twoPeaks = {
  model: sum(car(2), car(2)),
  parameters: { alpha1: 0.1, alpha2: 1, sigma2: 0.2, alpha1_2: 0.05, alpha2_2: 49, sigma2_2: 3, mean: 0 },
};
const decay = { model: car(1), parameters: { alpha1: 0.3, sigma2: 1, mean: 0 } };

test.each([1, 2, 3])(
  "two resonances, one above the mean rate, are found with no start values (seed %i)",
  (seed) => {
    const data = randomSeries(twoPeaks, 250, 1, seed);
    const found = fit(carma(4, 2), data, { seed });
    expect(found.logLikelihood).toBeGreaterThan(logLikelihood(twoPeaks.model, twoPeaks.parameters, data));
    expect(found.details.roots.map(({ imaginary }) => Math.round(imaginary)).sort()).toEqual([1, 7]);
  },
  30_000,
);

test("a larger model never reports less than one it contains", () => {
  const data = randomSeries(decay, 80, 1, 4);
  const chains = [
    [1, 2, 3, 4, 5, 6].map((p) => czar(p)),
    [carma(1, 0), carma(2, 0), carma(2, 1), carma(3, 1), carma(3, 2), sum(carma(3, 2), noise())],
  ];
  for (const chain of chains) {
    const heights = select(chain, data).candidates.map((candidate) => candidate.logLikelihood);
    for (let k = 1; k < heights.length; k++) expect(heights[k]).toBeGreaterThan(heights[k - 1] - 1e-5);
  }
}, 30_000);

test("the fit does not depend on the unit or origin of time", () => {
  const { time, values } = randomSeries(CYCLE, 150, 0.5, 5);
  const inMilliseconds = fit(carma(3, 1), { time: time.map((t) => 1.7e12 + t * 864e5), values });
  expect(inMilliseconds.logLikelihood).toBeCloseTo(fit(carma(3, 1), { time, values }).logLikelihood, 3);
}, 30_000);

test("a root that hardly decays, or that the sampling cannot see, draws a warning", () => {
  const { time, values } = randomSeries(decay, 100, 1, 6);
  const tone = values.map((y, k) => y + 5 * Math.sin(2 * time[k]));
  expect(fit(carma(3, 2), { time, values: tone }).warnings.join()).toMatch(/boundary of stationarity/);
  expect(fit(car(2), { time, values }, { fixed: { alpha1: 1e5, alpha2: 3e4 } }).warnings.join()).toMatch(
    /cannot resolve/,
  );
}, 30_000);

test("with no model given, a cycle gets an oscillation and a plain decay gets none", () => {
  const frequencies = (data) =>
    autoFit(data)
      .details.roots.filter(({ real, imaginary }) => imaginary > -real)
      .map(({ frequency }) => frequency);
  // The cycle's peak has the half-width 1 / 2π.
  expect(frequencies(randomSeries(CYCLE, 200, 0.5, 7)).map((f) => Math.abs(f - 1) < 1 / (2 * Math.PI))).toEqual([true]);
  expect(frequencies(randomSeries(decay, 200, 1, 8))).toEqual([]);
}, 60_000);
