// What a smoother is asked for, and what it gives.
import type { Probe, Totals } from "@kalmar/kernel";
import { dot, type ReadonlyRows, type Rows } from "@kalmar/numerics";
import type { Reading } from "../filter/reading.ts";

/** A part of a channel's signal. With a `projector`, only what that keeps of those states counts. */
export interface Target extends Probe {
  /** Its rows are the projector's columns. */
  readonly projector?: ReadonlyRows;
}

/** What to smooth. */
export interface Wanted {
  readonly targets: readonly Target[];
  readonly states: boolean;
  readonly disturbances: boolean;
}

/** The law, given all the data, of the step from a row to the next. */
export interface SmoothedStep {
  readonly mean: number[];
  readonly covariance: Rows;
  /** The covariance of the next row's state with this one's. */
  readonly lag: Rows;
}

/** The results for every row. */
export class Smoothing {
  /** For each target. */
  readonly means: Float64Array[];
  readonly variances: Float64Array[];
  readonly state: Rows = [];
  readonly covariance: Rows[] = [];
  readonly steps: SmoothedStep[] = [];
  readonly totals: Totals;
  /** The combinations of the first diffuse directions that no row identifies. */
  unidentified: ReadonlyRows = [];

  constructor({ targets }: Wanted, count: number, totals: Totals) {
    this.means = targets.map(() => new Float64Array(count));
    this.variances = targets.map(() => new Float64Array(count));
    this.totals = totals;
  }
}

/** Makes `into` the reading of a target, from that of its whole channel. */
export function aim({ channel, from, to, projector }: Target, readings: readonly Reading[], into: Reading): Reading {
  const { observation, shift } = readings[channel];
  into.observation.fill(0);
  into.shift.fill(0);
  for (let i = from; i < to; i++) {
    into.observation[i] = projector ? dot(projector[i - from], observation.subarray(from, to)) : observation[i];
    into.shift[i] = shift[i];
  }
  return into;
}
