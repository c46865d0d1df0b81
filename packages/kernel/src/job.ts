import { canCompile } from "./machine.ts";
import { type Shape, shapeOf } from "./shape.ts";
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

/** A task that a program can take. Its numbers are read when it runs. */
export interface Job {
  readonly task: Task;
  readonly shape: Shape;
  /** Whether the gains can settle, because no row differs from another but in its values. */
  readonly invariant: boolean;
  readonly lowRank: boolean;
}

/**
 * What a program gives beside the totals. `"predictions"` records two pairs for each channel: the prediction with its
 * variance, which leaves out any error bar, and the standardised innovation. `"states"` adds the filtered mean and
 * each row of the filtered D.
 */
export type Purpose = "totals" | "predictions" | "states" | "smooth" | "gradient";

/** About the most operations in one step. Beyond it, compiling costs more than it saves. */
const LARGEST_STEP = 24_000;

/**
 * The job for a task, or `undefined` where WebAssembly is forbidden or the state is too large to unroll.
 * `keepCovariance` rules out the Chandrasekhar step, which never forms it.
 */
export function jobFor(task: Task, keepCovariance: boolean): Job | undefined {
  const { system, data, start } = task;
  const { size, channels, transition, noise, input, observation } = system;
  if (size === 0 || !canCompile()) return undefined;
  const shape = shapeOf(system, data);
  const invariant = data.complete && !data.errors && !shape.usesGap && shape.supplied === input.length;
  const lowRank = invariant && !keepCovariance && channels === 1 && noise.length === 0 && start.covariance.length === 0;

  const sides = sideCount(data);
  const perVector = transition.length + observation.length + 2 * size * channels;
  if (perVector * (sides + (lowRank ? 2 : size)) + channels * (sides + channels) ** 2 > LARGEST_STEP) return undefined;
  return { task, shape, invariant, lowRank };
}
