import type { Fit, Series } from "@kalmar/core";

/** A named column of numbers, in which `NaN` is missing, or of text. */
export interface Column {
  readonly name: string;
  readonly cells: ArrayLike<number> | readonly string[];
  /** The significant digits that a readable table shows, in all rows or in each. */
  readonly digits?: number | readonly number[];
  /** A fixed number of decimals instead, for numbers of which only the differences matter. */
  readonly decimals?: number;
  /** What a readable table shows for a missing number, in place of `NA`. */
  absent?(row: number): string;
}

/** A part of the readable output: a line of text, or a table. */
export type Block = string | readonly Column[];

/** What a command found, in every form in which it may be put out. */
export interface Outcome {
  /** The library's result, which --json prints. */
  readonly result: unknown;
  /** The series in the result, which --csv prints. */
  columns(): readonly Column[];
  /** The readable output. A blank line parts the blocks. */
  blocks(): readonly Block[];
  readonly warnings?: readonly string[];
  /** What the result was made from. */
  readonly fit?: Fit;
  readonly series?: Series;
}
