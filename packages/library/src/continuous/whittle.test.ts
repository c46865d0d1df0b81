import { expect, test } from "vitest";
import { ar, arima, arma, car, drift, fit, level, simulate, sum } from "../index.ts";
import { CYCLE, randomSeries } from "./fixtures.ts";

const whittle = { method: "whittle" };

test("on a full grid it agrees with the exact likelihood, to well within a standard error", () => {
  const { values } = simulate(
    { model: arma(1, 1), parameters: { ar1: 0.7, ma1: 0.3, sigma2: 2, mean: 5 } },
    { steps: 1000 },
  );
  let total = 0;
  for (const [model, data] of [
    [arma(1, 1), values],
    [arima(1, 1, 1), values.map((y) => (total += y - 5))],
  ]) {
    const [exact, found] = [fit(model, data), fit(model, data, whittle)];
    for (const [name, error] of Object.entries(exact.standardErrors)) {
      expect(Math.abs(found.parameters[name] - exact.parameters[name])).toBeLessThan(0.6 * error);
      expect(Math.abs(found.standardErrors[name] / error - 1)).toBeLessThan(0.1);
    }
  }
}, 30_000);

test("it finds a cycle that is sampled once a period on average, to within three of its standard errors", () => {
  const found = fit(CYCLE.model, randomSeries(CYCLE, 2000, 1, 1), whittle);
  for (const name of ["alpha1", "alpha2", "mean"]) {
    expect(Math.abs(found.parameters[name] - CYCLE.parameters[name])).toBeLessThan(3 * found.standardErrors[name]);
  }
  expect(found.standardErrors.alpha2).toBeLessThan(3);
}, 60_000);

test("a clock that runs a little slow and then fast gives the estimates of an even one", () => {
  const { values } = simulate({ model: ar(1), parameters: { ar1: 0.6, sigma2: 1, mean: 0 } }, { steps: 201 });
  const time = values.map((_, k) => k - 0.012 * (100 - Math.abs(k - 100)));
  for (const model of [ar(1), arima(1, 1, 0)]) {
    const [uneven, even] = [{ time, values }, values].map((data) => fit(model, data, whittle).parameters);
    expect(uneven.ar1).toBeCloseTo(even.ar1, 7);
    expect(uneven.sigma2).toBeCloseTo(even.sigma2, 7);
  }
});

test("it says why it cannot serve", () => {
  const data = randomSeries(CYCLE, 30, 1, 2);
  expect(() => fit(level(), data, whittle)).toThrow(/stationary/);
  expect(() => fit(sum(car(1), drift()), data, whittle)).toThrow(/regressors/);
  expect(() => fit(ar(1), data, whittle)).toThrow(/grid/);
  expect(() => fit(ar(1), [1, 3, 2, 4, 3], whittle)).toThrow(/at least 8/);
});
