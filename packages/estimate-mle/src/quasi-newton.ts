import type { Budget, Objective } from "@kalmar/core";
import { applyMatrix, diagonal, dot, filled, type Rows } from "@kalmar/numerics";

/** No coordinate moves further in one step. They are of order one. */
const LONGEST_STEP = 1;

/** A stalled search has converged if the model of the curvature expects no more than this. */
const STALLED_GAIN = 1e-3;

/** x + length · direction. */
function stepFrom(x: readonly number[], length: number, direction: readonly number[]): number[] {
  const moved = x.slice();
  for (let i = 0; i < moved.length; i++) moved[i] += length * direction[i];
  return moved;
}

/** BFGS with a line search that steps back from any bad point. It can be paused and taken up again. */
export class QuasiNewton {
  point: readonly number[];
  value: number;
  converged = false;
  finished = false;
  /** What the last step gained, and what the next is expected to. */
  gained = Infinity;
  expected = Infinity;
  private readonly objective: Objective;
  private gradient?: number[];
  /** Where the last step began. */
  private before?: { readonly point: readonly number[]; readonly gradient: readonly number[] };
  private inverse: Rows = [];
  /** Whether `inverse` has learnt nothing since it was measured. */
  private fresh = true;

  constructor(objective: Objective, start: readonly number[], value = objective.value(start)) {
    this.objective = objective;
    this.point = start;
    this.value = value;
    this.finished = start.length === 0 || value === Infinity;
    this.converged = start.length === 0 && value < Infinity;
  }

  /** Starts the inverse Hessian from the curvature along each axis. */
  private measure(gradient: readonly number[]): void {
    const { point, value } = this;
    const inverses = gradient.map((slope, i) => {
      const step = slope > 0 ? -1e-3 : 1e-3;
      const curvature = (2 * (this.objective.value(point.with(i, point[i] + step)) - value - step * slope)) / step ** 2;
      return curvature < Infinity
        ? 1 / Math.max(Math.abs(curvature), Math.abs(slope), 0.1)
        : 1e-4 / (Math.abs(slope) + 1);
    });
    this.inverse = diagonal(inverses);
    this.fresh = true;
  }

  /** A point along `direction` that is enough lower, if there is one. */
  private lineSearch(direction: readonly number[], slope: number): { point: number[]; value: number } | undefined {
    const at = (length: number): { point: number[]; value: number } => {
      const point = stepFrom(this.point, length, direction);
      return { point, value: this.objective.value(point) };
    };
    const longest = LONGEST_STEP / direction.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
    let length = Math.min(1, longest);
    for (let trial = 0; trial < 20 && -slope * length > 1e-15 * Math.abs(this.value); trial++) {
      let found = at(length);
      const fall = this.value - found.value;
      if (!(fall > -1e-4 * slope * length)) {
        // The least of the parabola through what is known, within safe bounds.
        const least = (slope * length) / (2 * (fall + slope * length));
        length *= found.value < Infinity ? Math.max(0.1, Math.min(0.5, least)) : 0.25;
        continue;
      }
      // While the fall is nearly straight, the least lies well beyond.
      while (trial === 0 && this.value - found.value > -0.8 * slope * length && length < longest) {
        length = Math.min(3 * length, longest);
        const further = at(length);
        if (!(further.value < found.value)) break;
        found = further;
      }
      return found;
    }
    return undefined;
  }

  /** H ← (I − s yᵀ / yᵀs) H (I − y sᵀ / yᵀs) + s sᵀ / yᵀs. */
  private learn(s: readonly number[], y: readonly number[]): void {
    const along = dot(s, y);
    const pulled = applyMatrix(this.inverse, y);
    if (!(along > 1e-10 * dot(y, pulled))) return;
    const weight = (1 + dot(y, pulled) / along) / along;
    for (let i = 0; i < s.length; i++) {
      const row = this.inverse[i];
      for (let j = 0; j < row.length; j++) {
        row[j] += weight * s[i] * s[j] - (pulled[i] * s[j] + s[i] * pulled[j]) / along;
      }
    }
    this.fresh = false;
  }

  /** The gradient where the search stands. It is put off until it is needed, since many searches are dropped first. */
  private gradientHere(): number[] {
    if (this.gradient) return this.gradient;
    const { point, before } = this;
    const gradient = this.objective.gradient(point, this.value);
    if (before) this.learn(stepFrom(point, -1, before.point), stepFrom(gradient, -1, before.gradient));
    else this.measure(gradient);
    this.gradient = gradient;
    return gradient;
  }

  private iterate(tolerance: number): void {
    const { objective } = this;
    const gradient = this.gradientHere();
    const direction = filled(gradient.length);
    for (let i = 0; i < direction.length; i++) direction[i] = -dot(this.inverse[i], gradient);
    const slope = dot(direction, gradient);
    this.expected = -slope / 2;
    if (this.expected >= 0 && this.expected < tolerance && (this.fresh || this.gained < 1e3 * tolerance)) {
      this.finished = this.converged = true;
      return;
    }
    const found = slope < 0 ? this.lineSearch(direction, slope) : undefined;
    if (found) {
      this.before = { point: this.point, gradient };
      this.gradient = undefined;
      this.gained = this.value - found.value;
      ({ point: this.point, value: this.value } = found);
      if (this.gained > 1e-2 * tolerance || this.expected < tolerance) return;
    }
    // Stalled: first try a better gradient, then forget the curvature.
    if (this.expected >= 0 && this.expected < 100 * tolerance) this.finished = this.converged = true;
    else if (objective.sharpen?.()) this.gradient = objective.gradient(this.point, this.value);
    else if (!this.fresh && !found) this.measure(gradient);
    else [this.finished, this.converged] = [true, this.expected < STALLED_GAIN];
  }

  /** Takes further steps. */
  advance({ iterations, tolerance, expired }: Omit<Budget, "size">): void {
    for (let k = 0; k < iterations && !this.finished && !expired(); k++) this.iterate(tolerance);
  }
}
