// Harvey's form of an ARMA model: its coefficients in the transition's first column, and ones above the diagonal.
import { filled, type ReadonlyRows, toPartialCorrelations } from "@kalmar/numerics";

/** The partial autocorrelations k of an autoregression, with each 1 − k². */
interface Lattice {
  readonly partials: readonly number[];
  readonly shrinks: readonly number[];
}

/** The step-down recursion in fixed point with 300 binary places. Beside several unit roots, doubles lose every digit. */
function exactLattice(phi: readonly number[]): Lattice | undefined {
  const one = 1n << 300n;
  let a = phi.map((x) => BigInt(Math.round(x * 2 ** 300)));
  const [partials, shrinks] = [filled(a.length), filled(a.length)];
  for (let k = a.length - 1; k >= 0; k--) {
    const last = a[k];
    const shrink = one - (last * last) / one;
    if (shrink <= 0n) return undefined;
    [partials[k], shrinks[k]] = [Number(last) / 2 ** 300, Number(shrink) / 2 ** 300];
    if (last !== 0n) a = a.slice(0, k).map((x, i, lower) => (x * one + last * lower[k - 1 - i]) / shrink);
  }
  return { partials, shrinks };
}

function latticeOf(phi: readonly number[]): Lattice | undefined {
  const partials = toPartialCorrelations(phi);
  if (!partials) return undefined;
  const shrinks = partials.map((partial) => (1 - partial) * (1 + partial));
  return shrinks.reduce((a, b) => a * b) > 1e-7 ? { partials, shrinks } : exactLattice(phi);
}

/** The places of the coefficients that are not zero, which in a seasonal model are few. */
function lagsOf(phi: readonly number[]): number[] {
  const used: number[] = [];
  for (let j = 0; j < phi.length; j++) if (phi[j] !== 0) used.push(j);
  return used;
}

/** γ(0), …, γ(lags) of an autoregression with unit noise, by running Levinson's recursion from its partials. */
function autoregressiveCovariances(phi: readonly number[], lags: number): number[] | undefined {
  const lattice = latticeOf(phi);
  if (!lattice) return undefined;
  const { partials, shrinks } = lattice;
  let variance = 1;
  for (const shrink of shrinks) variance /= shrink;
  const gamma = [variance];
  const a: number[] = [];
  for (let k = 0; k < partials.length; k++) {
    const partial = partials[k];
    let next = partial * variance;
    for (let j = 0; j < k; j++) next += a[j] * gamma[k - j];
    gamma.push(next);
    for (let i = 0, j = k - 1; i <= j && partial !== 0; i++, j--) {
      const early = a[i];
      a[i] -= partial * a[j];
      if (i < j) a[j] -= partial * early;
    }
    a.push(partial);
    variance *= shrinks[k];
  }
  const used = lagsOf(phi);
  for (let k = partials.length; k < lags; k++) {
    let next = 0;
    for (const j of used) next += phi[j] * gamma[k - j];
    gamma.push(next);
  }
  return gamma;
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
  const phi: number[] = [];
  for (let i = 0; i < n; i++) phi.push(transition[i][0]);
  while (phi.length > 0 && phi[phi.length - 1] === 0) phi.pop();
  // The first state is an autoregression driven by a moving average with these autocovariances.
  const driving = filled(n);
  for (let i = 0; i < n; i++) if (noise[i][i] !== 0) for (let j = i; j < n; j++) driving[j - i] += noise[i][j];
  if (phi.length === 0) return { column: driving, magnitude: driving[0] };

  const plain = autoregressiveCovariances(phi, phi.length + n);
  if (!plain) return undefined;
  const gamma = filled(phi.length + 1);
  let magnitude = 0;
  for (let k = 1 - n; k < n; k++) {
    const weight = driving[Math.abs(k)];
    magnitude += Math.abs(weight * plain[Math.abs(k)]);
    if (weight !== 0) for (let h = 0; h < gamma.length; h++) gamma[h] += weight * plain[Math.abs(h - k)];
  }
  const psi = filled(n);
  psi[0] = 1;
  const used = lagsOf(phi);
  for (let k = 1; k < n; k++) for (const j of used) if (j < k) psi[k] += phi[j] * psi[k - j - 1];
  const column = filled(n);
  for (let k = 0; k < n; k++) {
    if (k < phi.length && phi[k] !== 0) for (let i = 0; i <= k; i++) column[i] += phi[k] * gamma[1 + k - i];
    if (driving[k] !== 0) for (let i = 0; i <= k; i++) column[i] += driving[k] * psi[k - i];
  }
  return { column, magnitude };
}
