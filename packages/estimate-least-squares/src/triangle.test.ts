import { indices, multiply, seededRandom, transpose } from "@kalmar/numerics";
import { expect, test } from "vitest";
import { isDependent, lagTriangle, pooledTriangle, regressionOn } from "./triangle.ts";

const random = seededRandom(4);
const columns = indices(2).map(() => Float64Array.from(indices(400), () => random.normal()));
const rows = Uint32Array.from(indices(400).filter((t) => t >= 4 && t % 9 !== 0));
const gram = (X) => multiply(transpose(X), X).flat();

test("the triangle has the cross products of the lagged rows, over several blocks and when pooled", () => {
  const X = Array.from(rows, (t) => [1, 2, 3, 4, 0].flatMap((lag) => columns.map((column) => column[t - lag])));
  const expected = gram(X).map((x) => expect.closeTo(x, 9));
  expect(gram(lagTriangle(columns, 4, rows))).toEqual(expected);
  const halves = [rows.subarray(0, 3), rows.subarray(3)].map((part) => lagTriangle(columns, 4, part));
  expect(gram(pooledTriangle(...halves))).toEqual(expected);
});

test("a smooth series keeps the digits that normal equations would lose", () => {
  // Two slow sinusoids obey an exact recursion of order 4, whose lagged values have a condition number near 1e7.
  const y = Float64Array.from(indices(400), (t) => Math.sin(0.01 * t) + Math.sin(0.02 * t + 1));
  const [a, b] = [2 * Math.cos(0.01), 2 * Math.cos(0.02)];
  const R = lagTriangle(
    [y],
    5,
    Uint32Array.from(indices(395), (t) => t + 5),
  );
  expect(regressionOn(R, 4, 5)).toEqual([a + b, -2 - a * b, a + b, -1].map((x) => expect.closeTo(x, 6)));
  expect(indices(5).map((j) => isDependent(R, j))).toEqual([false, false, false, false, true]);
});
