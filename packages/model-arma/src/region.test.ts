import { modulus, polynomialRoots, seededRandom } from "@kalmar/numerics";
import { describe, expect, test } from "vitest";
import { factorOf } from "./orders.ts";
import { polynomialOf } from "./polynomials.ts";
import { regionOf } from "./region.ts";

const cases = ["ar", "ma"].flatMap((stem) =>
  [[1], [1, 2, 3, 4], [12], [2, 4], [1, 3], [1, 12, 13]].map((lags) => [stem, lags]),
);

describe.each(cases)("%s with the lags %j", (stem, lags) => {
  const factor = factorOf(stem, lags, 1);
  const { constrain, unconstrain, names } = regionOf(factor);
  const random = seededRandom(7);
  const draws = Array.from({ length: 40 }, () => constrain(lags.map(() => 1.5 * random.normal())));

  test("any numbers give roots outside the unit circle", () => {
    for (const values of draws) {
      const roots = polynomialRoots(
        polynomialOf(factor, Object.fromEntries(names.map((name, i) => [name, values[i]]))),
      );
      expect(Math.min(...roots.map(modulus))).toBeGreaterThan(1);
    }
  });

  test("unconstrain finds coordinates of the same values", () => {
    for (const values of draws) expect(constrain(unconstrain(values))).toEqual(values.map((x) => expect.closeTo(x, 6)));
  });

  test("values outside the region have no coordinates", () => {
    expect(unconstrain(lags.map((_, i) => (i === lags.length - 1 ? 1.01 : 0)))).toBeUndefined();
  });
});
