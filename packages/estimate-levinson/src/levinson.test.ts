import { indices, seededRandom, solveLinear } from "@kalmar/numerics";
import { describe, expect, test } from "vitest";
import { levinson } from "./levinson.ts";

describe("levinson", () => {
  test("finds nothing beyond the first lag of an AR(1)", () => {
    expect(levinson([1, 0.5, 0.25], 2)).toEqual({
      coefficients: [[], [0.5], [0.5, 0]],
      variances: [1, 0.75, 0.75],
      partialCorrelations: [0.5, 0],
    });
  });

  test("solves the Toeplitz system of every order", () => {
    const random = seededRandom(1);
    const weights = indices(9).map(() => random.normal());
    const C = indices(13).map((lag) => weights.reduce((total, w, i) => total + w * (weights[i + lag] ?? 0), 0));
    const { coefficients, variances } = levinson(C, 12);
    for (let order = 1; order <= 12; order++) {
      const toeplitz = indices(order).map((i) => indices(order).map((j) => C[Math.abs(i - j)]));
      const dense = solveLinear(
        toeplitz,
        indices(order).map((i) => [C[i + 1]]),
      ).solution.flat();
      expect(coefficients[order]).toEqual(dense.map((x) => expect.closeTo(x, 10)));
      expect(variances[order]).toBeCloseTo(
        dense.reduce((rest, a, i) => rest - a * C[i + 1], C[0]),
        10,
      );
    }
  });

  test.each([
    [[1, 0.5], 2, /needs a list of 3/],
    [null, 1, /needs a list of 2/],
    [[1, 0.9, -0.9], 2, /not positive definite at lag 2/],
    [[0, 0], 1, /not positive definite at lag 0/],
    [[1, Number.NaN], 1, /lag 1 must be a finite number/],
    [[1, 0.5], 0.5, /whole number/],
  ])("refuses %j at order %d", (autocovariance, order, message) => {
    expect(() => levinson(autocovariance, order)).toThrow(message);
  });
});
