// The state's law as a program's variables hold it: each side's mean, and then the spread. A vector is padded to an
// even length, and row i of a symmetric matrix runs from the pair of columns that has its diagonal entry.
import type { Job } from "./job.ts";
import { type Moments, type SparseSystem, sideCount } from "./system.ts";

/** F, and Φ P z twice over, at the stationary start. */
function writeLowRankStart(system: SparseSystem, into: Float64Array, at: number): void {
  const { size, transition, observation, shift, observationNoise } = system;
  const carried = at + 2;
  // P z stands for a moment in the place of the second copy.
  const link = carried + size + (size % 2);
  for (let t = 0; t < shift.length; t++) into[link + shift[t].column] += shift[t].value;
  let variance = 0;
  for (let t = 0; t < observation.length; t++) variance += observation[t].value * into[link + observation[t].column];
  for (let t = 0; t < observationNoise.length; t++) variance += observationNoise[t].value;
  for (let t = 0; t < transition.length; t++) {
    into[carried + transition[t].row] += transition[t].value * into[link + transition[t].column];
  }
  for (let i = 0; i < size; i++) into[link + i] = into[carried + i];
  into[at] = into[at + 1] = variance;
}

/** Writes a job's start over zeros, from the place `from` on. */
export function writeStart({ task: { system, data, start }, lowRank }: Job, into: Float64Array, from: number): void {
  const { size } = system;
  const { mean, covariance } = start;
  const padded = size + (size % 2);
  let at = from;
  for (let side = 0; side < sideCount(data); side++, at += padded) {
    if (side * size < mean.length) for (let i = 0; i < size; i++) into[at + i] = mean[side * size + i];
  }
  if (lowRank) writeLowRankStart(system, into, at);
  for (let i = 0; i < size && covariance.length > 0; i++, at += size % 2) {
    for (let j = i & ~1; j < size; j++) into[at++] = covariance[i * size + j];
  }
}

/** The vector and the symmetric matrix at these places. */
export function readMoments(heap: Float64Array, vectorAt: number, matrixAt: number, size: number): Moments {
  const covariance = new Float64Array(size * size);
  for (let i = 0, at = matrixAt; i < size; i++, at += size % 2) {
    at += i % 2;
    for (let j = i; j < size; j++) covariance[i * size + j] = covariance[j * size + i] = heap[at++];
  }
  return { mean: heap.slice(vectorAt, vectorAt + size), covariance };
}
