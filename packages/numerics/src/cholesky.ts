import { identity, type ReadonlyRows, type Rows, zeros } from "./matrix.ts";

/** The lower triangular L with L Lᵀ = A, or `undefined` unless A is positive definite. */
export function cholesky(a: ReadonlyRows): Rows | undefined {
  const lower = zeros(a.length);
  for (let i = 0; i < a.length; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = a[i][j];
      for (let k = 0; k < j; k++) rest -= lower[i][k] * lower[j][k];
      if (j < i) lower[i][j] = rest / lower[j][j];
      else if (rest > 0 && rest < Infinity) lower[i][i] = Math.sqrt(rest);
      else return undefined;
    }
  }
  return lower;
}

/** The x with L x = b, for a lower triangular L. */
export function forwardSubstitute(lower: ReadonlyRows, b: ArrayLike<number>): number[] {
  const x: number[] = [];
  for (let i = 0; i < lower.length; i++) {
    let rest = b[i];
    for (let k = 0; k < i; k++) rest -= lower[i][k] * x[k];
    x.push(rest / lower[i][i]);
  }
  return x;
}

/** The x with L Lᵀ x = b. */
export function choleskySolve(lower: ReadonlyRows, b: ArrayLike<number>): number[] {
  const x = forwardSubstitute(lower, b);
  for (let i = lower.length - 1; i >= 0; i--) {
    for (let k = i + 1; k < lower.length; k++) x[i] -= lower[k][i] * x[k];
    x[i] /= lower[i][i];
  }
  return x;
}

/** (L Lᵀ)⁻¹. */
export function choleskyInverse(lower: ReadonlyRows): Rows {
  return identity(lower.length).map((unit) => choleskySolve(lower, unit));
}

/** log det (L Lᵀ). */
export function choleskyLogDeterminant(lower: ReadonlyRows): number {
  return lower.reduce((total, row, i) => total + 2 * Math.log(row[i]), 0);
}

/**
 * A factor G with G Gᵀ = A and as many columns as A has rank, for a positive semi-definite A.
 * Pivots are judged against their own diagonal entry, so the rank does not depend on the units of the variables.
 * Gives `undefined` when A has a negative direction beyond rounding.
 */
export function semidefiniteFactor(a: ReadonlyRows): Rows | undefined {
  const size = a.length;
  const factor: Rows = a.map(() => []);
  const rest = a.map((row, i) => row[i]);
  const open = a.map(() => true);
  const residual = (i: number, j: number): number => {
    let value = a[i][j];
    for (let k = 0; k < factor[j].length; k++) value -= factor[i][k] * factor[j][k];
    return value;
  };
  for (;;) {
    let pivot = -1;
    let share = 8 * size * Number.EPSILON;
    for (let i = 0; i < size; i++) {
      if (open[i] && a[i][i] > 0 && rest[i] > share * a[i][i]) [pivot, share] = [i, rest[i] / a[i][i]];
    }
    if (pivot < 0) break;
    const root = Math.sqrt(rest[pivot]);
    open[pivot] = false;
    const column = a.map((_, i) => (i === pivot ? root : open[i] ? residual(i, pivot) / root : 0));
    for (let i = 0; i < size; i++) {
      factor[i].push(column[i]);
      rest[i] -= column[i] ** 2;
    }
  }
  for (let i = 0; i < size; i++) {
    for (let j = i; j < size && open[i]; j++) {
      const allowed = 1e-8 * Math.sqrt(a[i][i]) * Math.sqrt(a[j][j]);
      if (open[j] && !(Math.abs(residual(i, j)) <= allowed)) return undefined;
    }
  }
  return factor;
}
