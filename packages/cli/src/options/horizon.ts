import {
  type Calendar,
  checkWhole,
  KalmarError,
  LIMITS,
  type Model,
  quote,
  readTimes,
  type Times,
  timeAxis,
} from "@kalmar/core";
import { tableColumn, tableTimes } from "@kalmar/io";
import { indices } from "@kalmar/numerics";
import type { Invocation } from "../command.ts";
import { type FlagValues, misuse, number, text, valued } from "../flag.ts";
import { type FutureTable, readFuture } from "./future.ts";
import type { TableFlags } from "./table.ts";
import { pointsFlag, timesOf } from "./times.ts";

/** The steps of a forecast when no flag says where it goes. */
export const DEFAULT_STEPS = 10;

/** The flags that say where a forecast or a simulation goes. */
export const HORIZON_FLAGS = {
  steps: valued("N", "the number of steps", number),
  at: pointsFlag("TIMES", "these times instead: numbers, ranges such as 0:0.5:10, or ISO dates"),
  future: valued("FILE", "the model's input columns: a row for each step, or rows with their own times", text),
};

/** Where a forecast or a simulation goes, as the library takes it. */
export interface Horizon {
  readonly steps?: number;
  readonly at?: Times;
  readonly inputs?: Record<string, Float64Array>;
}

/** The data that a horizon goes on from. */
export interface Past {
  readonly calendar?: Calendar;
  /** The horizon lies after this time. */
  readonly last: number;
}

/** The columns of --future, in the file's order. */
interface FutureColumns {
  readonly count: number;
  readonly timed?: { readonly column: string; readonly times: Times };
  readonly columns: readonly (readonly [string, Float64Array])[];
  readonly notes: readonly string[];
}

function futureColumns({ table, inputs, time }: FutureTable): FutureColumns {
  const notes = [...table.notes];
  // A column that is absent is left to the library, which may have a model for it and otherwise names it.
  const present = inputs.filter((name) => table.columns.some((column) => column.toLowerCase() === name.toLowerCase()));
  return {
    count: table.rows,
    timed: time.length > 0 ? { column: time[0], times: tableTimes(table, time, notes) } : undefined,
    columns: present.map((name) => [name, tableColumn(table, name, notes)]),
    notes,
  };
}

/** The rows of --future that a horizon asks for, when they have times: those at `at`, or else those after the past. */
export function timedRows(
  { column, times }: { column: string; times: Times },
  { steps, at }: Horizon,
  past?: Past,
): { rows: number[]; at: Times } {
  const fault = (problem: string): KalmarError =>
    new KalmarError(
      "missing-input",
      `Column ${quote(column)} of --future ${problem}. Correct it, or remove it to take the rows as they come.`,
    );
  if (past && "epochMilliseconds" in times !== Boolean(past.calendar)) {
    throw fault(past.calendar ? "has numbers, but the data have dates" : "has dates, but the data have numbers");
  }
  const [own, calendar] = readTimes(times, past?.calendar);
  const shown = (time: number): number | string => timeAxis(Float64Array.of(time), calendar).time[0];
  const rowAt = new Map(Array.from(own, (time, row) => [time, row]));
  const twice = own.find((time, row) => rowAt.get(time) !== row);
  if (twice !== undefined) throw fault(`has ${shown(twice)} twice`);
  if (at) {
    const [wanted] = readTimes(at, calendar);
    const absent = wanted.find((time) => !rowAt.has(time));
    if (absent !== undefined) throw fault(`does not have ${shown(absent)}`);
    return { rows: Array.from(wanted, (time) => rowAt.get(time) as number), at };
  }
  const last = past?.last ?? -Infinity;
  const later = indices(own.length).filter((row) => own[row] > last);
  if (later.length < (steps ?? 1)) {
    const since = last === -Infinity ? "" : ` after the data's last, ${shown(last)}`;
    throw fault(`has ${later.length} times${since}, and needs ${steps ?? 1}`);
  }
  const rows = later.sort((a, b) => own[a] - own[b]).slice(0, steps);
  return {
    rows,
    at: timeAxis(
      Float64Array.from(rows, (row) => own[row]),
      calendar,
    ).time,
  };
}

/** The horizon that the flags ask for. With --future alone it has a step for each row; with no flag there is none. */
export async function readHorizon(
  invocation: Invocation<FlagValues<typeof HORIZON_FLAGS> & TableFlags>,
  model: Model,
  past?: Past,
): Promise<Horizon | undefined> {
  const { steps, at, future } = invocation.flags;
  if (steps !== undefined && at) throw misuse("Give --steps or --at, not both.");
  if (steps !== undefined) checkWhole("--steps", steps, 1, LIMITS.horizon);
  const dated = past ? past.calendar !== undefined : typeof at?.[0] === "string";
  const horizon = at ? { at: timesOf(at, dated) } : steps === undefined ? undefined : { steps };
  if (future === undefined) return horizon;

  const { count, timed, columns } = await readFuture(future, invocation, [model], futureColumns);
  const { rows, ...where } = timed
    ? timedRows(timed, horizon ?? {}, past)
    : { rows: indices(count).slice(0, steps), ...(horizon ?? { steps: count }) };
  const inputs = columns.map(([name, column]) => [name, Float64Array.from(rows, (row) => column[row])]);
  return { ...where, inputs: Object.fromEntries(inputs) };
}
