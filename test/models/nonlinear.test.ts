import {
  arch,
  egarch,
  filter,
  fit,
  forecast,
  garch,
  logLikelihood,
  noise,
  select,
  simulate,
  smooth,
  stochasticVolatility,
  sum,
  threshold,
  update,
} from "@kalmar/library";
import { describe, expect, test } from "vitest";
import { average, expectNear, read } from "./reference.ts";

const [returns, made, lynx] = await Promise.all(
  ["open/dem-gbp", "made/volatility", "open/lynx-log10"].map(async (name) => (await read(name)).values),
);
const student = { distribution: "student" };

describe("against R's fGarch", () => {
  test.each([
    {
      model: garch(1, 1),
      logLikelihood: -1106.607881,
      parameters: { omega: 0.0107613916, alpha1: 0.1531339053, beta1: 0.8059737802 },
      standardErrors: { mean: 0.008462, omega: 0.0028375, alpha1: 0.0264216, beta1: 0.0333813 },
      past: { 0: 0.4720612, 1: 0.4393347, 99: 0.4962426, 1973: 0.3388205 },
      future: [0.383396, 0.3895421, 0.3953471],
    },
    {
      model: garch(1, 1, student),
      logLikelihood: -989.408349,
      parameters: { omega: 0.002319035, alpha1: 0.1244379, beta1: 0.8846533, degrees: 4.118426 },
      standardErrors: { mean: 0.0069555, alpha1: 0.0267111, beta1: 0.0232365, degrees: 0.401167 },
      past: { 0: 0.475077, 1: 0.4515183, 99: 0.504737, 1973: 0.3340656 },
      future: [0.3680336, 0.3728259, 0.3776002],
    },
    {
      model: arch(2),
      logLikelihood: -1169.631421,
      parameters: { omega: 0.1194508, alpha1: 0.3131294, alpha2: 0.1829474 },
      standardErrors: { mean: 0.0089911, omega: 0.006379, alpha1: 0.0403667, alpha2: 0.0346206 },
      past: { 0: 0.4786839, 1: 0.4786839, 99: 0.5092572, 1973: 0.3707668 },
      future: [0.4671713, 0.4900303, 0.4843248],
    },
    {
      model: garch(1, 2),
      logLikelihood: -1104.352137,
      parameters: { omega: 0.01125227, alpha1: 0.1682169, beta1: 0.4898876, beta2: 0.2974265 },
      standardErrors: { alpha1: 0.0275074, beta1: 0.1307297, beta2: 0.1258875 },
      past: { 0: 0.4717685, 1: 0.4717685, 99: 0.4992733, 1973: 0.3393385 },
      future: [0.3880933, 0.3802926, 0.3888782],
    },
  ])("$model.formula has its estimates, errors, volatilities and forecasts", ({ model, ...wanted }) => {
    const fitted = fit(model, returns);
    expect(fitted.converged).toBe(true);
    expect(fitted.logLikelihood).toBeCloseTo(wanted.logLikelihood, 4);
    expectNear(fitted.parameters, wanted.parameters, 0.002);
    // fGarch differences its Hessian coarsely, which is good to about 1%.
    expectNear(fitted.standardErrors, wanted.standardErrors, 0.02);
    expectNear(filter(fitted).sd, wanted.past, 5e-4);
    expectNear(forecast(fitted, { steps: 3 }).sd, wanted.future, 5e-4);
  });

  test("select ranks the models as their likelihoods do", () => {
    const { best, candidates } = select([arch(1), arch(2), garch(1, 1), garch(1, 1, student)], returns);
    expect(best.model.formula).toBe(garch(1, 1, student).formula);
    expect(candidates.map(({ score }) => score)).toEqual(candidates.map(({ score }) => score).sort((a, b) => b - a));
  });
});

