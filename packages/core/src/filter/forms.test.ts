import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import {
  controllerHessenberg,
  defineModel,
  FILTER_FORMS,
  filter,
  noise,
  observerHessenberg,
  smooth,
  sum,
} from "../index.ts";

const given = (space, name = "given") => defineModel({ name, parameters: {}, stateSpace: () => space });
const distance = (a, b) => Matrix.sub(a, b).abs().max();
const EYE = Matrix.eye(3).to2DArray();

describe("two nearly equal, nearly exact sensors", () => {
  const model = given({
    transition: EYE,
    stateNoise: Matrix.zeros(3, 3),
    observation: [
      [1, 1, 1],
      [1, 1, 1 + 1e-9],
    ],
    observationNoise: [
      [1e-18, 0],
      [0, 1e-18],
    ],
    initial: { covariance: EYE },
  });
  // The limit of (I + ZᵀZ / δ²)⁻¹ as δ goes to 0.
  const exact = [
    [5, -3, -2],
    [-3, 5, -2],
    [-2, -2, 4],
  ].map((row) => row.map((x) => x / 8));
  const run = (form) => filter({ model, parameters: {} }, { series: [[1, 1]], form });

  test("the covariance form loses the answer, and says so", () => {
    expect(distance(run("covariance").covariance[0], exact)).toBeGreaterThan(0.01);
    expect(run("covariance").warnings[0]).toMatch(/lost.*square-root/);
  });

  test.each(["square-root", "square-root-information", "condensed", undefined])("the form %s keeps it", (form) => {
    expect(distance(run(form).covariance[0], exact)).toBeLessThan(1e-6);
  });
});

test.each(FILTER_FORMS)("from no information, the %s form gives the least-squares line", (form) => {
  const line = given({
    transition: [
      [1, 1],
      [0, 1],
    ],
    stateNoise: [
      [0, 0],
      [0, 0],
    ],
    observation: [[1, 0]],
    observationNoise: [[2]],
    initial: "diffuse",
  });
  const { state, covariance, residuals, observations } = filter(
    { model: line, parameters: {} },
    { series: [1, 3, 2, 6], form },
  );
  expect(distance([state[3]], [[5.1, 1.4]])).toBeLessThan(1e-12);
  expect(
    distance(covariance[3], [
      [1.4, 0.6],
      [0.6, 0.4],
    ]),
  ).toBeLessThan(1e-12);
  expect([state[0][1], residuals[0], residuals[1], observations]).toEqual([Number.NaN, Number.NaN, Number.NaN, 2]);
});

test.each(["information", "square-root-information"])("the %s form names the inverse that it lacks", (form) => {
  const run = (changes) => () => {
    const space = {
      transition: [[0.5]],
      stateNoise: [[1]],
      observation: [[1]],
      observationNoise: [[1]],
      initial: { covariance: [[1]] },
    };
    filter({ model: given({ ...space, ...changes }), parameters: {} }, { series: [1, 2, 3], form });
  };
  expect(run({})).not.toThrow();
  expect(run({ observationNoise: [[0]] })).toThrow(/inverse of observationNoise.*"square-root"/);
  expect(run({ initial: { covariance: [[0]] } })).toThrow(/inverse of the initial covariance/);
  expect(run({ transition: [[0]], stateNoise: [[0]] })).toThrow(/inverse of the transition/);
});

test.each(["covariance", "square-root"])("states that the data never identify are named, by the %s form", (form) => {
  const walk = (name) => given({ drift: [[0]], diffusion: [[1]], observation: [[1]], initial: "diffuse" }, name);
  const options = { series: [1, 3, 2, 6], form };
  const twice = smooth({ model: sum(walk("a"), walk("b"), noise()), parameters: { noiseVariance: 2 } }, options);
  const once = smooth({ model: sum(walk("a"), noise()), parameters: { noiseVariance: 1 } }, options);
  expect(twice.warnings).toEqual([expect.stringMatching(/never identify state 1 of a and state 1 of b/)]);
  expect(twice.components.a.mean.every(Number.isNaN)).toBe(true);
  expect(distance([twice.mean], [once.mean])).toBeLessThan(1e-12);
});

test("the diffuse start does not depend on the units of a state", () => {
  const run = (unit) => {
    const space = {
      transition: [
        [1, unit],
        [0, 1],
      ],
      stateNoise: [
        [1, 0],
        [0, 0.1 / unit ** 2],
      ],
      observation: [[1, 0]],
      observationNoise: [[1]],
    };
    return filter(
      { model: given({ ...space, initial: "diffuse" }), parameters: {} },
      { series: [1, 3, 2, 6, 5] },
    ).residuals.slice(2);
  };
  for (const unit of [1e-12, 1e12]) expect(distance([run(unit)], [run(1)])).toBeLessThan(1e-10);
});

test("the Hessenberg forms are orthogonal changes of basis with the promised zeros", () => {
  const a = new Matrix(5, 5).apply(function (i, j) {
    this.set(i, j, Math.sin(1 + i * i + 3 * j));
  });
  const c = a.subMatrixRow([1, 3]).add(0.3);
  const observer = observerHessenberg(a, c);
  const controller = controllerHessenberg(a, c.transpose());
  for (const { basis, transition } of [observer, controller]) {
    const u = new Matrix(basis);
    expect(distance(u.mmul(u.transpose()), Matrix.eye(5))).toBeLessThan(1e-14);
    expect(distance(u.mmul(a).mmul(u.transpose()), transition)).toBeLessThan(1e-14);
  }
  expect(distance(new Matrix(observer.observation).mmul(new Matrix(observer.basis)), c)).toBeLessThan(1e-14);
  expect(distance(new Matrix(controller.basis).mmul(c.transpose()), controller.control)).toBeLessThan(1e-14);
  expect(
    [...observer.observation, ...observer.transition].every((row, i) => row.slice(i + 1).every((x) => x === 0)),
  ).toBe(true);
  expect(
    controller.control.every((row, i) => [...row, ...controller.transition[i]].slice(0, i).every((x) => x === 0)),
  ).toBe(true);
});

test("every fault of shape is listed at once", () => {
  const model = given({
    transition: [
      [1, 1],
      [0, 1],
    ],
    stateNoise: [[1]],
    observation: [[1, 0, 0]],
    observationNoise: [[-1]],
  });
  expect(() => filter({ model, parameters: {} }, { series: [1, 2] })).toThrow(
    /stateNoise must be 2×2.*observation.*1×2.*negative variance/,
  );
});
