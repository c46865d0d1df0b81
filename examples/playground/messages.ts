// What the page and its worker say to each other.
import type { ColumnOptions, TableOptions } from "kalmar/io";

/** The fields beside which an error can stand. */
export const FIELDS = ["data", "formula", "steps"] as const;
export type Field = (typeof FIELDS)[number];

/** One analysis, as the form asks for it. */
export interface Job {
  readonly name: string;
  readonly contents: string | Blob;
  readonly reading: TableOptions & ColumnOptions;
  /** Empty, to let Kalmar choose. */
  readonly formula: string;
  readonly log: boolean;
  readonly steps: number;
}

/** What the worker answers: any number of `progress`, then one `finished`. */
export type Answer = { readonly progress: string } | { readonly finished: Finished };

/** A job's end. It may have both a report and an error, when the fit worked and the forecast did not. */
export interface Finished {
  readonly summary?: string;
  readonly notes: readonly string[];
  readonly html?: string;
  readonly csv?: string;
  readonly error?: { readonly field: Field; readonly message: string };
}
