import type { SparseSystem } from "@kalmar/kernel";
import {
  applyMatrix,
  dot,
  filled,
  multiply,
  type ReadonlyRows,
  type Rows,
  transpose,
  triangularise,
} from "@kalmar/numerics";
import { factorOf, whenChanged } from "./dynamics.ts";
import type { Law, Recursion } from "./form.ts";
import type { Reading } from "./reading.ts";

/** Φ, and a factor G of the state noise. */
export interface FactoredDynamics {
  readonly transition: ReadonlyRows;
  readonly factor: ReadonlyRows;
}

/** The rows padded with zeros to at least `width` columns. */
export function widened(rows: ReadonlyRows, width: number): Rows {
  return rows.map((row) => row.concat(filled(Math.max(0, width - row.length))));
}

/** Adds wᵀL to `row` from `at` on, for a lower triangular L. Zeros of either cost nothing. */
export function addTimesLower(row: number[], at: number, weights: readonly number[], lower: ReadonlyRows): void {
  for (let k = 0; k < weights.length; k++) {
    const weight = weights[k];
    const source = lower[k];
    if (weight !== 0) for (let j = 0; j <= k; j++) row[at + j] += weight * source[j];
  }
}

/** The square-root covariance form: it carries a lower triangular S with P = S Sᵀ, and never forms P. */
export class SquareRootForm implements Recursion {
  /** The mean of each side, and S. Rows beyond the states' are passengers, which are updated but not predicted. */
  means: Rows;
  factor: Rows;
  readonly dynamics: () => FactoredDynamics;
  private readonly system: SparseSystem;
  /** Sᵀz, for the reading that was last projected. */
  private seen: number[] = [];

  constructor(system: SparseSystem, means: Rows, factor: ReadonlyRows, dynamics?: FactoredDynamics) {
    this.system = system;
    this.means = means;
    this.factor = widened(factor, system.size);
    this.restore();
    this.dynamics = dynamics
      ? () => dynamics
      : whenChanged(system, (transition, noise) => ({ transition, factor: factorOf(noise) }));
  }

  /** Makes S triangular again. Only passengers keep columns beyond the states' number. */
  private restore(): void {
    const n = this.system.size;
    triangularise(this.factor, n);
    if (this.factor.length === n) for (const row of this.factor) row.length = n;
  }

  project(reading: Reading): void {
    const z = reading.observation;
    const seen = filled(z.length);
    reading.magnitude = 0;
    for (let i = 0; i < z.length; i++) {
      if (z[i] === 0) continue;
      const row = this.factor[i];
      for (let j = 0; j <= i; j++) seen[j] += z[i] * row[j];
      reading.magnitude += z[i] * z[i] * dot(row, row);
    }
    this.seen = seen;
    reading.signalVariance = dot(seen, seen);
    this.means.forEach((mean, side) => {
      reading.expected[side] = dot(z, mean);
    });
  }

  private correct({ sides, expected }: Reading, gain: readonly number[], divisor: number): void {
    this.means.forEach((mean, side) => {
      const step = (sides[side] - expected[side]) / divisor;
      for (let i = 0; i < mean.length; i++) mean[i] += gain[i] * step;
    });
  }

  /** Rotates [√r, zᵀS; 0, S] into [√F, 0; M / √F, S′]. Going from the last column keeps S′ triangular. */
  update(reading: Reading): void {
    const { factor, seen } = this;
    const gain = filled(factor.length);
    let root = Math.sqrt(reading.noise);
    for (let j = seen.length - 1; j >= 0; j--) {
      // What exact readings leave of a variance shrinks from row to row, until its square would underflow.
      if (Math.abs(seen[j]) < 1e-290) continue;
      const square = root * root + seen[j] * seen[j];
      const length = square > 1e-290 ? Math.sqrt(square) : Math.hypot(root, seen[j]);
      const cosine = root / length;
      const sine = seen[j] / length;
      root = length;
      for (let i = j; i < factor.length; i++) {
        const entry = factor[i][j];
        factor[i][j] = cosine * entry - sine * gain[i];
        gain[i] = cosine * gain[i] + sine * entry;
      }
    }
    this.correct(reading, gain, root);
  }

  /** S ← [(I − K zᵀ) S, K √r]. */
  absorb(reading: Reading, gain: readonly number[]): void {
    this.factor.forEach((row, i) => {
      for (let j = 0; j < this.seen.length; j++) row[j] -= gain[i] * this.seen[j];
      row.push(gain[i] * Math.sqrt(reading.noise));
    });
    this.restore();
    this.correct(reading, gain, 1);
  }

  /** S ← [Φ S, G], made triangular. `passengers` are rows over those same columns, and have mean zero. */
  predict(passengers: Rows = []): void {
    const { size: n, input } = this.system;
    const { transition, factor } = this.dynamics();
    const moved: Rows = [];
    for (let i = 0; i < n; i++) {
      const row = filled(n);
      addTimesLower(row, 0, transition[i], this.factor);
      for (const entry of factor[i]) row.push(entry);
      moved.push(row);
    }
    this.factor = moved.concat(passengers);
    this.restore();
    this.means = this.means.map((mean) => applyMatrix(transition, mean).concat(filled(passengers.length)));
    for (const { column, value } of input) this.means[0][column] += value;
  }

  law(): Law {
    const own = this.factor.slice(0, this.system.size);
    return { mean: this.means[0].slice(0, own.length), covariance: multiply(own, transpose(own)) };
  }
}
