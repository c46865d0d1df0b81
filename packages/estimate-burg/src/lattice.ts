import { type LevinsonResult, raiseOrder } from "@kalmar/estimate-levinson";

/** Σ v², Σ w² and Σ v w over the pairs of a forward error v and the backward error w one step before it. */
export interface ErrorSums {
  forward: number;
  backward: number;
  cross: number;
}

/** The stretches of a column that have no gap. */
export function unbrokenRuns(column: Float64Array): Float64Array[] {
  const runs: Float64Array[] = [];
  for (let t = 0, start = 0; t <= column.length; t++) {
    if (t < column.length && !Number.isNaN(column[t])) continue;
    if (t > start) runs.push(column.subarray(start, t));
    start = t + 1;
  }
  return runs;
}

/**
 * Takes one run's errors to order m with the partial correlation k, and in the same sweep adds up the pairs of the
 * next order. v[t] is the error in predicting y[t] from the m values before it, and w[t] from the m values after it.
 */
function advance(v: Float64Array, w: Float64Array, m: number, k: number, sums: ErrorSums): void {
  if (v.length <= m + 1) return;
  let forward = 0;
  let backward = 0;
  let cross = 0;
  let before = w[0] - k * v[m];
  w[0] = before;
  for (let t = m + 1; t < v.length; t++) {
    // v ← v − k w,  w ← w − k v
    const ahead = v[t] - k * w[t - m];
    const behind = w[t - m] - k * v[t];
    v[t] = ahead;
    w[t - m] = behind;
    forward += ahead * ahead;
    backward += before * before;
    cross += ahead * before;
    before = behind;
  }
  sums.forward += forward;
  sums.backward += backward;
  sums.cross += cross;
}

/**
 * The lattice recursion up to `order`, with each partial correlation made from the prediction errors by `rule`.
 * Sums run over all the runs, so no pair reaches across a gap.
 */
export function lattice(
  runs: readonly Float64Array[],
  order: number,
  rule: (sums: ErrorSums) => number,
): LevinsonResult {
  const errors = runs.map((run) => [run.slice(), run.slice()]);
  let squares = 0;
  let count = 0;
  for (const run of runs) {
    for (let t = 0; t < run.length; t++) squares += run[t] * run[t];
    count += run.length;
  }
  return raiseOrder(squares / count, order, (coefficients) => {
    const sums: ErrorSums = { forward: 0, backward: 0, cross: 0 };
    for (const [v, w] of errors) advance(v, w, coefficients.length, coefficients.at(-1) ?? 0, sums);
    // Errors at the level of rounding have no correlation to estimate.
    return sums.forward + sums.backward > 1e-26 * squares ? rule(sums) : Number.NaN;
  });
}
