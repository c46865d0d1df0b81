import type { SparseSystem } from "@kalmar/kernel";
import {
  applyMatrix,
  cholesky,
  dot,
  filled,
  forwardSubstitute,
  identity,
  multiply,
  type ReadonlyRows,
  type Rows,
  submatrix,
  transpose,
  triangularise,
  zeros,
} from "@kalmar/numerics";
import type { Diffuse } from "./diffuse.ts";
import { factorOf, safeInverse, whenChanged } from "./dynamics.ts";
import { denseOf, type Law, type Recursion } from "./form.ts";
import { embedded, noInverse, positiveNoise } from "./information.ts";
import type { Reading } from "./reading.ts";
import { addTimesLower, type FactoredDynamics, widened } from "./square-root.ts";

/** The dynamics with (Φ⁻¹G)ᵀ stacked on Φ⁻ᵀ, where that inverse is sound. */
export interface InvertedDynamics extends FactoredDynamics {
  readonly back?: ReadonlyRows;
}

/** L⁻ᵀ for a lower triangular L. */
function inverseTransposed(lower: ReadonlyRows, what: string): Rows {
  if (lower.some((row, i) => !(Math.abs(row[i]) > 1e-14 * Math.sqrt(dot(row, row))))) throw noInverse(what);
  return identity(lower.length).map((unit) => forwardSubstitute(lower, unit));
}

/** An Rᵀ for a start with this covariance, which has no information on the diffuse states. */
export function informationRoot(covariance: ReadonlyRows, diffuse: Diffuse): Rows {
  const states = diffuse.spanningStates();
  const lower = cholesky(submatrix(covariance, states));
  if (!lower) throw noInverse("the initial covariance");
  return embedded(inverseTransposed(lower, "the initial covariance"), states, covariance.length);
}

/**
 * The square-root information form. It carries the equations R x = b + noise of unit variance, stored as Rᵀ, which is
 * lower triangular, above bᵀ. A start with no information is R = 0.
 */
export class SquareRootInformationForm implements Recursion {
  private array: Rows = [];
  private readonly system: SparseSystem;
  private readonly diffuse: Diffuse;
  private readonly dynamics: () => InvertedDynamics;

  /** `root` is any Rᵀ of the start. */
  constructor(
    system: SparseSystem,
    mean: readonly number[],
    root: Rows,
    diffuse: Diffuse,
    dynamics?: InvertedDynamics,
  ) {
    this.system = system;
    this.diffuse = diffuse;
    this.adopt(root, mean);
    const made = whenChanged(system, (transition, noise): InvertedDynamics => {
      const [factor, inverse] = [factorOf(noise), safeInverse(transition, diffuse.active ? 1e12 : 1e4)];
      return { transition, factor, back: inverse && [...transpose(multiply(inverse, factor)), ...transpose(inverse)] };
    });
    this.dynamics = dynamics ? () => dynamics : made;
  }

  /** Starts again from any Rᵀ, and a mean. */
  private adopt(root: Rows, mean: readonly number[]): void {
    this.array = triangularise([...root, multiply([mean], root)[0]], root.length);
  }

  /** The array over states that leave no direction unknown, which makes its triangle invertible. */
  private reduced(): { states?: number[]; lower: Rows; side: number[] } {
    const n = this.system.size;
    if (!this.diffuse.active) return { lower: this.array.slice(0, n), side: this.array[n] };
    const states = this.diffuse.spanningStates();
    const rows = triangularise(
      [...states, n].map((i) => this.array[i].slice()),
      states.length,
    );
    const square = rows.map((row) => row.slice(0, states.length));
    return { states, lower: square.slice(0, -1), side: square[states.length] };
  }

  project(reading: Reading): void {
    const { states, lower, side } = this.reduced();
    const solved = forwardSubstitute(lower, states ? states.map((i) => reading.observation[i]) : reading.observation);
    reading.expected[0] = dot(solved, side);
    reading.magnitude = reading.signalVariance = dot(solved, solved);
  }

  /** Appends the equation zᵀx / √r = y / √r. */
  update(reading: Reading): void {
    const n = this.system.size;
    const root = Math.sqrt(positiveNoise(reading));
    for (let i = 0; i <= n; i++) this.array[i].push((i < n ? reading.observation[i] : reading.sides[0]) / root);
    for (const row of triangularise(this.array, n)) row.pop();
  }

  absorb(reading: Reading): void {
    this.update(reading);
  }

  predict(): void {
    const { size: n, input } = this.system;
    const { transition, factor, back } = this.dynamics();
    if (back) {
      // x = Φ⁻¹(x′ − G w) turns the equations into ones for (−w, x′), to which those of w itself are added.
      const q = back.length - n;
      const rows = zeros(q + n + 1, q + n);
      for (let i = 0; i < q; i++) rows[i][i] = 1;
      back.forEach((weights, i) => {
        addTimesLower(rows[i], q, weights, this.array);
      });
      for (let j = 0; j < n; j++) rows[q + n][q + j] = this.array[n][j];
      this.array = triangularise(rows, q + n)
        .slice(q)
        .map((row) => row.slice(q));
    } else {
      if (this.diffuse.active) throw noInverse("the transition");
      const root = inverseTransposed(this.array.slice(0, n), "the information matrix");
      const moved = multiply(transition, root);
      const lower = triangularise(
        widened(
          moved.map((row, i) => row.concat(factor[i])),
          n,
        ),
      ).map((row) => row.slice(0, n));
      this.adopt(
        inverseTransposed(lower, "the transition or of the predicted covariance"),
        applyMatrix(moved, this.array[n]),
      );
    }
    if (input.length === 0) return;
    const [push] = multiply(denseOf(input, 1, n), this.array.slice(0, n));
    this.array[n] = this.array[n].map((x, j) => x + push[j]);
  }

  law(): Law {
    const n = this.system.size;
    const { states = this.array.slice(0, n).map((_, i) => i), lower, side } = this.reduced();
    const root = inverseTransposed(lower, "the information matrix");
    const mean = filled(n);
    states.forEach((state, i) => {
      mean[state] = dot(root[i], side);
    });
    return { mean, covariance: embedded(multiply(root, transpose(root)), states, n) };
  }
}
