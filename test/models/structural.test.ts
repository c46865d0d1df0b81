// "statsmodels" is 0.13.5 with its exact diffuse start, less the 2π that it counts at diffuse steps. "R" is 4.2.
import {
  cycle,
  drift,
  fit,
  forecast,
  level,
  logLikelihood,
  noise,
  periodic,
  regression,
  seasonal,
  select,
  simulate,
  smooth,
  smoothTrend,
  sum,
  trend,
} from "@kalmar/library";
import { cholesky, choleskyLogDeterminant, choleskySolve, dot } from "@kalmar/numerics";
import { describe, expect, test } from "vitest";
import { average, expectNear, read } from "./reference.ts";

const [drivers, mcycle, sales, huron, lynx, sparse] = await Promise.all(
  ["open/drivers-log", "open/mcycle", "open/sales", "open/huron", "open/lynx-log10", "made/cycle"].map((f) => read(f)),
);

describe("trends and seasons", () => {
  test("the basic structural model forecasts as statsmodels does", () => {
    const fixed = { levelVariance: 1e-3, slopeVariance: 1e-6, seasonalVariance: 1e-5, noiseVariance: 0.0035 };
    const ahead = forecast(fit(sum(trend(), seasonal(12), noise()), drivers, { fixed }), { steps: 3 });
    expectNear(ahead.mean, [7.259260939, 7.1229875719, 7.1709017815], 1e-9);
    expectNear(ahead.sd, [0.0815051639, 0.0885019011, 0.0955072416], 1e-8);
  });

  const harmonic = sum(level(), periodic(12, 3), noise());

  test("periodic filters, smooths and forecasts as statsmodels' trigonometric seasonal does", () => {
    const given = fit(harmonic, drivers, {
      fixed: { noiseVariance: 0.004, levelVariance: 0.001, periodicVariance: 1e-6 },
    });
    expectNear(given.logLikelihood, 181.432347127, 1e-9);
    expectNear(smooth(given).components.periodic.mean, { 0: 0.0491775359, 99: -0.0899159135 }, 1e-7);
    expectNear(forecast(given, { steps: 3 }).sd, [0.0834841738, 0.0904157813, 0.095737142], 1e-8);
  });

  test("periodic reaches statsmodels' maximum, on the compiled filter", () => {
    const fitted = fit(harmonic, drivers);
    expect(fitted.logLikelihood).toBeCloseTo(182.199116, 4);
    expectNear(fitted.parameters, { noiseVariance: 0.00469253, levelVariance: 6.99618e-4 }, 0.01);
    expect(fitted.engine).toBe("wasm");
  });

  test("a full set of still harmonics is the still dummy seasonal", () => {
    const shared = { levelVariance: 0.001, noiseVariance: 0.004 };
    const [a, b] = [
      [periodic(12, 6), { periodicVariance: 0 }],
      [seasonal(12), { seasonalVariance: 0 }],
    ].map(([season, still]) => fit(sum(level(), season, noise()), drivers, { fixed: { ...shared, ...still } }));
    expect(a.observations).toBe(b.observations);
    expectNear(smooth(a).mean, smooth(b).mean, 1e-9);
    expectNear(forecast(a, { steps: 12 }).sd, forecast(b, { steps: 12 }).sd, 1e-8);
  });

  test("two periods on uneven times recover the sinusoids that made the data", () => {
    const time = Array.from({ length: 120 }, (_, k) => 1.7 * k + Math.sin(k * k));
    const [slow, fast] = [(t) => 2 * Math.sin((2 * Math.PI * t) / 29.53), (t) => Math.cos((2 * Math.PI * t) / 2.4 + 1)];
    const fixed = { periodicVariance: 0, periodicVariance_2: 0, noiseVariance: 1 };
    const values = time.map((t) => slow(t) + fast(t));
    const at = [10.1, 77.7, 300];
    const { components } = smooth(fit(sum(periodic([29.53, 2.4]), noise()), { time, values }, { fixed }), { at });
    expectNear(components.periodic.mean, at.map(slow), 1e-8);
    expectNear(components.periodic_2.mean, at.map(fast), 1e-8);
  });

  test("a simulated level has changes whose variance is in proportion to the gap", () => {
    const at = Array.from({ length: 20_001 }, (_, k) => 2 * k + 0.9 * Math.sin(k * k));
    const { values } = simulate({ model: level(), parameters: { levelVariance: 3 } }, { at, seed: 1 });
    const squares = at.slice(1).map((t, k) => (values[k + 1] - values[k]) ** 2 / (t - at[k]));
    expectNear(average(squares), 3, 4 * Math.sqrt(2 / 20_000));
  });
});

