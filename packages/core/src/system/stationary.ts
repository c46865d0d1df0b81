// The stationary covariance: Lyapunov's equation, in discrete and continuous time.
import {
  addMatrices,
  type Complex,
  congruence,
  eigensystem,
  filled,
  infinityNorm,
  modulus,
  multiply,
  polynomialRoots,
  type ReadonlyRows,
  type Rows,
  refineRoots,
  toPartialCorrelations,
  zeros,
} from "@kalmar/numerics";
import { KalmarError } from "../error.ts";
import type { Step } from "../model/state-space.ts";
import { Discretisation } from "./discretisation.ts";
import { matrixAt, type Subsystem } from "./system.ts";

/** The error for a part that has no stationary law to start in. */
export function notStationary({ part, continuous }: Subsystem): KalmarError {
  const cause = continuous
    ? "its drift has a root that does not decay"
    : "its transition has a root on or outside the unit circle";
  const wayOut = part.definition.blocks ? "" : ' Give it initial: "diffuse", or a mean and covariance.';
  return new KalmarError(
    "not-stationary",
    `${part.definition.name} is not stationary at these values: ${cause}.${wayOut}`,
  );
}

/** Whether the matrix has ones above its diagonal and zeros elsewhere, apart from one `free` row or column. */
export function isShift(a: ReadonlyRows, free: "last row" | "first column"): boolean {
  const rows = free === "last row" ? a.length - 1 : a.length;
  const from = free === "last row" ? 0 : 1;
  for (let i = 0; i < rows; i++) {
    const row = a[i];
    for (let j = from; j < row.length; j++) if (row[j] !== (j === i + 1 ? 1 : 0)) return false;
  }
  return true;
}

/** γ(0), …, γ(lags) of an autoregression with unit noise, by running Levinson's recursion from its partials. */
function autoregressiveCovariances(phi: readonly number[], lags: number): number[] | undefined {
  const partials = toPartialCorrelations(phi);
  if (!partials) return undefined;
  let variance = 1;
  for (const partial of partials) variance /= (1 - partial) * (1 + partial);
  const gamma = [variance];
  const a: number[] = [];
  for (let k = 0; k < lags; k++) {
    const partial = k < partials.length ? partials[k] : 0;
    const weights = k < partials.length ? a : phi;
    let next = partial * variance;
    for (let j = 0; j < weights.length; j++) next += weights[j] * gamma[k - j];
    gamma.push(next);
    if (k >= partials.length) continue;
    for (let i = 0, j = k - 1; i <= j && partial !== 0; i++, j--) {
      const early = a[i];
      a[i] -= partial * a[j];
      if (i < j) a[j] -= partial * early;
    }
    a.push(partial);
    variance *= (1 - partial) * (1 + partial);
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
  for (let k = 0; k < n; k++) for (let j = 0; j < phi.length && k + j + 1 < n; j++) psi[k + j + 1] += phi[j] * psi[k];
  const column = filled(n);
  for (let k = 0; k < n; k++) {
    if (k < phi.length && phi[k] !== 0) for (let i = 0; i <= k; i++) column[i] += phi[k] * gamma[1 + k - i];
    if (driving[k] !== 0) for (let i = 0; i <= k; i++) column[i] += driving[k] * psi[k - i];
  }
  return { column, magnitude };
}

/** The P with P = T P Tᵀ + Q, or `undefined` unless T is stable. */
export function discreteLyapunov(transition: ReadonlyRows, noise: ReadonlyRows): Rows | undefined {
  const n = transition.length;
  if (isShift(transition, "first column")) {
    const first = firstColumn(transition, noise)?.column.concat(0);
    if (!first) return undefined;
    const p = zeros(n);
    for (let i = n - 1; i >= 0; i--) {
      for (let j = n - 1; j >= i; j--) {
        const [a, b] = [transition[i][0], transition[j][0]];
        const inner = j + 1 < n ? p[i + 1][j + 1] : 0;
        p[j][i] = p[i][j] = inner + a * b * first[0] + a * first[j + 1] + b * first[i + 1] + noise[i][j];
      }
    }
    return p;
  }
  // P = Σ Tᵏ Q Tᵀᵏ, with the number of terms doubled each time.
  let [power, total] = [transition, noise.map((row) => row.slice())];
  for (let doublings = 0; doublings < 52; doublings++) {
    total = addMatrices(total, congruence(power, total));
    const negligible = infinityNorm(power) < 1e-10;
    if (negligible) return total;
    power = multiply(power, power);
  }
  return undefined;
}

/** The roots of a drift in companion form, pairs first. Nearby roots from an earlier call, if any, speed it up. */
export function companionRoots(drift: ReadonlyRows, nearby?: readonly Complex[]): Complex[] {
  const alpha: number[] = [];
  for (const entry of drift[drift.length - 1]) alpha.push(-entry);
  alpha.push(1);
  return (nearby && refineRoots(alpha, nearby)) ?? polynomialRoots(alpha).sort((a, b) => b.imaginary - a.imaginary);
}

/** Whether every root decays by more than rounding. `floor` is the least that its real part can be known to. */
export function allDecay(roots: readonly Complex[], floor = 0): boolean {
  return roots.every((root) => root.real < -Math.max(floor, 1e-15 * modulus(root)));
}

/** The roots of a drift, or `undefined` unless they all decay. */
export function stableRoots(drift: ReadonlyRows): Complex[] | undefined {
  const companion = isShift(drift, "last row");
  const roots = companion ? companionRoots(drift) : eigensystem(drift).values;
  return allDecay(roots, companion ? 0 : 1e-15 * Math.max(...roots.map(modulus))) ? roots : undefined;
}

/** The stationary covariance of a part, with its matrices as they are at `step`. */
export function stationaryCovariance(subsystem: Subsystem, step: Step): Rows {
  const [dynamics, noise] = [matrixAt(subsystem.dynamics, step), matrixAt(subsystem.noise, step)];
  const found = subsystem.continuous
    ? stableRoots(dynamics) && new Discretisation(dynamics, noise).stationaryCovariance()
    : discreteLyapunov(dynamics, noise);
  if (!found) throw notStationary(subsystem);
  return found;
}
