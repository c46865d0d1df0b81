import { canCompile } from "./machine.ts";
import { type Description, describe } from "./shape.ts";
import { type Moments, type Observations, type SparseSystem, sideCount } from "./system.ts";

/** Rows to filter, from a known law. */
export interface Task {
  readonly system: SparseSystem;
  readonly data: Observations;
  /** The predicted law at row `first`. */
  readonly start: Moments;
  readonly first: number;
  readonly end: number;
  /** Sets the value of each term that is supplied by the row. */
  supply(row: number): void;
}

/** A task in the form that a program takes. */
export interface Job {
  readonly task: Task;
  readonly description: Description;
  /** Whether the gains can settle, because no row differs from another but in its values. */
  readonly invariant: boolean;
  readonly lowRank: boolean;
  /** The contents of the variables of the means, and then of the spread. */
  readonly moments: number[];
}

/** About the most operations in one step. Beyond it, compiling costs more than it saves. */
const LARGEST_STEP = 24_000;

/** The places of a symmetric matrix's entries, row by row, in a program's variables; −1 for padding. */
export function upperPlaces(size: number): number[] {
  const places: number[] = [];
  for (let i = 0; i < size; i++)
    for (let j = i & ~1; j < size + (size % 2); j++) places.push(j < size ? i * size + j : -1);
  return places;
}

/** F, and Φ P z twice over, at the stationary start. */
function lowRankStart({ size, transition, observation, shift, observationNoise }: SparseSystem, into: number[]): void {
  const covariance = new Array<number>(size + (size % 2));
  for (let i = 0; i < covariance.length; i++) covariance[i] = 0;
  const carried = covariance.slice();
  for (const { column, value } of shift) covariance[column] += value;
  let variance = 0;
  for (const { column, value } of observation) variance += value * covariance[column];
  for (const { value } of observationNoise) variance += value;
  for (const { row, column, value } of transition) carried[row] += value * covariance[column];
  into.push(variance, variance);
  for (let k = 0; k < 2 * carried.length; k++) into.push(carried[k % carried.length]);
}

/**
 * The job for a task, or `undefined` where WebAssembly is forbidden or the state is too large to unroll.
 * `keepCovariance` rules out the Chandrasekhar step, which never forms it.
 */
export function jobFor(task: Task, keepCovariance: boolean): Job | undefined {
  const { data, start } = task;
  const { size, channels, transition, noise, observation } = task.system;
  if (size === 0 || !canCompile()) return undefined;
  const description = describe(task.system, data);
  const inputs = task.system.input.length;
  const invariant = data.complete && !data.errors && !description.usesGap && description.supplied.length === inputs;
  const lowRank = invariant && !keepCovariance && channels === 1 && noise.length === 0 && start.covariance.length === 0;

  const sides = sideCount(data);
  const perVector = transition.length + observation.length + 2 * size * channels;
  if (perVector * (sides + (lowRank ? 2 : size)) + channels * (sides + channels) ** 2 > LARGEST_STEP) return undefined;

  const moments: number[] = [];
  for (let side = 0; side < sides; side++) {
    for (let i = 0; i < size + (size % 2); i++)
      moments.push(i < size && side * size < start.mean.length ? start.mean[side * size + i] : 0);
  }
  if (lowRank) lowRankStart(task.system, moments);
  else
    for (const place of upperPlaces(size))
      moments.push(place < 0 || place >= start.covariance.length ? 0 : start.covariance[place]);
  return { task, description, invariant, lowRank, moments };
}