describe("smoothTrend", () => {
  const model = sum(smoothTrend(), noise());

  test("smooths as R's smooth.spline does, on uneven and repeated times", () => {
    const given = fit(model, mcycle, { fixed: { slopeVariance: 50, noiseVariance: 500 } });
    const { mean } = smooth(given, { at: [10, 20.5, 30, 50] });
    // R's penalty matrix has 0.333 for a third, which moves its curve by a few thousandths.
    for (const [k, wanted] of [-0.3425, -115.537, 29.2363, -7.2648].entries()) expect(mean[k]).toBeCloseTo(wanted, 1.5);
  });

  test.each([1, 1000, 1e-6])("has the maximum that dense algebra in R has, with times multiplied by %d", (unit) => {
    const fitted = fit(model, { time: mcycle.time.map((t) => t * unit), values: mcycle.values });
    expect(fitted.logLikelihood).toBeCloseTo(-621.5456734, 4);
    expectNear(fitted.parameters, { slopeVariance: 48.17417 / unit ** 3, noiseVariance: 509.7216 }, 0.005);
  });
});

describe("regression", () => {
  test("with noise it is R's lm", () => {
    const inputs = { year: huron.inputs.since1920 };
    const data = { values: huron.values.map((value) => value - 579), inputs };
    const fitted = fit(sum(regression("year"), noise()), data);
    expect(fitted.logLikelihood).toBeCloseTo(-150.0478271, 6);
    expectNear(fitted.parameters, { mean: 0.08878551983, year: -0.02420111062 }, 1e-7);
    expectNear(fitted.standardErrors, { mean: 0.11386677798, year: 0.00399471083 }, 1e-4);
  });

  test("a level with drift is R's arima on the differences", () => {
    const fitted = fit(sum(level(), drift()), sales);
    expect(fitted.logLikelihood).toBeCloseTo(-265.665166966, 6);
    expectNear(fitted.parameters, { drift: 0.4201342282, levelVariance: 2.071138237 }, 1e-6);
    expectNear(fitted.standardErrors.drift, 0.1178994178, 1e-3);
    expectNear(forecast(fitted, { steps: 10 }).mean[9], sales.values.at(-1) + 4.201342282, 1e-8);
  });

  test("a drifting coefficient is statsmodels' time-varying design", () => {
    const model = sum(level(), regression("lead", { drifting: true }), noise());
    const data = { values: sales.values.slice(3), inputs: { lead: sales.inputs.lead.slice(0, -3) } };
    const given = fit(model, data, { fixed: { levelVariance: 0.5, leadVariance: 0.002, noiseVariance: 0.1 } });
    expectNear(given.logLikelihood, -230.98875124, 1e-9);
    const { state } = smooth(given, { states: true });
    expectNear(state, { 0: [168.2172396084, 3.0648299408], 146: [203.2893373766, 4.3742974379] }, 1e-7);
    const ahead = forecast(given, { steps: 1, inputs: { lead: [14] } });
    expectNear(ahead.mean[0], 203.2893373766 + 14 * 4.3742974379, 1e-8);
    expect(() => forecast(given, { steps: 1 })).toThrow(/lead/);
  });
});

describe("cycle", () => {
  test("has the likelihood of its autocovariance by dense algebra", () => {
    const [time, values] = [sparse.time.slice(0, 40), sparse.values.slice(0, 40)];
    const kernel = (lag) => (3 / 1.4) * Math.exp(-0.7 * Math.abs(lag)) * Math.cos(2 * Math.PI * 0.9 * lag);
    const factor = cholesky(Array.from(time, (s) => Array.from(time, (t) => kernel(s - t))));
    const deviance =
      40 * Math.log(2 * Math.PI) + choleskyLogDeterminant(factor) + dot(values, choleskySolve(factor, values));
    const parameters = { cycleFrequency: 0.9, cycleDamping: 0.7, cycleVariance: 3, mean: 0 };
    expectNear(logLikelihood(cycle(), parameters, { time, values }), -deviance / 2, 1e-10);
  });

  test("finds the lynx cycle that statsmodels finds when started beside it", () => {
    const fitted = fit(sum(cycle(), noise()), lynx);
    expect(fitted.logLikelihood).toBeCloseTo(2.7188546, 4);
    expectNear(fitted.parameters, { cycleFrequency: 0.0927491, cycleDamping: 0.0696886, mean: 2.900824 }, 0.002);
    expectNear(forecast(fitted, { steps: 2 }), { mean: [3.320478, 3.006267], sd: [0.233599, 0.333893] }, 0.001);
  });

  test("finds Tómasson's cycle, sampled once a period on average", () => {
    const { parameters, standardErrors } = fit(cycle(), sparse);
    for (const name of ["cycleFrequency", "cycleDamping"]) {
      expect(Math.abs(parameters[name] - 1)).toBeLessThan(3 * standardErrors[name]);
      expect(standardErrors[name]).toBeLessThan(0.1);
    }
  });

  test("is chosen, with its period, under a wandering level", () => {
    const model = sum(level(), cycle(), noise());
    const parameters = {
      levelVariance: 0.5,
      cycleFrequency: 0.13,
      cycleDamping: 0.03,
      cycleVariance: 0.2,
      noiseVariance: 0.5,
    };
    const time = Array.from({ length: 400 }, (_, k) => k + 0.45 * Math.sin(k * k));
    const { values } = simulate({ model, parameters }, { at: time, seed: 2 });
    const { best } = select([sum(level(), noise()), model], { time, values });
    expect(best.logLikelihood).toBeGreaterThan(logLikelihood(model, parameters, { time, values }));
    expectNear(best.parameters.cycleFrequency, 0.13, 0.05);
  });
});
