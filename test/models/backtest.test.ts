import { ar, arima, backtest, car, noise, regression, simulate, sum, varma } from "@kalmar/library";
import { describe, expect, test } from "vitest";
import { average, expectNear, read } from "./reference.ts";

const lh = await read("open/lh");
const near = (values, digits = 9) => Array.from(values, (value) => expect.closeTo(value, digits));

describe("backtest", () => {
  test("has the errors of tsCV in R's forecast package", () => {
    const { errors, origin } = backtest(ar(1), lh, { steps: 2, initial: 40 });
    expect([...origin]).toEqual([40, 41, 42, 43, 44, 45, 46, 47]);
    expect([...errors[0], ...errors[5]]).toEqual(near([0.728367, 0.97704, 1.198522, 0.738709], 3));
    expect([...errors[7]]).toEqual([expect.closeTo(0.157206, 3), Number.NaN]);
  });

  test("scores a random walk as worked by hand", () => {
    // Errors 1, −3 and, across the gap, nothing; the 95% interval is ±1.96; the naive errors before were 2, then 5 / 3.
    const series = { time: [1, 2, 3, 4, 5, 7], values: [0, 2, 4, 5, 2, 9] };
    const { overall, errors } = backtest(arima(0, 1, 0), series, { initial: 3, fixed: { sigma2: 1 } });
    expect(errors.map(([error]) => error)).toEqual([1, -3, Number.NaN]);
    const intervalScore = 2 * 1.959964 + (40 * (3 - 1.959964)) / 2;
    expectNear(
      overall,
      { count: 2, bias: -1, rmse: Math.sqrt(5), mae: 2, mase: 1.15, coverage: 0.5, intervalScore },
      1e-6,
    );
  });

  test("estimates on a window, and only as often as asked", () => {
    const { errors } = backtest(ar(0), lh, { initial: 20, window: 10, every: 5, refit: 2 });
    const wanted = [20, 25, 30, 35, 40, 45].map((end, k) => {
      const fitted = end - 5 * (k % 2);
      return lh.values[end] - average(lh.values.subarray(fitted - 10, fitted));
    });
    expect(errors.map(([error]) => error)).toEqual(near(wanted));
  });

  test("never sees what lies beyond an origin", () => {
    const [before, after] = [lh.values, lh.values.with(47, 100)].map((values) =>
      backtest("auto", values, { initial: 44 }),
    );
    expect(after.errors.slice(0, 3)).toEqual(before.errors.slice(0, 3));
    expect(after.errors[3][0] - before.errors[3][0]).toBeCloseTo(100 - lh.values[47], 9);
  });

  test("finds the stated coverage for a true model on irregular times, with error bars", () => {
    const time = Array.from({ length: 500 }, (_, t) => t + 0.4 * Math.sin(t * t));
    const parameters = { alpha1: 0.5, sigma2: 1, mean: 0 };
    const { values } = simulate(
      { model: sum(car(1), noise()), parameters: { ...parameters, noiseVariance: 1 } },
      { at: time },
    );
    const options = { initial: 100, refit: 0, level: 0.8, fixed: parameters };
    const { overall } = backtest(car(1), { time, values, errors: time.map(() => 1) }, options);
    expect(Math.abs(overall.coverage - 0.8)).toBeLessThan(3 * Math.sqrt(0.16 / 400));
  });

  test("takes inputs and several channels", async () => {
    const x = Array.from(lh.values);
    const { overall } = backtest(sum(ar(0), regression("x")), {
      values: x.map((v, t) => 3 * v + 1e-6 * (t % 3)),
      inputs: { x },
    });
    expect(overall.rmse).toBeLessThan(2e-6);
    const deaths = await read("open/deaths", { value: ["male", "female"] });
    const { channels, origin } = backtest(varma(0), deaths, { initial: 71 });
    const female = deaths.values.filter((_, i) => i % 2 === 1);
    expect(channels.female.errors[0][0]).toBeCloseTo(female[71] - average(female.subarray(0, 71)), 3);
    expect(origin).toEqual(["1979-11-01"]);
  });

  test("stops at a time limit, and says so", () => {
    expect(backtest(ar(1), lh, { timeLimit: 0 })).toMatchObject({ complete: false, models: ["ar(1)"] });
  });

  test.each([
    [{ initial: 48 }, /48 rows/],
    [{ steps: 30 }, /30 steps/],
    [{ initial: 2 }, /raise initial/],
    [{ horizon: 2 }, /"horizon"/],
    [{ level: 95 }, /level/],
  ])("refusal %#", (options, message) => expect(() => backtest(ar(1), lh, options)).toThrow(message));
});
