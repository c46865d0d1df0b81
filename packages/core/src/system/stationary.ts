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
  zeros,
} from "@kalmar/numerics";
import { KalmarError } from "../error.ts";
import type { Step } from "../model/state-space.ts";
import { Discretisation } from "./discretisation.ts";
import { firstColumn } from "./harvey.ts";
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
    for (let j = from; j <= i; j++) if (row[j] !== 0) return false;
    if (i + 1 < row.length && row[i + 1] !== 1) return false;
    for (let j = i + 2; j < row.length; j++) if (row[j] !== 0) return false;
  }
  return true;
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
  const last = drift[drift.length - 1];
  const alpha = filled(last.length + 1, 1);
  for (let i = 0; i < last.length; i++) alpha[i] = -last[i];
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
