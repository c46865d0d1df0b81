// Harvey's form of an ARMA model: its coefficients in the transition's first column, and ones above the diagonal.
import { filled, type ReadonlyRows, stepDown } from "@kalmar/numerics";

/** Rows of working space, which a search would otherwise make anew for every point. */
class Workspace {
  /** The autoregression's coefficients, and the places of those that are not zero, which in a seasonal model are few. */
  readonly phi: Float64Array;
  readonly lags: Int32Array;
  /** Its partial autocorrelations k, each 1 − k², and its coefficients on the way up from them. */
  readonly partials: Float64Array;
  readonly shrinks: Float64Array;
  readonly lower: Float64Array;
  /** The autocovariances of the moving average, of the autoregression with unit noise, and of the first state. */
  readonly driving: Float64Array;
  readonly plain: Float64Array;
  readonly gamma: Float64Array;
  /** The autoregression's impulse response. */
  readonly psi: Float64Array;

  constructor(states: number) {
    const row = (): Float64Array => new Float64Array(states + 1);
    [this.phi, this.partials, this.shrinks, this.lower] = [row(), row(), row(), row()];
    [this.driving, this.gamma, this.psi] = [row(), row(), row()];
    this.lags = new Int32Array(states);
    this.plain = new Float64Array(2 * states + 1);
  }
}

let workspace = new Workspace(32);

/** The step-down recursion in fixed point with 300 binary places. Beside several unit roots, doubles lose every digit. */
function stepDownExactly({ phi, partials, shrinks }: Workspace, order: number): boolean {
  const one = 1n << 300n;
  let a = Array.from(phi.subarray(0, order), (x) => BigInt(Math.round(x * 2 ** 300)));
  for (let k = order - 1; k >= 0; k--) {
    const last = a[k];
    const shrink = one - (last * last) / one;
    if (shrink <= 0n) return false;
    [partials[k], shrinks[k]] = [Number(last) / 2 ** 300, Number(shrink) / 2 ** 300];
    if (last !== 0n) a = a.slice(0, k).map((x, i, lower) => (x * one + last * lower[k - 1 - i]) / shrink);
  }
  return true;
}

/** Sets `partials` and `shrinks`, if the autoregression is stationary. */
function findPartials(work: Workspace, order: number): boolean {
  const { phi, partials, shrinks } = work;
  for (let k = 0; k < order; k++) partials[k] = phi[k];
  if (!stepDown(partials, order)) return false;
  let share = 1;
  for (let k = 0; k < order; k++) {
    shrinks[k] = (1 - partials[k]) * (1 + partials[k]);
    share *= shrinks[k];
  }
  return share > 1e-7 || stepDownExactly(work, order);
}

/** Sets `plain` up to the lag `last`, by running Levinson's recursion from the partials. */
function findPlainCovariances(work: Workspace, order: number, used: number, last: number): void {
  const { phi, lags, partials, shrinks, lower: a, plain } = work;
  let variance = 1;
  for (let k = 0; k < order; k++) variance *= shrinks[k];
  plain[0] = variance = 1 / variance;
  for (let k = 0; k < order; k++) {
    const partial = partials[k];
    let next = partial * variance;
    for (let j = 0; j < k; j++) next += a[j] * plain[k - j];
    plain[k + 1] = next;
    for (let i = 0, j = k - 1; i <= j; i++, j--) {
      const early = a[i];
      const late = a[j];
      a[i] = early - partial * late;
      a[j] = late - partial * early;
    }
    a[k] = partial;
    variance *= shrinks[k];
  }
  for (let k = order; k < last; k++) {
    let next = 0;
    for (let u = used - 1; u >= 0; u--) next += phi[lags[u]] * plain[k - lags[u]];
    plain[k + 1] = next;
  }
}

/**
 * The first column of the stationary covariance of a transition in Harvey's form, in O(n²), from the autocovariances
 * of the first state. `magnitude` is the size of the terms that were summed for its variance.
 */
export function firstColumn(
  transition: ReadonlyRows,
  noise: ReadonlyRows,
): { column: number[]; magnitude: number } | undefined {
  const n = transition.length;
  if (workspace.lags.length < n) workspace = new Workspace(n);
  const { phi, lags, driving, plain, gamma, psi } = workspace;
  let used = 0;
  let reach = 0;
  // The first state is an autoregression driven by a moving average, whose last lag is `reach`.
  for (let i = 0; i < n; i++) {
    phi[i] = transition[i][0];
    if (phi[i] !== 0) lags[used++] = i;
    if (noise[i][i] !== 0) reach = i;
    driving[i] = 0;
  }
  for (let i = 0; i <= reach; i++) {
    const row = noise[i];
    if (row[i] !== 0) for (let j = i; j <= reach; j++) driving[j - i] += row[j];
  }
  const order = used > 0 ? lags[used - 1] + 1 : 0;
  if (!findPartials(workspace, order)) return undefined;
  findPlainCovariances(workspace, order, used, order + reach);

  let magnitude = driving[0] * plain[0];
  for (let h = 0; h <= order; h++) gamma[h] = driving[0] * plain[h];
  for (let k = 1; k <= reach; k++) {
    const weight = driving[k];
    if (weight === 0) continue;
    magnitude += 2 * Math.abs(weight * plain[k]);
    for (let h = 0; h <= order; h++) gamma[h] += weight * (plain[h + k] + plain[h < k ? k - h : h - k]);
  }
  psi[0] = 1;
  for (let k = 1; k <= reach; k++) {
    let next = 0;
    for (let u = 0; u < used && lags[u] < k; u++) next += phi[lags[u]] * psi[k - lags[u] - 1];
    psi[k] = next;
  }
  const column = filled(n);
  for (let k = 0; k < n; k++) {
    const past = phi[k];
    const shock = driving[k];
    if (past !== 0) for (let i = 0; i <= k; i++) column[i] += past * gamma[1 + k - i];
    if (shock !== 0) for (let i = 0; i <= k; i++) column[i] += shock * psi[k - i];
  }
  return { column, magnitude };
}
