import { identity, type ReadonlyRows, type Rows } from "./matrix.ts";

/** The solution of a square system, with log |det A|. */
export interface LinearSolution {
  readonly solution: Rows;
  readonly logDeterminant: number;
}

/**
 * Solves A X = B by Gaussian elimination with partial pivoting. Gives `undefined` when a pivot is lost to
 * cancellation. It runs inside likelihood evaluations, where ml-matrix's copies would cost more than the solve.
 */
export function solveLinear(a: ReadonlyRows, b: ReadonlyRows): LinearSolution | undefined {
  const size = a.length;
  const work = a.map((row) => row.slice());
  const solution = b.map((row) => row.slice());
  let logDeterminant = 0;
  for (let k = 0; k < size; k++) {
    let pivot = k;
    for (let i = k + 1; i < size; i++) if (Math.abs(work[i][k]) > Math.abs(work[pivot][k])) pivot = i;
    [work[k], work[pivot]] = [work[pivot], work[k]];
    [solution[k], solution[pivot]] = [solution[pivot], solution[k]];
    const top = work[k];
    if (!(Math.abs(top[k]) > 0)) return undefined;
    logDeterminant += Math.log(Math.abs(top[k]));
    for (let i = k + 1; i < size; i++) {
      const row = work[i];
      const factor = row[k] / top[k];
      if (factor === 0) continue;
      for (let j = k + 1; j < size; j++) {
        const rest = row[j] - factor * top[j];
        row[j] = Math.abs(rest) < 4 * Number.EPSILON * Math.abs(row[j]) ? 0 : rest;
      }
      for (let j = 0; j < solution[i].length; j++) solution[i][j] -= factor * solution[k][j];
    }
  }
  for (let i = size - 1; i >= 0; i--) {
    for (let j = 0; j < solution[i].length; j++) {
      let rest = solution[i][j];
      for (let k = i + 1; k < size; k++) rest -= work[i][k] * solution[k][j];
      solution[i][j] = rest / work[i][i];
    }
  }
  return { solution, logDeterminant };
}

/** A⁻¹, or `undefined` for a singular A. */
export function invert(a: ReadonlyRows): Rows | undefined {
  return solveLinear(a, identity(a.length))?.solution;
}