describe.each(
  [
    [garch(1, 1, student), returns, ["alpha1", "beta1", "degrees"]],
    [egarch(1, 1), returns, ["alpha1", "gamma1", "beta1"]],
    [stochasticVolatility(), made.slice(0, 1500), ["gamma1", "sigma2"]],
    [threshold(2, 2, { delay: 2 }), lynx, ["lowAr1", "highAr2"]],
  ].map(([model, values, unitless]) => ({ model, values, unitless })),
)("$model.formula", ({ model, values, unitless }) => {
  test.each([0.01, 1e6])("only rescales when the values are multiplied by %d", (unit) => {
    const [plain, scaled] = [values, values.map((value) => value * unit)].map((data) => fit(model, data));
    expect(scaled.logLikelihood + scaled.observations * Math.log(unit)).toBeCloseTo(plain.logLikelihood, 4);
    for (const name of unitless) {
      expectNear(scaled.parameters[name], plain.parameters[name], 0.002);
      expectNear(scaled.standardErrors[name], plain.standardErrors[name], 0.01);
    }
  });

  test("takes in new values as if it had filtered them all at once", () => {
    const early = fit(model, values.slice(0, -10));
    const whole = fit(model, values, { fixed: early.parameters });
    const [a, b] = [update(early, values.slice(-10)), whole].map((fitted) => forecast(fitted, { steps: 3, seed: 1 }));
    expectNear(a, { mean: b.mean, sd: b.sd, upper: b.upper }, 1e-9);
  });

  test("recovers the parameters of its own simulation", () => {
    const { parameters } = fit(model, values);
    const truth = "degrees" in parameters ? { ...parameters, beta1: 0.85 } : parameters;
    const again = fit(model, simulate({ model, parameters: truth }, { steps: 6000, seed: 3 }).values);
    for (const name of unitless) {
      expect(Math.abs(again.parameters[name] - truth[name]), name).toBeLessThan(3.5 * again.standardErrors[name]);
    }
  });

  test("has a first interval that covers 90% of its paths", () => {
    const fitted = fit(model, values);
    const { lower, upper } = forecast(fitted, { steps: 1, level: 0.9 });
    const { paths } = simulate(fitted, { steps: 1, paths: 10_000, conditional: true, seed: 5 });
    expectNear(
      average(paths, ([value]) => +(value > lower[0] && value < upper[0])),
      0.9,
      0.012,
    );
  });
});

describe("stochastic volatility", () => {
  const model = stochasticVolatility();
  const parameters = { gamma0: -0.1, gamma1: 0.9, sigma2: 0.2 };

  test("has the quasi-likelihood and the smoothed log variance of dense algebra in R", () => {
    const given = fit(model, made.slice(0, 300), { fixed: parameters });
    expectNear(given.logLikelihood, -345.5609429, 1e-9);
    const { logVariance } = smooth(given).components;
    expectNear(logVariance.mean, { 0: -2.0917232984, 149: -0.5915028314, 299: -1.1249483749 }, 1e-9);
    expectNear(logVariance.sd, { 0: 0.7784921887, 149: 0.6824047142 }, 1e-9);
  });

  test("has the maximum of R's KalmanLike, and says that it is a quasi-likelihood", () => {
    const fitted = fit(model, made);
    expect(fitted.logLikelihood).toBeCloseTo(-5654.462847, 4);
    expectNear(fitted.parameters, { gamma0: -0.05532438, gamma1: 0.94717637, sigma2: 0.10596518 }, 0.002);
    expectNear(fitted.standardErrors, { gamma0: 0.010403, gamma1: 0.0088038, sigma2: 0.0190295 }, 0.01);
    expect(fitted.warnings.join()).toMatch(/quasi-likelihood/);
  });

  test("counts exact zeros as missing, and says so", () => {
    const [zeros, gaps] = [0, Number.NaN].map((filler) => made.slice(0, 600).map((y, t) => (t % 10 ? y : filler)));
    const fitted = fit(model, zeros);
    expect(fitted.observations).toBe(540);
    expect(fitted.logLikelihood).toBeCloseTo(logLikelihood(model, fitted.parameters, gaps), 9);
    expect(fitted.warnings.join()).toMatch(/exactly 0 in 60/);
  });

  test("forecasts, far ahead, the log-normal's variance", () => {
    const { sd } = forecast(fit(model, made.slice(0, 50), { fixed: parameters }), { steps: 400 });
    expectNear(sd[399] ** 2, Math.exp(-1 + 0.2 / 0.19 / 2), 1e-10);
  });
});

test("a threshold model is fitted by least squares unless told otherwise", () => {
  // R's lm on each regime.
  const { parameters } = fit(threshold(2, 2, { delay: 2 }), lynx);
  expectNear(parameters, { lowConstant: 0.588436929252, lowAr1: 1.26427928392, highAr2: -1.0115754905 }, 1e-9);
});

test("what such a model cannot give is refused by name", () => {
  const fitted = fit(garch(1, 1), returns);
  expect(() => smooth(fitted)).toThrow(/garch/);
  expect(() => sum(garch(1, 1), noise())).toThrow(/not a linear Gaussian model/);
  expect(() => fit(garch(1, 1), returns, { method: "em" })).toThrow(/linear Gaussian/);
  expect(() => fit(garch(1, 1), new Array(50).fill(1))).toThrow(/constant/);
  expect(() => fit(garch(1, 1), { values: { a: returns, b: returns } })).toThrow(/channel|column/);
});
