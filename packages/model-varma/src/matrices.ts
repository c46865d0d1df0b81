import type { DiscreteStateSpace } from "@kalmar/core";
import { congruence, identity, indices, type Rows, scaleMatrix, zeros } from "@kalmar/numerics";

/** y = Σ ar[i − 1] Bⁱ y + ε + Σ ma[i − 1] Bⁱ ε, where ε has this covariance. */
export interface VarmaMatrices {
  readonly ar: readonly Rows[];
  readonly ma: readonly Rows[];
  readonly covariance: Rows;
}

/** The orders and the number of channels. */
export interface VarmaShape {
  readonly p: number;
  readonly q: number;
  readonly channels: number;
}

/** The entries in the order of the parameters: each lag's matrix by rows, then the covariance's lower triangle. */
export function toEntries({ ar, ma, covariance }: VarmaMatrices): number[] {
  return [...ar.flat(2), ...ma.flat(2), ...covariance.flatMap((row, i) => row.slice(0, i + 1))];
}

/** The inverse of `toEntries`. */
export function fromEntries({ p, q, channels: k }: VarmaShape, entries: readonly number[]): VarmaMatrices {
  const rows = indices(k);
  const lags = indices(p + q).map((lag) => rows.map((i) => entries.slice((lag * k + i) * k, (lag * k + i + 1) * k)));
  const below = (i: number, j: number): number => entries[(p + q) * k * k + (i * (i + 1)) / 2 + j];
  const covariance = rows.map((i) => rows.map((j) => below(Math.max(i, j), Math.min(i, j))));
  return { ar: lags.slice(0, p), ma: lags.slice(p), covariance };
}

/** The autoregression that inverts a moving average, and the reverse: every sign changed. */
export function negated(lags: readonly Rows[]): Rows[] {
  return lags.map((matrix) => scaleMatrix(matrix, -1));
}

/**
 * The state space whose first block of states is y itself, and whose block i is what the past adds to y[t + i]:
 * x[t + 1] = [Aᵢ | I] x[t] + [I; M₁; M₂; …] ε.
 */
export function varmaSystem({
  ar,
  ma,
  covariance,
}: VarmaMatrices): DiscreteStateSpace & { transition: Rows; stateNoise: Rows } {
  const k = covariance.length;
  const size = k * Math.max(ar.length, ma.length + 1);
  const transition = zeros(size);
  for (let i = 0; i < size; i++) {
    if (i < k * ar.length) for (let j = 0; j < k; j++) transition[i][j] = ar[Math.floor(i / k)][i % k][j];
    if (i + k < size) transition[i][i + k] = 1;
  }
  const loading = [...identity(k), ...ma.flat(), ...zeros(size - k * (ma.length + 1), k)];
  const observation = zeros(k, size);
  for (let i = 0; i < k; i++) observation[i][i] = 1;
  return { transition, stateNoise: congruence(loading, covariance), observation };
}
