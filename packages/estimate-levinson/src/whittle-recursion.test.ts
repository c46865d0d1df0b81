import { addMatrices, indices, multiply, seededRandom, solveLinear, transpose, zeros } from "@kalmar/numerics";
import { describe, expect, test } from "vitest";
import { whittleRecursion } from "./whittle-recursion.ts";

const random = seededRandom(2);
const weights = indices(5).map(() => zeros(3).map((row) => row.map(() => random.normal())));
/** The autocovariances of a vector moving average. */
const C = indices(5).map((lag) =>
  weights.slice(lag).reduce((total, W, i) => addMatrices(total, multiply(W, transpose(weights[i]))), zeros(3)),
);
const near = (list) => list.flat(2).map((x) => expect.closeTo(x, 9));

describe("whittleRecursion", () => {
  test("solves the block Toeplitz system of every order", () => {
    const { coefficients, covariances } = whittleRecursion(C, 4);
    const at = (lag) => (lag >= 0 ? C[lag] : transpose(C[-lag]));
    for (let order = 1; order <= 4; order++) {
      const lags = indices(order);
      const toeplitz = lags.flatMap((a) => indices(3).map((i) => lags.flatMap((b) => at(b - a)[i])));
      const { solution } = solveLinear(
        toeplitz,
        lags.flatMap((a) => transpose(C[a + 1])),
      );
      const dense = lags.map((a) => transpose(solution.slice(3 * a, 3 * a + 3)));
      expect(coefficients[order].flat(2)).toEqual(near(dense));
      const rest = dense.reduce((V, A, a) => addMatrices(V, multiply(A, transpose(C[a + 1])), -1), C[0]);
      expect(covariances[order].flat()).toEqual(near(rest));
    }
  });

  test("stops short where the sequence is no longer positive definite", () => {
    expect(whittleRecursion([C[0], C[0]], 1).covariances).toEqual([C[0]]);
  });
});
