import { seededRandom } from "@kalmar/numerics";
import { expect, test } from "vitest";
import { nonuniformTransform } from "./nonuniform.ts";
import { fourierTransform } from "./transform.ts";

function distanceFromDirectSum(found, k, time, values, frequency) {
  const sum = (wave) => values.reduce((total, x, j) => total + x * wave(-2 * Math.PI * frequency * time[j]), 0);
  return Math.hypot(found[2 * k] - sum(Math.cos), found[2 * k + 1] - sum(Math.sin));
}

test.each([1, 2, 3, 4, 6, 7, 8, 16, 30, 97, 128, 250])("the transform of length %i is the direct sum", (length) => {
  const random = seededRandom(length);
  const values = Array.from({ length }, () => random.normal());
  const time = values.map((_, j) => j);
  for (const padded of [length, 2 * length + 1, 4 * length]) {
    const found = fourierTransform(values, padded);
    for (let k = 0; k < padded; k++)
      expect(distanceFromDirectSum(found, k, time, values, k / padded)).toBeLessThan(1e-11);
  }
});

test.each([
  { rows: 1, first: 0, step: 0.1, count: 1 },
  { rows: 5, first: 0.3, step: 0.01, count: 7 },
  { rows: 300, first: 0.001, step: 0.001, count: 1024 },
  { rows: 300, first: -1, step: 0.037, count: 333 },
  { rows: 40, first: 0, step: 0.0001, count: 20_000 },
])("the non-uniform transform of $rows rows at $count frequencies is the direct sum", ({ rows, ...grid }) => {
  const random = seededRandom(rows);
  const time = Array.from({ length: rows }, (_, j) => (j === 1 ? -1e-20 : 200 * random.uniform() - 100));
  const values = time.map(() => random.normal());
  const found = nonuniformTransform(time, values, grid);
  let worst = 0;
  for (let k = 0; k < grid.count; k++) {
    worst = Math.max(worst, distanceFromDirectSum(found, k, time, values, grid.first + k * grid.step));
  }
  expect(worst).toBeLessThan(3e-12 * values.reduce((total, x) => total + Math.abs(x), 0));
});
