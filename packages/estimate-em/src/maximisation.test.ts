import { contextOf, defineModel, logLikelihood, positive, real, series } from "@kalmar/core";
import {
  addMatrices,
  applyMatrix,
  blockDiagonal,
  congruence,
  identity,
  indices,
  invert,
  multiply,
  scaleMatrix,
  seededRandom,
  submatrix,
  transpose,
} from "@kalmar/numerics";
import fc from "fast-check";
import { expect, test } from "vitest";
import { expectationAt } from "./expectation.ts";
import { maximise } from "./maximisation.ts";

const square = (a, b, c, d) => [
  [a, b],
  [c, d],
];
const [t11, t12, t21, t22, q12, z, first] = indices(7).map(() => real());
const model = defineModel({
  name: "free",
  parameters: { t11, t12, t21, t22, q11: positive(), q12, q22: positive(), z, h: positive(), first },
  stateSpace: (p) => ({
    transition: square(p.t11, p.t12, p.t21, p.t22),
    stateNoise: square(p.q11, p.q12, p.q12, p.q22),
    observation: [[1, p.z]],
    observationNoise: [[p.h]],
    initial: { mean: [p.first, 0], covariance: identity(2) },
  }),
});
const start = { t11: 0.6, t12: 0.2, t21: -0.3, t22: 0.5, q11: 1, q12: 0.3, q22: 0.8, z: 0.7, h: 0.5, first: 0.4 };

function stepOf(model, parameters, input, names = model.parameterNames) {
  const rows = series(input);
  const free = new Map(names.map((name) => [name, model.parts[0].definition.parameters[name]]));
  return maximise(expectationAt({ model, series: rows, context: contextOf(rows) }, parameters), parameters, free);
}

/** The mean and second moment of all the states at once, given the values that are present. */
function densePosterior(y) {
  const { transition, stateNoise } = model.parts[0].definition.stateSpace(start);
  const toNoise = identity(2 * y.length);
  for (let i = 2; i < toNoise.length; i++)
    for (const j of [0, 1]) toNoise[i][i - (i % 2) - 2 + j] = -transition[i % 2][j];
  const toStates = invert(toNoise);
  const P = congruence(toStates, blockDiagonal(y.map((_, k) => (k === 0 ? identity(2) : stateNoise))));
  const prior = toStates.map((row) => row[0] * start.first);
  const seen = indices(y.length).filter((k) => y[k] !== null);
  const Z = seen.map((k) => prior.map((_, i) => (i === 2 * k ? 1 : i === 2 * k + 1 ? start.z : 0)));
  const gain = multiply(multiply(P, transpose(Z)), invert(addMatrices(congruence(Z, P), identity(Z.length), start.h)));
  const surprise = applyMatrix(Z, prior).map((expected, i) => y[seen[i]] - expected);
  const mean = applyMatrix(gain, surprise).map((x, i) => x + prior[i]);
  const V = addMatrices(P, multiply(gain, multiply(Z, P)), -1);
  return { seen, mean, second: V.map((row, i) => row.map((x, j) => x + mean[i] * mean[j])) };
}

test("one step is Shumway and Stoffer's closed form, with the moments of dense algebra", () => {
  const random = seededRandom(1);
  const y = indices(14).map((k) => (k % 5 === 3 ? null : 2 * random.normal()));
  const { seen, mean, second } = densePosterior(y);
  const block = (k, l) => submatrix(second, [2 * k, 2 * k + 1], [2 * l, 2 * l + 1]);
  const [S00, S10, S11] = [(k) => block(k, k), (k) => block(k + 1, k), (k) => block(k + 1, k + 1)].map((term) =>
    indices(13)
      .map(term)
      .reduce((a, b) => addMatrices(a, b)),
  );
  const T = multiply(S10, invert(S00));
  const Q = scaleMatrix(addMatrices(S11, multiply(T, transpose(S10)), -1), 1 / 13);
  const total = (term) => seen.reduce((sum, k) => sum + term(k), 0);
  const cross = total((k) => y[k] * mean[2 * k + 1] - block(k, k)[0][1]);
  const z = cross / total((k) => block(k, k)[1][1]);
  const h = (total((k) => y[k] ** 2 - 2 * y[k] * mean[2 * k] + block(k, k)[0][0]) - z * cross) / seen.length;

  const { parameters, pinned } = stepOf(model, start, y);
  const wanted = [...T.flat(), Q[0][0], Q[0][1], Q[1][1], z, h, mean[0]];
  expect(model.parameterNames.map((name) => parameters[name])).toEqual(wanted.map((x) => expect.closeTo(x, 8)));
  expect(pinned).toEqual([]);
});

test("a step with no closed form raises the likelihood by itself, from any point", () => {
  const damped = defineModel({
    name: "damped",
    parameters: { rate: positive(), variance: positive(), jitter: positive() },
    stateSpace: ({ rate, variance, jitter }) => ({
      drift: square(0, 1, -rate * rate, -2 * rate),
      diffusion: square(0, 0, 0, 4 * rate ** 3 * variance),
      observation: [[1, 0]],
      observationNoise: [[jitter]],
    }),
  });
  const size = fc.integer({ min: -15, max: 15 }).map((tenths) => 10 ** (tenths / 10));
  fc.assert(
    fc.property(fc.record({ rate: size, variance: size, jitter: size }), fc.nat(1000), (values, seed) => {
      const random = seededRandom(seed);
      const time = indices(15).map((k) => k + 0.9 * random.uniform());
      const data = { time, values: time.map((t) => Math.sin(t) + 0.3 * random.normal()) };
      const from = { ...values, mean: 0 };
      const { parameters } = stepOf(damped, from, data);
      expect(logLikelihood(damped, parameters, data)).toBeGreaterThan(logLikelihood(damped, from, data));
    }),
    { seed: 1, numRuns: 60 },
  );
});

test("a coefficient of an equation with no noise is pinned, and so is a variance at zero", () => {
  const names = ["t11", "t21", "q11", "q22"];
  const { parameters, pinned } = stepOf(model, { ...start, q12: 0, q22: 0 }, [1, -1, 2, 0.5, 3], names);
  expect(pinned).toEqual(["t21", "q22"]);
  expect(parameters).toMatchObject({ t21: start.t21, q22: 0, t12: start.t12 });
  expect(parameters.t11).not.toBe(start.t11);
});
