import { readFileSync } from "node:fs";
import { seededRandom } from "@kalmar/numerics";
import { describe, expect, test } from "vitest";
import { egarch } from "./egarch.ts";
import { arch, garch } from "./garch.ts";

const file = new URL("../../../test/reference/data/open/dem-gbp.csv", import.meta.url);
const returns = Float64Array.from(readFileSync(file, "utf8").trim().split("\n").slice(1), Number);
const predictorOf = (model) => model.parts[0].definition.predictor;
const student = { distribution: "student" } as const;
const average = (values) => values.reduce((a, b) => a + b, 0) / values.length;

function run(model, parameters, values, memory?) {
  const predictions = { mean: new Float64Array(values.length), sd: new Float64Array(values.length) };
  return { ...predictorOf(model).run(parameters, values, { predictions, memory }), ...predictions };
}

// fGarch's garchFit on dem-gbp.csv: its estimates, likelihood, sigma.t[c(1, 2, 3, 1974)] and predict().
test.each([
  {
    model: garch(1, 1, student),
    values: [0.00224848216146, 0.00231904682345, 0.12443826008409, 0.88465293065375, 4.11842389750235],
    logLikelihood: -989.408348951,
    sd: [0.475076968204, 0.45151828918, 0.427504813989, 0.334065547649],
    ahead: [0.368033721916, 0.372826043019, 0.377600283298],
  },
  {
    model: garch(1, 2),
    values: [-0.00504134726485, 0.01125226893618, 0.16821690254618, 0.48988759083374, 0.29742653764941],
    logLikelihood: -1104.35213672,
    sd: [0.471768507995, 0.471768507995, 0.432058729885, 0.339338547497],
    ahead: [0.388093316834, 0.380292614299, 0.388878244447],
  },
  {
    model: arch(3),
    values: [-0.0100377337016, 0.1029520057619, 0.2708619973551, 0.1771201147394, 0.1233685268853],
    logLikelihood: -1148.71065313,
    sd: [0.47880476726, 0.47880476726, 0.47880476726, 0.343958963244],
    ahead: [0.437573920671, 0.460580999379, 0.479629171814],
  },
])("$model.formula has fGarch's likelihood, variances and forecasts", ({ model, values, logLikelihood, sd, ahead }) => {
  const parameters = Object.fromEntries(model.parameterNames.map((name, i) => [name, values[i]]));
  const pass = run(model, parameters, returns);
  expect(pass.logLikelihood).toBeCloseTo(logLikelihood, 7);
  for (const [i, row] of [0, 1, 2, 1973].entries()) expect(pass.sd[row]).toBeCloseTo(sd[i], 10);
  const outlook = predictorOf(model).forecast(parameters, pass.memory, { steps: 3, level: 0.95 });
  for (const [k, expected] of ahead.entries()) expect(outlook.sd[k]).toBeCloseTo(expected, 10);
});

const GARCH = { mean: 0.05, omega: 0.02, alpha1: 0.1, alpha2: 0.05, beta1: 0.5, beta2: 0.2, beta3: 0.05, degrees: 9 };
const EGARCH = { ...GARCH, omega: -0.3, alpha1: 0.3, alpha2: 0.15, gamma1: -0.15, gamma2: 0.05 };

