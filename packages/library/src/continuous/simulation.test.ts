import { describe, expect, test } from "vitest";
import { ar, level, noise, simulate, simulateSpectral, sum } from "../index.ts";
import { CYCLE } from "./fixtures.ts";

const noisy = { model: sum(CYCLE.model, noise()), parameters: { ...CYCLE.parameters, noiseVariance: 0.1 } };
const theory = (lag) => 0.5 * Math.exp(-lag) * Math.cos(2 * Math.PI * lag) + (lag === 0 ? 0.1 : 0);
const average = (list) => list.reduce((a, b) => a + b) / list.length;

describe.each([
  ["exact", (specified, options) => simulate(specified, options)],
  ["rice", (specified, options) => simulateSpectral(specified, { ...options, method: "rice", harmonics: 200 })],
  ["sun-chaika", (specified, options) => simulateSpectral(specified, { ...options, harmonics: 200 })],
])("%s simulation", (_, draw) => {
  test("has the model's autocovariance at uneven times, to within four standard errors", () => {
    const at = [0, 0.03, 0.25, 0.5, 1.1, 2.6];
    const { paths } = draw(noisy, { at, paths: 4000, seed: 1 });
    for (const [k, lag] of at.entries()) {
      const error = Math.sqrt((theory(0) ** 2 + theory(lag) ** 2) / paths.length);
      const found = average(paths.map((path) => (path[0] - 3) * (path[k] - 3)));
      expect(Math.abs(found - theory(lag))).toBeLessThan(4 * error);
    }
  });

  test("has a discrete model's autocovariance along one long path", () => {
    const { values } = draw(
      { model: ar(1), parameters: { ar1: -0.6, sigma2: 0.64, mean: 0 } },
      { steps: 5000, seed: 2 },
    );
    const product = (lag) => average(values.subarray(lag).map((y, k) => y * values[k]));
    expect(product(1) / product(0)).toBeCloseTo(-0.6, 1);
  });
});

test("with one harmonic Rice's paths are bounded, and Sun and Chaika's are still normal", () => {
  const first = (method) =>
    simulateSpectral(CYCLE, { at: [0], harmonics: 1, paths: 20_000, method }).paths.map(([y]) => y - 3);
  expect(Math.max(...first("rice"))).toBeCloseTo(1, 4);
  expect(average(first("sun-chaika").map((y) => y ** 4)) / 0.25).toBeCloseTo(3, 0);
});

test("a sum of sinusoids needs a stationary model, and a discrete one needs its grid", () => {
  expect(() => simulateSpectral({ model: level(), parameters: { levelVariance: 1 } }, { steps: 5 })).toThrow(
    /not stationary/,
  );
  expect(() =>
    simulateSpectral({ model: ar(1), parameters: { ar1: 0.5, sigma2: 1, mean: 0 } }, { at: [0, 1, 1.37, 4] }),
  ).toThrow(/grid/);
  expect(() => simulateSpectral(CYCLE, { steps: 5, method: "ryce" })).toThrow(/"rice"/);
});

test("a discrete model draws the same path on a clock that runs a little slow and then fast", () => {
  const given = { model: ar(1), parameters: { ar1: 0.5, sigma2: 1, mean: 0 } };
  const at = Array.from({ length: 21 }, (_, k) => k - 0.012 * (10 - Math.abs(k - 10)));
  const even = simulateSpectral(given, { steps: 21, harmonics: 20 }).values;
  expect([...simulateSpectral(given, { at, harmonics: 20 }).values]).toEqual(
    [...even].map((y) => expect.closeTo(y, 9)),
  );
});
