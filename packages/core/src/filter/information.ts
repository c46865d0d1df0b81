import type { SparseSystem } from "@kalmar/kernel";
import {
  addMatrices,
  applyMatrix,
  cholesky,
  choleskyInverse,
  congruence,
  dot,
  filled,
  identity,
  multiply,
  type ReadonlyRows,
  type Rows,
  submatrix,
  transpose,
  zeros,
} from "@kalmar/numerics";
import { KalmarError } from "../error.ts";
import type { Diffuse } from "./diffuse.ts";
import { factorOf, safeInverse, whenChanged } from "./dynamics.ts";
import { denseOf, type Law, type Recursion } from "./form.ts";
import type { Reading } from "./reading.ts";

/** The error of an information form that needs an inverse which does not exist. */
export function noInverse(what: string): KalmarError {
  return new KalmarError(
    "singular",
    `An information form needs the inverse of ${what}, which is singular here. Use the form "square-root" or "covariance".`,
  );
}

/** The noise of a reading, which an information form divides by. */
export function positiveNoise({ noise }: Reading): number {
  if (noise > 0) return noise;
  throw noInverse("observationNoise");
}

/** A matrix over some states, as one over all of them with zeros for the rest. */
export function embedded(part: ReadonlyRows, states: readonly number[], size: number): Rows {
  const out = zeros(size);
  for (let i = 0; i < states.length; i++)
    for (let j = 0; j < states.length; j++) out[states[i]][states[j]] = part[i][j];
  return out;
}

/** The inverse of a covariance or an information over the given states. */
function inverseOver(a: ReadonlyRows, states: readonly number[], what: string): Rows {
  const lower = cholesky(submatrix(a, states));
  if (!lower || lower.some((row, i) => row[i] ** 2 < 1e-14 * a[states[i]][states[i]])) throw noInverse(what);
  return embedded(choleskyInverse(lower), states, a.length);
}

/** The information form: it carries Y = P⁻¹ and Y x. A start with no information is simply Y = 0. */
export class InformationForm implements Recursion {
  private information: Rows;
  private weighted: number[];
  private known?: Law;
  private readonly system: SparseSystem;
  private readonly diffuse: Diffuse;
  private readonly dynamics: () => { transition: Rows; noise: Rows; factor: Rows; inverse?: Rows };

  constructor(system: SparseSystem, { mean, covariance }: Law, diffuse: Diffuse) {
    this.system = system;
    this.diffuse = diffuse;
    this.information = inverseOver(covariance, diffuse.spanningStates(), "the initial covariance");
    this.weighted = applyMatrix(this.information, mean);
    this.dynamics = whenChanged(system, (transition, noise) => ({
      transition,
      noise,
      factor: factorOf(noise),
      inverse: safeInverse(transition, diffuse.active ? 1e7 : 100),
    }));
  }

  law(): Law {
    if (!this.known) {
      const covariance = inverseOver(this.information, this.diffuse.spanningStates(), "the information matrix");
      this.known = { mean: applyMatrix(covariance, this.weighted), covariance };
    }
    return this.known;
  }

  project(reading: Reading): void {
    const { mean, covariance } = this.law();
    reading.expected[0] = dot(mean, reading.observation);
    reading.magnitude = reading.signalVariance = dot(applyMatrix(covariance, reading.observation), reading.observation);
  }

  /** Y ← Y + z zᵀ / r, and Y x gains z y / r. */
  update(reading: Reading): void {
    const [z, noise] = [reading.observation, positiveNoise(reading)];
    this.information = this.information.map((row, i) => row.map((x, j) => x + (z[i] * z[j]) / noise));
    this.weighted = this.weighted.map((x, i) => x + (z[i] * reading.sides[0]) / noise);
    this.known = undefined;
  }

  absorb(reading: Reading): void {
    this.update(reading);
  }

  predict(): void {
    const { size, input } = this.system;
    const { transition, noise, factor, inverse } = this.dynamics();
    if (inverse) {
      // With M = Φ⁻ᵀ Y Φ⁻¹: Y ← M − M G (I + Gᵀ M G)⁻¹ Gᵀ M, which needs neither Y⁻¹ nor Q⁻¹.
      const back = transpose(inverse);
      const moved = congruence(back, this.information);
      const carried = applyMatrix(back, this.weighted);
      const across = transpose(factor);
      const inner = addMatrices(identity(across.length), congruence(across, moved));
      const middle = congruence(
        factor,
        inverseOver(
          inner,
          inner.map((_, i) => i),
          "the information matrix",
        ),
      );
      const lost = applyMatrix(multiply(moved, middle), carried);
      this.information = addMatrices(moved, congruence(moved, middle), -1);
      this.weighted = carried.map((x, i) => x - lost[i]);
    } else {
      if (this.diffuse.active) throw noInverse("the transition");
      const { mean, covariance } = this.law();
      const predicted = addMatrices(congruence(transition, covariance), noise);
      this.information = inverseOver(
        predicted,
        this.diffuse.spanningStates(),
        "the transition or of the predicted covariance",
      );
      this.weighted = applyMatrix(this.information, applyMatrix(transition, mean));
    }
    const push = input.length > 0 ? applyMatrix(this.information, denseOf(input, 1, size)[0]) : filled(size);
    this.weighted = this.weighted.map((x, i) => x + push[i]);
    this.known = undefined;
  }
}
