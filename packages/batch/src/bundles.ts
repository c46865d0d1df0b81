import { type Column, checkOptions, KalmarError, quote, type SeriesInput, series } from "@kalmar/core";
import type { Task } from "./job.ts";

/** One series of a batch, or why there is none. The groups of `splitTable` are such entries. */
export type BatchEntry<Id = string> =
  | {
      readonly id: Id;
      readonly series: SeriesInput;
      /** The model's input columns over the steps of the forecast. */
      readonly future?: Readonly<Record<string, Column>>;
    }
  | { readonly id: Id; readonly error: KalmarError };

/** Consecutive entries: the tasks of one job, and a place for each entry's result. */
export interface Bundle<Id> {
  /** One for each task, with those that failed before they could be sent in between. */
  readonly places: { readonly id: Id; readonly error?: KalmarError }[];
  readonly tasks: Task[];
}

const MOST_SERIES = 64;
const MOST_VALUES = 16_384;
/** A job holds at most one in this many of the series before it, so the last jobs never keep the others waiting long. */
const GROWTH = 64;

function taskOf(entry: BatchEntry<unknown>): Task {
  checkOptions("batch entry", entry, ["id", "series", "future", "error"]);
  if ("error" in entry) throw entry.error;
  const checked = series(entry.series);
  if (entry.future === undefined) return { series: checked };
  const columns = Object.entries(entry.future).map(([name, values]) => [name, series({ values }).values]);
  return { series: checked, future: Object.fromEntries(columns) };
}

/** Refuses anything that `for await` cannot go through. */
export function checkEntries(entries: unknown): void {
  if (typeof entries === "object" && entries && (Symbol.iterator in entries || Symbol.asyncIterator in entries)) return;
  throw new KalmarError("bad-option", `batch takes a list or an iterator of { id, series }; got ${quote(entries)}.`);
}

/** Cuts entries into jobs. The cuts depend on the entries alone, so that a second run makes the same jobs. */
export async function* bundles<Id>(
  entries: Iterable<BatchEntry<Id>> | AsyncIterable<BatchEntry<Id>>,
): AsyncGenerator<Bundle<Id>> {
  let bundle: Bundle<Id> = { places: [], tasks: [] };
  let [before, values] = [0, 0];
  for await (const entry of entries) {
    try {
      const task = taskOf(entry);
      bundle.tasks.push(task);
      bundle.places.push({ id: entry.id });
      values += task.series.values.length;
    } catch (error) {
      if (!(error instanceof Error)) throw error;
      const fault = error instanceof KalmarError ? error : new KalmarError("bad-series", error.message);
      bundle.places.push({ id: entry?.id, error: fault });
    }
    if (values < MOST_VALUES && bundle.places.length < Math.min(MOST_SERIES, Math.floor(before / GROWTH))) continue;
    yield bundle;
    before += bundle.places.length;
    [bundle, values] = [{ places: [], tasks: [] }, 0];
  }
  if (bundle.places.length > 0) yield bundle;
}