describe.each([
  { model: arch(2), parameters: GARCH },
  { model: garch(1, 1), parameters: GARCH },
  { model: garch(2, 3, student), parameters: GARCH },
  { model: egarch(1, 1), parameters: EGARCH },
  { model: egarch(2, 0), parameters: EGARCH },
  { model: egarch(2, 3, student), parameters: EGARCH },
])("$model.formula", ({ model, parameters }) => {
  const predictor = predictorOf(model);
  const gappy = returns.slice(0, 300).map((value, t) => (t % 17 < 2 || t === 3 || t === 299 ? Number.NaN : value));

  test("has the gradient that differences give, with missing values", () => {
    const gradient = new Float64Array(model.parameterNames.length);
    predictor.run(parameters, gappy, { gradient });
    model.parameterNames.forEach((name, i) => {
      const at = (shift) => predictor.run({ ...parameters, [name]: parameters[name] + shift }, gappy, {}).logLikelihood;
      expect(gradient[i] / ((at(1e-6) - at(-1e-6)) / 2e-6), name).toBeCloseTo(1, 5);
    });
  });

  test("goes on from a memory that has been through JSON as if it had not stopped", () => {
    const { memory } = run(model, parameters, returns.subarray(300, 400));
    const whole = run(model, parameters, gappy, memory);
    const first = run(model, parameters, gappy.subarray(0, 35), memory);
    const rest = run(model, parameters, gappy.subarray(35), JSON.parse(JSON.stringify(first.memory)));
    expect(first.logLikelihood + rest.logLikelihood).toBeCloseTo(whole.logLikelihood, 9);
    expect(first.observations + rest.observations).toBe(gappy.filter(Number.isFinite).length);
    expect(rest.sd.at(-1)).toBeCloseTo(whole.sd.at(-1), 12);
  });

  test("forecasts the variance of its own simulated paths", () => {
    const { memory } = run(model, parameters, returns);
    const random = seededRandom(1);
    const paths = Array.from({ length: 30_000 }, () => predictor.simulate(parameters, { steps: 6, random, memory }));
    const { sd, lower, upper } = predictor.forecast(parameters, memory, { steps: 6, level: 0.9 });
    for (const k of [0, 1, 5]) {
      const ratio = average(paths.map((path) => (path[k] - parameters.mean) ** 2)) / sd[k] ** 2;
      expect(Math.abs(ratio - 1)).toBeLessThan(0.035);
    }
    expect(average(paths.map(([y]) => Number(y > lower[0] && y < upper[0])))).toBeCloseTo(0.9, 2);
  });
});

test("the variance after a gap is the forecast across it", () => {
  const model = garch(2, 3);
  const { memory } = run(model, GARCH, returns);
  const { sd } = predictorOf(model).forecast(GARCH, memory, { steps: 3, level: 0.95 });
  const pass = run(model, GARCH, Float64Array.of(Number.NaN, Number.NaN, GARCH.mean + 1), memory);
  expect(pass.logLikelihood).toBeCloseTo(-0.5 * (Math.log(2 * Math.PI * sd[2] ** 2) + sd[2] ** -2), 12);
});

test("egarch's forecast is the expected variance, by quadrature over the shock between", () => {
  const model = egarch(1, 1);
  const { sd } = predictorOf(model).forecast(EGARCH, run(model, EGARCH, returns).memory, { steps: 2, level: 0.95 });
  const { omega, alpha1, gamma1, beta1 } = EGARCH;
  let expected = 0;
  for (let z = -9.9995; z < 10; z += 0.001) {
    const log = omega + alpha1 * (Math.abs(z) - Math.sqrt(2 / Math.PI)) + gamma1 * z + beta1 * Math.log(sd[0] ** 2);
    expected += (0.001 * Math.exp(log - (z * z) / 2)) / Math.sqrt(2 * Math.PI);
  }
  expect(sd[1] ** 2).toBeCloseTo(expected, 7);
});

test("a long simulation has the variance omega / (1 − alpha − beta)", () => {
  const path = predictorOf(garch()).simulate(GARCH, { steps: 200_000, random: seededRandom(2) });
  expect(average(path.map((y) => (y - GARCH.mean) ** 2)) / (0.02 / 0.4)).toBeCloseTo(1, 1);
});

test("an explosive model is refused, and does not give infinities", () => {
  const request = { steps: 5000, random: seededRandom(3) };
  expect(() => predictorOf(garch()).simulate({ ...GARCH, alpha1: 9 }, request)).toThrow(/explosive/);
});

test("bad orders and options are named", () => {
  expect(() => garch(0, 1)).toThrow(/order p of garch/);
  expect(() => egarch(1, 1.5)).toThrow(/order q of egarch/);
  expect(() => arch(1, { distribution: "studen" as never })).toThrow(/Did you mean "student"/);
  expect(() => garch(1, 1, { errors: "student" } as never)).toThrow(/distribution/);
});
