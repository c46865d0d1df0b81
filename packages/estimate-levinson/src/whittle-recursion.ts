import {
  addMatrices,
  cholesky,
  choleskySolve,
  congruence,
  multiply,
  type ReadonlyRows,
  type Rows,
  transpose,
} from "@kalmar/numerics";

/** The vector autoregressions of every order that belong to one cross-covariance function. */
export interface WhittleResult {
  /** [order][lag − 1][row][column]: the A of y = Σ Aᵢ Bⁱ y + ε. */
  readonly coefficients: Rows[][];
  /** [order]: the covariance of ε. */
  readonly covariances: Rows[];
}

/** The Cholesky factor of an error covariance, unless some direction has lost all its variance to rounding. */
function definiteFactor(covariance: ReadonlyRows, total: ReadonlyRows): Rows | undefined {
  const factor = cholesky(covariance);
  return factor?.every((row, i) => row[i] ** 2 > 1e-14 * total[i][i]) ? factor : undefined;
}

/**
 * Whittle's recursion, the multivariate form of Levinson's: the vector autoregressions of every order up to `order`.
 * `autocovariance[lag][i][j]` is the covariance of channel i with channel j's value `lag` steps earlier. It stops short
 * at the lag where that sequence is no longer positive definite.
 */
export function whittleRecursion(autocovariance: readonly ReadonlyRows[], order: number): WhittleResult {
  const result: WhittleResult = { coefficients: [], covariances: [] };
  // B and U are the coefficients and covariance of the model that predicts each row from those after it.
  let [A, B]: Rows[][] = [[], []];
  let V = autocovariance[0].map((row) => [...row]);
  let U = V.map((row) => [...row]);
  for (let m = 0; ; m++) {
    const [rootV, rootU] = [V, U].map((covariance) => definiteFactor(covariance, autocovariance[0]));
    if (!rootV || !rootU) return result;
    result.coefficients.push(A);
    result.covariances.push(V);
    if (m === order) return result;

    // W = Cₘ₊₁ − Σ Aᵢ Cₘ₊₁₋ᵢ is the covariance of the forward error with the backward one.
    let W = autocovariance[m + 1];
    for (let i = 0; i < m; i++) W = addMatrices(W, multiply(A[i], autocovariance[m - i]), -1);
    // Aₘ₊₁ = W U⁻¹,  Bₘ₊₁ = Wᵀ V⁻¹
    const lastA = W.map((row) => choleskySolve(rootU, row));
    const lastB = transpose(W).map((row) => choleskySolve(rootV, row));
    const raised = (own: Rows[], last: Rows, other: Rows[]): Rows[] => [
      ...own.map((matrix, i) => addMatrices(matrix, multiply(last, other[m - 1 - i]), -1)),
      last,
    ];
    [A, B] = [raised(A, lastA, B), raised(B, lastB, A)];
    [V, U] = [addMatrices(V, congruence(lastA, U), -1), addMatrices(U, congruence(lastB, V), -1)];
  }
}
