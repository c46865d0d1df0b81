import fc from "fast-check";
import { expect, test } from "vitest";
import { extent, thin } from "./thin.ts";

test("every pixel keeps its least and its greatest value", () => {
  const rows = fc.array(fc.tuple(fc.nat(30), fc.oneof(fc.integer(), fc.constant(Number.NaN))), {
    minLength: 2,
    size: "large",
  });
  const property = fc.property(rows, fc.integer({ min: 1, max: 20 }), (pairs, buckets) => {
    let time = 0;
    const x = pairs.map(([gap]) => {
      time += gap;
      return time;
    });
    const y = pairs.map(([, value]) => value);
    const kept = thin(x, [y], buckets);
    const pixel = (row) => Math.floor((x[row] - x[0]) * (buckets / (time - x[0]))) || 0;
    const range = (among, at) => {
      const values = among.filter((row) => pixel(row) === at && !Number.isNaN(y[row])).map((row) => y[row]);
      return [Math.min(...values), Math.max(...values)];
    };
    for (let at = 0; at <= buckets; at++) expect(range(kept, at)).toEqual(range([...x.keys()], at));
    expect(kept).toEqual([...new Set(kept)].sort((a, b) => a - b));
    expect([kept[0], kept.at(-1)]).toEqual([0, x.length - 1]);
    expect(kept.length).toBeLessThanOrEqual(2 * buckets + 4);
  });
  fc.assert(property, { seed: 9, numRuns: 150 });
});

test("a stretch of missing values stays a gap", () => {
  const x = Float64Array.from({ length: 10_000 }, (_, row) => row);
  const y = x.map((row) => (row > 4000 && row < 4300 ? Number.NaN : Math.sin(row)));
  expect(thin(x, [y], 100).some((row) => Number.isNaN(y[row]))).toBe(true);
});

test("an extent passes over what cannot be drawn", () => {
  expect(
    extent([
      [3, Number.NaN, -Infinity],
      [Infinity, -2, 0],
    ]),
  ).toEqual([-2, 3]);
  expect(extent([[3, 0.5, -2, 0]], 0)).toEqual([0.5, 3]);
});
