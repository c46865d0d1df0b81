// The times at which a result is wanted.
import { indices } from "@kalmar/numerics";
import { checkWhole, quote } from "../checks.ts";
import { KalmarError } from "../error.ts";
import { checkLimit, LIMITS } from "../limits.ts";
import type { Context } from "../model/definition.ts";
import type { Calendar } from "../series/calendar.ts";
import {
  type Column,
  checkTimes,
  readSeries,
  readTimes,
  type Series,
  type Times,
  withColumns,
} from "../series/series.ts";

/** A number of steps, or given times, with the model's inputs there. */
export interface Horizon {
  /** Steps of the grid, or of the mean gap off a grid. */
  readonly steps?: number;
  readonly at?: Times;
  /** One entry for each of those times. */
  readonly inputs?: Readonly<Record<string, Column>>;
}

/** Rows with no values, in order of time. */
export interface Request {
  readonly rows: Series;
  /** The times in the caller's order, and for each its row. */
  readonly time: Float64Array;
  readonly order: readonly number[];
}

/** What is known of the times before a request. */
export interface Clock {
  readonly context?: Context;
  readonly calendar?: Calendar;
}

function timesOf(
  { steps, at, inputs }: Horizon,
  { context, calendar }: Clock,
  from: number,
  skip: number,
): [Float64Array, Calendar?] {
  if (at === undefined) {
    const given = steps ?? Object.values(inputs ?? {})[0]?.length;
    if (given === undefined) throw new KalmarError("bad-option", "Say where: give steps, or the times as at.");
    const count = checkWhole("The number of steps", given, 1, LIMITS.horizon);
    return [Float64Array.from({ length: count }, (_, k) => from + (k + skip) * (context?.step ?? 1)), calendar];
  }
  if (steps !== undefined) throw new KalmarError("bad-option", "Give steps or at, not both.");
  if (typeof at !== "object" || at === null)
    throw new KalmarError("bad-option", `at must be a list of times; got ${quote(at)}.`);
  if ("length" in at) checkLimit("The number of times", at.length, LIMITS.horizon);
  const [time, used] = readTimes(at, calendar);
  if (time.length === 0) throw new KalmarError("bad-option", "at must have at least one time.");
  if (used && context && !calendar)
    throw new KalmarError("bad-option", "The series has numeric times, so at must be numbers, not dates.");
  checkTimes(time);
  return [time, used];
}

/** The rows of a horizon, whose steps are `skip`, `skip` + 1, … beyond the time `from`. */
export function requestOf(
  horizon: Horizon,
  clock: Clock,
  channels: readonly string[],
  from: number,
  skip = 1,
): Request {
  const [time, calendar] = timesOf(horizon, clock, from, skip);
  for (const [name, column] of Object.entries(horizon.inputs ?? {})) {
    if (column?.length === time.length) continue;
    throw new KalmarError(
      "missing-input",
      `The input ${quote(name)} has ${column?.length ?? 0} values, but there are ${time.length} times.`,
    );
  }
  // Each row's value is its own number, which shows where sorting has put it.
  const sorted = readSeries({ time, values: indices(time.length), inputs: horizon.inputs });
  const order = indices(time.length);
  sorted.values.forEach((asked, row) => {
    order[asked] = row;
  });
  const values = new Float64Array(time.length * channels.length).fill(Number.NaN);
  return { rows: withColumns(sorted, { values, channels, calendar }), time, order };
}
