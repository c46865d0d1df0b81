import { fit, level, noise, simulate, sum } from "@kalmar/library";
import { Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { MODELS, randomCase } from "./models.ts";
import { condition, denseLaw } from "./oracle.ts";

const PATHS = 3000;

/** Expects draws, one in each row, to have this mean and covariance to within five standard errors. */
function expectLaw(draws, mean, covariance) {
  const centred = new Matrix(draws).subRowVector(mean);
  const sample = centred.transpose().mmul(centred).div(PATHS);
  const variances = covariance.diag().map((x) => Math.max(x, 0) + 1e-12);
  const scores = centred.mean("column").map((x, i) => Math.abs(x) / Math.sqrt(variances[i] / PATHS));
  sample.apply((i, j) => {
    const error = Math.sqrt((variances[i] * variances[j] + covariance.get(i, j) ** 2) / PATHS);
    scores.push(Math.abs(sample.get(i, j) - covariance.get(i, j)) / error);
  });
  expect(Math.max(...scores)).toBeLessThan(5);
}

const byPath = (found) => {
  const channels = Object.values(found.channels ?? { only: found });
  return channels[0].paths.map((path, k) =>
    Array.from(path).flatMap((_, t) => channels.map(({ paths }) => paths[k][t])),
  );
};

test.each(MODELS)("draws of $title have the dense law, freely and given the data", (entry) => {
  const { model, parameters, context, rows, data } = randomCase(entry, 0, 9);
  const law = denseLaw(model, parameters, rows, context);
  const z = law.observation;
  const free = simulate({ model, parameters, context }, { at: rows.time, inputs: rows.inputs, paths: PATHS });
  const mean = z
    .mmul(law.mean)
    .to1DArray()
    .map((x, i) => x + law.offsets[i]);
  expectLaw(byPath(free), mean, z.mmul(law.covariance).mmul(z.transpose()).add(law.noise));

  const given = condition(law);
  const { states } = simulate({ model, parameters, series: data }, { conditional: true, states: true, paths: PATHS });
  expectLaw(
    states.map((path) => path.flat()),
    given.mean.to1DArray(),
    given.covariance,
  );
});

const walk = () => fit(sum(level(), noise()), [1000, 1004], { fixed: { levelVariance: 1, noiseVariance: 1 } });

test("forecast paths have the law of the future values", () => {
  // After two values the level has mean 1000 + 8/3 and variance 2/3.
  const covariance = new Matrix([
    [8, 5],
    [5, 11],
  ]).div(3);
  expectLaw(
    byPath(simulate(walk(), { conditional: true, steps: 2, paths: PATHS })),
    [1000 + 8 / 3, 1000 + 8 / 3],
    covariance,
  );
});

test("a free draw from a fit starts where the data put its diffuse state, and a seed repeats it", () => {
  const draw = (seed) => simulate(walk(), { steps: 3, states: true, seed });
  expect(draw(4).states[0][0][0]).toBeCloseTo(1000 + 4 / 3, 9);
  expect(draw(4)).toEqual(draw(4));
  expect(draw(5).values).not.toEqual(draw(4).values);
});
