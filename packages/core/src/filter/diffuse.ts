import type { Term } from "@kalmar/kernel";
import { applyMatrix, dot, filled, identity, indices, type ReadonlyRows, type Rows, zeros } from "@kalmar/numerics";
import type { Law } from "./form.ts";

/** A sum this small beside its own terms is rounding, and counts as zero. The test has no unit. */
const ROUNDING = 1e-11;

/** What a diffuse observation does. */
export interface Identification {
  /** F∞ = |Bᵀz|². */
  readonly variance: number;
  /** K = B Bᵀz / F∞, for the states and then any passengers. */
  readonly gain: readonly number[];
  /** Bᵀz, in the first directions. */
  readonly direction: readonly number[];
}

/** The directions in which a state is still unknown: x = known part + B δ, with δ flat. */
export class Diffuse {
  /** B. Rows beyond the states' are passengers, which share δ and which no transition moves. */
  rows: Rows;
  /** The present directions in terms of the first ones, if they are tracked. */
  readonly origin: Rows;
  /** Whether any state is unknown. */
  active = false;
  private readonly size: number;

  constructor(directions: ReadonlyRows, size: number, tracked = false) {
    this.size = size;
    this.rows = directions.map((row) => row.slice());
    this.origin = tracked ? identity(this.count) : [];
    this.review();
  }

  /** The number of directions, whether or not they still reach a state. */
  get count(): number {
    return this.rows[0]?.length ?? 0;
  }

  private review(): void {
    this.active = this.rows.some((_, i) => i < this.size && this.reaches(i));
  }

  /** Whether a state is unknown. */
  reaches(state: number): boolean {
    return this.rows[state]?.some((x) => x !== 0) ?? false;
  }

  /** Bᵀz, or `undefined` when z sees nothing unknown. */
  seenBy(z: ArrayLike<number>): number[] | undefined {
    if (!this.active) return undefined;
    const [seen, bound] = [filled(this.count), filled(this.count)];
    for (let i = 0; i < this.size; i++) {
      if (z[i] === 0) continue;
      const row = this.rows[i];
      for (let j = 0; j < row.length; j++) {
        seen[j] += z[i] * row[j];
        bound[j] += Math.abs(z[i] * row[j]);
      }
    }
    const flushed = seen.map((x, j) => (Math.abs(x) > ROUNDING * bound[j] ? x : 0));
    return flushed.some((x) => x !== 0) ? flushed : undefined;
  }

  /** Takes out the direction that an observation identifies, by a reflection that turns it into one column. */
  identify(seen: readonly number[]): Identification {
    const variance = dot(seen, seen);
    const gain = this.rows.map((row) => dot(row, seen) / variance);
    const direction = applyMatrix(this.origin, seen);
    const pivot = seen.reduce((best, x, j) => (Math.abs(x) > Math.abs(seen[best]) ? j : best), 0);
    const mirror = seen.slice();
    mirror[pivot] += Math.sign(seen[pivot]) * Math.sqrt(variance);
    const weight = 2 / dot(mirror, mirror);
    for (const row of [...this.rows, ...this.origin]) {
      const along = weight * dot(row, mirror);
      for (let j = 0; j < row.length && along !== 0; j++) {
        const rest = row[j] - along * mirror[j];
        row[j] = Math.abs(rest) > ROUNDING * Math.abs(row[j]) ? rest : 0;
      }
      row[pivot] = row[row.length - 1];
      row.pop();
    }
    this.review();
    return { variance, gain, direction };
  }

  /** B ← Φ B. */
  predict(transition: readonly Term[]): void {
    if (!this.active) return;
    const { size, count } = this;
    const [moved, bound] = [zeros(size, count), zeros(size, count)];
    for (const { row, column, value } of transition) {
      const [source, target, sizes] = [this.rows[column], moved[row], bound[row]];
      for (let j = 0; j < count; j++) {
        target[j] += value * source[j];
        sizes[j] += Math.abs(value * source[j]);
      }
    }
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < count; j++) if (!(Math.abs(moved[i][j]) > ROUNDING * bound[i][j])) moved[i][j] = 0;
      this.rows[i] = moved[i];
    }
    this.review();
  }

  /** States that fix the rest up to the unknown directions: all but one pivot for each direction. */
  spanningStates(): number[] {
    const work = this.rows.slice(0, this.size).map((row) => row.slice());
    const rest = new Set(indices(this.size));
    for (let j = 0; j < this.count; j++) {
      const pivot = [...rest].reduce(
        (best, i) => (best < 0 || Math.abs(work[i][j]) > Math.abs(work[best][j]) ? i : best),
        -1,
      );
      if (pivot < 0 || work[pivot][j] === 0) continue;
      rest.delete(pivot);
      for (const i of rest) work[i] = work[i].map((x, k) => x - (work[i][j] / work[pivot][j]) * work[pivot][k]);
    }
    return [...rest];
  }
}

/** The directions of a start in which the listed states are unknown. */
export function unitDirections(size: number, states: readonly number[]): Rows {
  if (states.length === 0) return [];
  const rows = zeros(size, states.length);
  states.forEach((state, j) => {
    rows[state][j] = 1;
  });
  return rows;
}

/** The law with `NaN` for each state that is still unknown. */
export function masked({ mean, covariance }: Law, diffuse: Diffuse): Law {
  if (!diffuse.active) return { mean, covariance };
  const unknown = mean.map((_, i) => diffuse.reaches(i));
  return {
    mean: mean.map((x, i) => (unknown[i] ? Number.NaN : x)),
    covariance: covariance.map((row, i) => row.map((x, j) => (unknown[i] || unknown[j] ? Number.NaN : x))),
  };
}
