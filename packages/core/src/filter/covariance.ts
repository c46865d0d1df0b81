// The Kalman filter in plain loops: the definition that the kernel is checked against, and its fallback.
import type { Moments, SparseSystem } from "@kalmar/kernel";
import { type Law, type Recursion, rowsOf } from "./form.ts";
import type { Reading } from "./reading.ts";

/** The covariance form. It allocates nothing after it is made. */
export class CovarianceForm implements Recursion, Moments {
  /** The mean of each side, one after another. */
  readonly mean: Float64Array;
  /** P − P₀. */
  readonly covariance: Float64Array;
  /** M = P z, for the reading that was last projected. */
  readonly link: Float64Array;
  private readonly system: SparseSystem;
  private readonly work: Float64Array;

  constructor(system: SparseSystem, start: Moments, sides: number) {
    const n = system.size;
    const store = new Float64Array(n * (2 * n + sides + 1));
    this.system = system;
    this.covariance = store.subarray(0, n * n);
    this.work = store.subarray(n * n, 2 * n * n);
    this.link = store.subarray(2 * n * n, 2 * n * n + n);
    this.mean = store.subarray(2 * n * n + n);
    this.mean.set(start.mean);
    this.covariance.set(start.covariance);
  }

  project(reading: Reading): void {
    const { mean, covariance, link } = this;
    const { observation: z, shift, expected } = reading;
    const n = link.length;
    let magnitude = 0;
    for (let i = 0; i < n; i++) link[i] = shift[i];
    for (let side = 0; side < expected.length; side++) expected[side] = 0;
    for (let i = 0; i < n; i++) {
      if (z[i] === 0) continue;
      for (let j = 0; j < n; j++) link[j] += z[i] * covariance[i * n + j];
      for (let side = 0; side < expected.length; side++) expected[side] += z[i] * mean[side * n + i];
      magnitude += z[i] * z[i] * Math.abs(covariance[i * n + i]);
    }
    let variance = 0;
    for (let i = 0; i < n; i++) variance += z[i] * link[i];
    reading.signalVariance = variance;
    reading.magnitude = magnitude;
  }

  /** x ← x + M v / F and P ← P − M Mᵀ / F. */
  update(reading: Reading): void {
    const { mean, covariance, link } = this;
    const { sides, expected } = reading;
    const n = link.length;
    const precision = 1 / (reading.signalVariance + reading.noise);
    for (let i = 0; i < n; i++) {
      const gain = link[i] * precision;
      if (gain === 0) continue;
      for (let side = 0; side < sides.length; side++) mean[side * n + i] += gain * (sides[side] - expected[side]);
      for (let j = 0; j < n; j++) covariance[i * n + j] -= gain * link[j];
    }
  }

  /** x ← x + K v and P ← P − K Mᵀ − M Kᵀ + K F Kᵀ. */
  absorb(reading: Reading, gain: readonly number[]): void {
    const { mean, covariance, link } = this;
    const { sides, expected } = reading;
    const n = link.length;
    const variance = reading.signalVariance + reading.noise;
    for (let i = 0; i < n; i++) {
      for (let side = 0; side < sides.length; side++) mean[side * n + i] += gain[i] * (sides[side] - expected[side]);
      const across = gain[i] * variance - link[i];
      for (let j = 0; j < n; j++) covariance[i * n + j] += across * gain[j] - gain[i] * link[j];
    }
  }

  /** x ← Φ x + c and P ← Φ P Φᵀ + Q, over the terms that are not zero. */
  predict(): void {
    const { mean, covariance, work } = this;
    const { size: n, transition, noise, input } = this.system;
    for (let at = 0; at < mean.length; at += n) {
      for (let i = 0; i < n; i++) work[i] = 0;
      for (let t = 0; t < transition.length; t++)
        work[transition[t].row] += transition[t].value * mean[at + transition[t].column];
      for (let i = 0; i < n; i++) mean[at + i] = work[i];
    }
    for (let t = 0; t < input.length; t++) mean[input[t].column] += input[t].value;

    for (let i = 0; i < n * n; i++) work[i] = 0;
    for (let t = 0; t < transition.length; t++) {
      const { row, column, value } = transition[t];
      for (let j = 0; j < n; j++) work[row * n + j] += value * covariance[column * n + j];
    }
    for (let i = 0; i < n * n; i++) covariance[i] = 0;
    for (let t = 0; t < transition.length; t++) {
      const { row, column, value } = transition[t];
      for (let j = row; j < n; j++) covariance[row * n + j] += value * work[j * n + column];
    }
    for (let t = 0; t < noise.length; t++) covariance[noise[t].row * n + noise[t].column] += noise[t].value;
    for (let i = 1; i < n; i++) for (let j = 0; j < i; j++) covariance[i * n + j] = covariance[j * n + i];
  }

  law(): Law {
    const n = this.system.size;
    const covariance = rowsOf(this.covariance, n);
    for (let i = 1; i < n; i++) for (let j = 0; j < i; j++) covariance[i][j] = covariance[j][i];
    return { mean: covariance.map((_, i) => this.mean[i]), covariance };
  }
}
