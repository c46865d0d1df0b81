import * as k from "@kalmar/library";
import { inverse, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { expectClose } from "./dense/close.ts";

const draw = (model, parameters, options) => k.simulate({ model, parameters }, options).values;
const y = draw(k.arma(1, 1), { ar1: 0.7, ma1: 0.3, sigma2: 2, mean: 5 }, { steps: 200 });
const x = Array.from(y, (_, t) => Math.sin(t / 7) + t / 100);
const time = Array.from(y, (_, t) => t + 0.45 * Math.sin(t * t));

test("white noise has the closed-form estimates and standard errors", () => {
  const mean = y.reduce((a, b) => a + b) / 200;
  const variance = y.reduce((total, value) => total + (value - mean) ** 2, 0) / 200;
  const found = k.fit(k.noise(), y);
  expectClose([found.parameters.mean, found.parameters.noiseVariance], [mean, variance], 1e-13);
  expectClose(
    [found.standardErrors.mean, found.standardErrors.noiseVariance],
    [Math.sqrt(variance / 200), variance / 10],
    1e-12,
  );
  expectClose(found.bic, 200 * Math.log(2 * Math.PI * Math.E * variance) + 2 * Math.log(200), 1e-13);
});

test.each([
  [k.sum(k.arma(1, 1), k.regression("x")), { values: y, inputs: { x } }],
  [
    k.sum(k.arima(1, 1, 0), k.regression("x")),
    { values: y.map((value, t) => (t === 40 ? Number.NaN : value)), inputs: { x } },
  ],
  [k.sum(k.car(1), k.noise()), { time, values: y }],
  [k.car(2), { time, values: y, errors: x.map((value) => 0.8 + 0.1 * value) }],
])("%s ends at a stationary point, with the inverse of the plain Hessian as its covariance", (model, data) => {
  const { parameters, standardErrors, covariance, converged, logLikelihood } = k.fit(model, data);
  const { names } = covariance;
  expect([converged, names.length]).toEqual([true, Object.keys(parameters).length]);
  const at = (...moves) => {
    const moved = { ...parameters };
    for (const [name, sign] of moves) moved[name] += sign * 1e-3 * standardErrors[name];
    return k.logLikelihood(model, moved, data);
  };
  expectClose(at(), logLikelihood, 1e-12);
  for (const name of names) expect(Math.abs(at([name, 1]) - at([name, -1])) / 2e-3).toBeLessThan(2e-3);
  const bend = (a, b) => (at([a, 1], [b, -1]) + at([a, -1], [b, 1]) - at([a, 1], [b, 1]) - at([a, -1], [b, -1])) / 4e-6;
  const scaled = covariance.matrix.map((row, i) =>
    row.map((c, j) => c / standardErrors[names[i]] / standardErrors[names[j]]),
  );
  expectClose(scaled, inverse(new Matrix(names.map((a) => names.map((b) => bend(a, b))))).to2DArray(), 2e-3);
});

test("a regressor on a large pedestal, beside values on another, gives the same fit", () => {
  for (const base of [k.ar(1), k.sum(k.level(), k.noise()), k.arima(0, 1, 1)]) {
    const model = k.sum(base, k.regression("x", "w"));
    const w = x.map((_, t) => Math.cos(t));
    const plain = k.fit(model, { values: y, inputs: { x, w } });
    const raised = k.fit(model, {
      values: y.map((value) => value + 1e8),
      inputs: { x: x.map((value) => value + 1e8), w },
    });
    expectClose([raised.logLikelihood, raised.parameters.x], [plain.logLikelihood, plain.parameters.x], 1e-6);
  }
});

test("a regressor that adds nothing is named", () => {
  const inputs = { x, twice: x.map((value) => 2 * value + 1), flat: x.map(() => 3) };
  expect(() => k.fit(k.sum(k.ar(1), k.regression("x", "twice")), { values: y, inputs })).toThrow(
    /"twice" is a combination of "mean", "x"/,
  );
  expect(() => k.fit(k.sum(k.level(), k.noise(), k.regression("flat")), { values: y, inputs })).toThrow(
    /"flat".*own trend/,
  );
  expect(() => k.fit(k.sum(k.trend(), k.noise(), k.drift()), y)).toThrow(/"drift"/);
});

describe("optimisers", () => {
  const best = () => k.fit(k.arma(1, 1), y).logLikelihood;

  test.each(["l-bfgs", "powell", "gradient-descent", "genetic"])(
    "%s repeats itself, and is converged only at the peak",
    (optimizer) => {
      const run = () => k.fit(k.arma(1, 1), y, { optimizer, restarts: 0, start: { ar1: 0.2, ma1: 0.1 } });
      const found = run();
      expect(run().parameters).toEqual(found.parameters);
      expect(best() - found.logLikelihood).toBeLessThan(found.converged ? 2e-3 : 1);
    },
  );

  test("one of the user's own is given the objective", () => {
    const idle = { minimize: (objective, point) => ({ point, value: objective.value(point), converged: false }) };
    const found = k.fit(k.ar(1), y, { optimizer: idle, restarts: 0, start: { ar1: 0.2 } });
    expect([found.converged, found.parameters.ar1]).toEqual([false, expect.closeTo(0.2, 12)]);
  });

  test("the default steps back from values that a model cannot take", () => {
    const model = k.defineModel({
      name: "unbounded",
      parameters: { phi: k.real(0.1), variance: k.real(30) },
      stateSpace: ({ phi, variance }) => ({ transition: [[phi]], stateNoise: [[variance]], observation: [[1]] }),
    });
    const found = k.fit(model, y);
    expect(found.converged).toBe(true);
    expectClose(found.logLikelihood, k.fit(k.ar(1), y).logLikelihood);
  });
});

test("a model with no start values finds the same fit in any units", () => {
  const model = k.defineModel({
    name: "decay",
    parameters: { a: k.positive(), b: k.positive(), c: k.positive() },
    stateSpace: ({ a, b, c }) => ({ drift: [[-a]], diffusion: [[b]], observation: [[1]], observationNoise: [[c]] }),
  });
  const { logLikelihood } = k.fit(k.sum(k.car(1), k.noise()), { time, values: y });
  for (const [unit, size] of [
    [1, 1],
    [8.64e7, 1e-6],
    [1e-4, 1e7],
  ]) {
    const found = k.fit(model, { time: time.map((t) => t * unit), values: y.map((value) => value * size) });
    expect(found.logLikelihood + 200 * Math.log(size)).toBeCloseTo(logLikelihood, 4);
  }
});

test("long work reports, stops at its time limit with the best so far, and can be aborted", () => {
  const data = { time, values: y };
  const cut = k.fit(k.carma(4, 2), data, { timeLimit: 0 });
  expect([cut.converged, Number.isFinite(cut.logLikelihood)]).toEqual([false, true]);
  expect(cut.warnings.join()).toMatch(/time limit/);
  const controller = new AbortController();
  const onProgress = ({ evaluations }) => evaluations > 0 && controller.abort();
  expect(() => k.fit(k.carma(4, 2), data, { signal: controller.signal, onProgress })).toThrow(
    expect.objectContaining({ code: "aborted" }),
  );
});

test("select lists a candidate that cannot be fitted with its reason", () => {
  const { best, candidates } = k.select([k.ar(1), k.car(1), k.noise()], { time, values: y }, { criterion: "bic" });
  expect(candidates[0].reason).toMatch(/regular grid.*car\(p\)/);
  expect(best).toBe(candidates[1]);
  expect(best.score).toBe(best.bic);
});

test("ten thousand fits leave the kernel's memory as it was", () => {
  const short = y.slice(0, 30);
  const outside = () => process.memoryUsage().external - process.memoryUsage().arrayBuffers;
  k.fit(k.ar(1), short);
  const before = outside();
  for (let count = 0; count < 10_000; count++) k.fit(k.ar(1), short, { information: "none" });
  expect(outside() - before).toBeLessThan(1e6);
});

test("every search takes dates as it takes their numbers of days", () => {
  const values = draw(k.arma(1, 1), { ar1: 0.7, ma1: 0.3, sigma2: 2, mean: 5 }, { steps: 600 });
  const dates = Array.from(values, (_, day) => new Date(Date.UTC(2020, 0, 1 + day)));
  for (const model of [k.arma(1, 1), k.car(2)]) {
    const [dated, counted] = [dates, undefined].map((time) =>
      k.fit(model, { time, values }, { information: "gauss-newton" }),
    );
    expectClose(dated.logLikelihood, counted.logLikelihood);
  }
});
