import type { System } from "@kalmar/core";
import { convolve, indices, spreadOver } from "@kalmar/numerics";

/** The model ar(B) y = ma(B) ε, with any differencing multiplied into `ar`. Constant terms come first. */
export interface ArmaForm {
  readonly ar: readonly number[];
  readonly ma: readonly number[];
  /** That of ε. */
  readonly variance: number;
}

/** The polynomials of a system that is one ARMA model in Harvey's form; nothing for any other. */
export function armaForm({ parts }: System): ArmaForm | undefined {
  if (parts.length !== 1) return undefined;
  const [{ dynamics: T, noise: Q, observation: Z, differencing = [1], ...rest }] = parts;
  if (typeof T === "function" || typeof Q === "function" || typeof Z === "function") return undefined;
  if (rest.continuous || rest.control || rest.observationNoise || rest.initial !== "stationary") return undefined;
  const variance = Q[0]?.[0];
  if (!(variance > 0)) return undefined;
  const ma = Q[0].map((entry) => entry / variance);
  const isHarvey = T.every(
    (row, i) =>
      Z[0][i] === +(i === 0) &&
      Math.abs(Q[i][i] - ma[i] * Q[0][i]) <= 1e-12 * Q[i][i] &&
      row.every((entry, j) => j === 0 || entry === +(j === i + 1)),
  );
  if (!isHarvey) return undefined;
  const ar = [1, ...T.map((row) => -row[0])];
  return { ar: convolve(differencing, ar.slice(0, ar.findLastIndex((a) => a !== 0) + 1)), ma, variance };
}

function lagsOf(polynomial: readonly number[]): number[] {
  return indices(polynomial.length).filter((lag) => polynomial[lag] !== 0);
}

/** The points of the grid at which `ar`, applied to the values, needs none that is missing. */
export function usablePoints(values: Float64Array, places: Uint32Array, ar: readonly number[]): Uint32Array {
  const [y, lags] = [spreadOver(places, values), lagsOf(ar)];
  return places.filter((t) => lags.every((lag) => Number.isFinite(y[t - lag])));
}

/** The ε of ar(B) x = ma(B) ε at the given points of the grid, with ε taken as zero at all others. */
export function conditionalErrors(
  { ar, ma }: ArmaForm,
  x: Float64Array,
  places: Uint32Array,
  points: Uint32Array,
): Float64Array {
  const y = spreadOver(places, x);
  const [arLags, maLags] = [lagsOf(ar), lagsOf(ma).slice(1)];
  const past = new Float64Array(y.length + ma.length);
  const errors = new Float64Array(points.length);
  for (let k = 0; k < points.length; k++) {
    const t = points[k];
    let error = 0;
    for (const lag of arLags) error += ar[lag] * y[t - lag];
    for (const lag of maLags) error -= ma[lag] * past[t + ma.length - lag];
    errors[k] = past[t + ma.length] = error;
  }
  return errors;
}
