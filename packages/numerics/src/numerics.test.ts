import fc from "fast-check";
import { Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import * as n from "./index.ts";

const SETTINGS = { seed: 11, numRuns: 60 };
const seeds = fc.integer({ min: 0, max: 1e6 });
const randomMatrix = (random, rows, columns) => n.zeros(rows, columns).map((row) => row.map(random.normal));
const distance = (a, b) => Matrix.sub(a, b).abs().max();
const outer = (a) => new Matrix(a).mmul(new Matrix(a).transpose());
const forSeeds = (check) =>
  fc.assert(
    fc.property(seeds, (seed) => check(n.seededRandom(seed), 2 + (seed % 5))),
    SETTINGS,
  );

test("factors multiply back to their matrix, with as many columns as its rank", () => {
  forSeeds((random, size) => {
    const [full, thin] = [outer(randomMatrix(random, size, size + 2)), outer(randomMatrix(random, size + 2, 2))];
    expect(distance(outer(n.cholesky(full.to2DArray())), full)).toBeLessThan(1e-12);
    const factor = n.semidefiniteFactor(thin.to2DArray());
    expect(factor[0].length).toBe(2);
    expect(distance(outer(factor), thin)).toBeLessThan(1e-12);
  });
  expect(
    n.semidefiniteFactor([
      [1, 2],
      [2, 1],
    ]),
  ).toBeUndefined();
});

test("an inverse undoes its matrix, and a singular matrix has none", () => {
  forSeeds((random, size) => {
    const a = randomMatrix(random, size, size);
    expect(distance(new Matrix(a).mmul(new Matrix(n.invert(a))), Matrix.eye(size))).toBeLessThan(1e-9);
  });
  expect(
    n.invert([
      [0.1, 0.3],
      [0.3, 0.9],
    ]),
  ).toBeUndefined();
});

test("triangularising keeps A Aᵀ", () => {
  forSeeds((random, size) => {
    const a = randomMatrix(random, size, size + 3);
    const lower = n.triangularise(structuredClone(a));
    expect(lower.every((row, i) => row.slice(i + 1).every((x) => x === 0))).toBe(true);
    expect(distance(outer(lower), outer(a))).toBeLessThan(1e-12);
  });
});

test("roots come back from their polynomial, small ones beside large", () => {
  const roots = [n.complex(-1e-6), n.complex(-0.02, 3), n.complex(-5), n.complex(-1e7, 2e7)];
  const found = n.polynomialRoots(n.polynomialWithRoots(roots)).sort((a, b) => b.real - a.real);
  for (const [k, root] of roots.entries())
    expect(n.modulus(n.minus(found[k], root)) / n.modulus(root)).toBeLessThan(1e-13);
});

test("an eigenvector basis turns a matrix into decays and turns", () => {
  forSeeds((random, size) => {
    const a = randomMatrix(random, size, size);
    const { values, vectors } = n.eigensystem(a);
    const blocks = values.map(({ real, imaginary }) =>
      imaginary === 0
        ? [[real]]
        : [
            [real, -imaginary],
            [imaginary, real],
          ],
    );
    expect(distance(n.multiply(a, vectors), n.multiply(vectors, n.blockDiagonal(blocks)))).toBeLessThan(1e-10);
  });
});

test("partial correlations are those of the closed form for order 2", () => {
  expect(n.fromPartialCorrelations([0.5, -0.25])).toEqual([0.625, -0.25]);
  expect(n.toPartialCorrelations([0.625, -0.25])).toEqual([0.5, -0.25]);
  expect(n.toPartialCorrelations([0.5, 0.6])).toBeUndefined();
});
