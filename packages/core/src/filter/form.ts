import type { Term } from "@kalmar/kernel";
import { type Rows, zeros } from "@kalmar/numerics";
import type { Reading } from "./reading.ts";

/** The names of the filter's forms. The condensed ones are the square-root ones in a Hessenberg basis. */
export const FILTER_FORMS = [
  "covariance",
  "information",
  "square-root",
  "square-root-information",
  "condensed",
  "condensed-information",
] as const;

/** A form of the Kalman filter. */
export type FilterForm = (typeof FILTER_FORMS)[number];

/** The finite part of a state's law. */
export interface Law {
  readonly mean: number[];
  readonly covariance: Rows;
}

/** One way to carry the state's law. The filter around it deals with channels, missing values and the diffuse part. */
export interface Recursion {
  /** Sets the reading's `expected`, `signalVariance` and `magnitude`. */
  project(reading: Reading): void;
  /** Takes in the reading that was last projected. */
  update(reading: Reading): void;
  /** The same for a reading that identifies a diffuse direction, whose gain the data's scale does not decide. */
  absorb(reading: Reading, gain: readonly number[]): void;
  /** Steps to the next row, with the system's terms as they stand. */
  predict(): void;
  law(): Law;
}

/** Terms as a dense matrix. A `symmetric` one has only its upper triangle among them. */
export function denseOf(terms: readonly Term[], rows: number, columns: number, symmetric = false): Rows {
  const out = zeros(rows, columns);
  for (const { row, column, value } of terms) {
    out[row][column] += value;
    if (symmetric && row !== column) out[column][row] += value;
  }
  return out;
}

/** A square matrix that is stored row by row, as nested arrays. Zeros where the store is empty. */
export function rowsOf(flat: Float64Array, size: number): Rows {
  const out = zeros(size);
  if (flat.length > 0) for (let i = 0; i < size; i++) for (let j = 0; j < size; j++) out[i][j] = flat[i * size + j];
  return out;
}
