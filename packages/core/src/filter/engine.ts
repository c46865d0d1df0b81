import { emptyTotals, type Moments, type Observations, type SparseSystem, type Totals } from "@kalmar/kernel";
import type { Diffuse, Identification } from "./diffuse.ts";
import type { Recursion } from "./form.ts";
import { type Reading, Row } from "./reading.ts";

/** Hears of each scalar update, after it is made. */
export type Listener = (reading: Reading, channel: number, identification?: Identification) => void;

/** The Kalman filter around any form: channels one at a time, an exact diffuse start, and the likelihood's sums. */
export class Engine<Form extends Recursion = Recursion> {
  readonly form: Form;
  readonly diffuse: Diffuse;
  readonly row: Row;
  readonly totals: Totals;
  /** The values that identified a diffuse direction, and those that the model left no room to differ. */
  diffuseSteps = 0;
  singularSteps = 0;
  listener?: Listener;
  private readonly system: SparseSystem;
  /** A variance below this share of the terms in it is zero. */
  private readonly floor: number;

  constructor(system: SparseSystem, form: Form, diffuse: Diffuse, sides: number, floor = 0) {
    this.system = system;
    this.form = form;
    this.diffuse = diffuse;
    this.floor = floor;
    this.row = new Row(system, sides);
    this.totals = emptyTotals(sides, system.channels);
  }

  /** Takes in a row of the data. */
  observe(data: Observations, row: number): void {
    this.row.load(data, row);
    this.update();
  }

  /** Takes in the row that is loaded. */
  update(): void {
    const { form, totals } = this;
    const { readings } = this.row;
    this.row.decorrelate();
    for (let c = 0; c < readings.length; c++) {
      const reading = readings[c];
      if (!reading.present) continue;
      form.project(reading);
      const variance = reading.signalVariance + reading.noise;
      totals.greatest[c] = Math.max(totals.greatest[c], variance, reading.magnitude);
      const seen = this.diffuse.seenBy(reading.observation);
      if (seen) {
        const identification = this.diffuse.identify(seen);
        form.absorb(reading, identification.gain);
        totals.logDeterminant += Math.log(identification.variance);
        this.diffuseSteps++;
        this.listener?.(reading, c, identification);
        continue;
      }
      totals.least[c] = Math.min(totals.least[c], variance);
      if (!(variance > (reading.noise > 0 ? 0 : this.floor * totals.greatest[c]))) {
        this.singularSteps++;
        continue;
      }
      form.update(reading);
      totals.logDeterminant += Math.log(variance);
      const { sides, expected } = reading;
      for (let i = 0, k = 0; i < sides.length; i++) {
        const weighted = (sides[i] - expected[i]) / variance;
        for (let j = 0; j <= i; j++) totals.products[k++] += weighted * (sides[j] - expected[j]);
      }
      this.listener?.(reading, c);
    }
  }

  /** Steps to the next row. */
  predict(): void {
    this.form.predict();
    this.diffuse.predict(this.system.transition);
  }
}

/**
 * About the factor by which a run in covariance form has magnified rounding: the largest variance that went into any
 * innovation's, over the smallest that came out. It is infinite when a variance was not positive.
 */
export function lossOf({ least, greatest, logDeterminant, products }: Totals, magnitudes: readonly number[]): number {
  let loss = Number.isFinite(logDeterminant + products[0]) ? 1 : Infinity;
  for (let c = 0; c < least.length; c++) {
    const ratio = Math.max(greatest[c], magnitudes[c]) / least[c];
    loss = least[c] > 0 && ratio >= 0 ? Math.max(loss, ratio) : Infinity;
  }
  return loss;
}

/** The share of the largest variance below which a square-root form takes a variance for zero. */
export const SQUARE_ROOT_FLOOR = 1e-29;

/** The loss that a result may have: on the fast form of stationary parts, and in the model's own states. */
export const TOLERATED_LOSS = { shifted: 1e6, own: 1e9 } as const;

/** Raises each channel's greatest variance to the size of the terms that the next update would add up. */
export function noteMagnitudes(
  { observation, size }: SparseSystem,
  { covariance }: Moments,
  { greatest }: Totals,
): void {
  for (const { row, column, value } of observation) {
    greatest[row] = Math.max(greatest[row], value * value * covariance[column * size + column]);
  }
}
