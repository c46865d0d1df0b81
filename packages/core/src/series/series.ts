import { checkOptions, quote } from "../checks.ts";
import { KalmarError } from "../error.ts";
import { type Calendar, findCalendar, type Instants, toInstants, toIsoStrings, toNumbers } from "./calendar.ts";
import { checkErrors, checkLength, countMissing, fault, inOrder, interleave, isList, toFloats } from "./columns.ts";
import { countingTimes } from "./sampling.ts";

/** A column of numbers, in which `NaN`, `null` and `undefined` are missing. */
export type Column = ArrayLike<number | null | undefined>;

/** One column; or several channels, as named columns or as one array for each row. */
export type Columns = Column | Readonly<Record<string, Column>> | readonly Column[];

/** Times: numbers, or dates as `Date`s, ISO strings or instants. */
export type Times = ArrayLike<number> | readonly (Date | string)[] | Instants;

/** The columns of a series. */
export interface SeriesColumns {
  /** 1, 2, … when left out. */
  readonly time?: Times;
  readonly values: Columns;
  /** Standard deviations of known measurement error, in the layout of `values`. */
  readonly errors?: Columns;
  /** Named columns for regressions, controls and time-varying matrices. */
  readonly inputs?: Readonly<Record<string, Column>>;
}

/** What every call that takes a series accepts. */
export type SeriesInput = Series | SeriesColumns | Column | readonly Column[];

/** A checked series, sorted by time. Treat its arrays as read-only. */
export interface Series {
  readonly time: Float64Array;
  /** Row by row: channel c of row k is at k · channels.length + c. Missing values are `NaN`. */
  readonly values: Float64Array;
  /** Standard deviations, laid out as `values`. */
  readonly errors?: Float64Array;
  readonly inputs: Readonly<Record<string, Float64Array>>;
  /** The names of the value columns; `["value"]` for an unnamed one. */
  readonly channels: readonly string[];
  /** The number of missing values. */
  readonly missing: number;
  /** Present when the times came as dates. */
  readonly calendar?: Calendar;
}

/** The times of a result: ISO strings, with the unit that rates and variances refer to, when dates came in. */
export interface TimeAxis {
  readonly time: Float64Array | string[];
  readonly timeUnit?: Calendar["unit"];
}

const checked = new WeakSet<object>();
const KEYS = ["time", "values", "errors", "inputs", "channels", "missing", "calendar"];

/** Times as numbers. Dates count on `calendar`, or on the one found for them when there is none. */
export function readTimes(given: Times, calendar?: Calendar, borrow = false): [Float64Array, Calendar | undefined] {
  const bulk = typeof given === "object" && given !== null && "epochMilliseconds" in given;
  if (!bulk && !(isList(given) && (typeof given[0] === "string" || given[0] instanceof Date))) {
    return [toFloats("time", given, borrow), calendar];
  }
  const instants = bulk ? given : toInstants(given);
  const used = calendar ?? findCalendar(instants);
  return [toNumbers(used, instants), used];
}

/** Refuses a missing or infinite time. */
export function checkTimes(time: Float64Array): void {
  const bad = time.findIndex((t) => !Number.isFinite(t));
  if (bad >= 0)
    throw fault(`Time ${bad + 1} is ${Number.isNaN(time[bad]) ? "missing" : time[bad]}; every row needs one.`);
}

/** The given rows of a series, which must keep it in order of time. */
export function selectRows(data: Series, rows: ArrayLike<number>): Series {
  const pick = (column: Float64Array, width = 1): Float64Array => {
    const out = new Float64Array(rows.length * width);
    for (let k = 0; k < rows.length; k++)
      for (let c = 0; c < width; c++) out[k * width + c] = column[rows[k] * width + c];
    return out;
  };
  const width = data.channels.length;
  return withColumns(data, {
    time: pick(data.time),
    values: pick(data.values, width),
    errors: data.errors && pick(data.errors, width),
    inputs: Object.fromEntries(Object.entries(data.inputs).map(([name, column]) => [name, pick(column)])),
  });
}

/** A series with some of its columns replaced by ones that are already in the checked layout. */
export function withColumns(data: Series, changes: Partial<Omit<Series, "missing">>): Series {
  const merged = { ...data, ...changes };
  const out = { ...merged, missing: countMissing("values", merged.values, merged.channels.length) };
  checked.add(out);
  return out;
}

/** How `readSeries` treats raw input. */
export interface ReadOptions {
  /** Use the caller's typed arrays in place, for a call that keeps no reference to them. */
  readonly borrow?: boolean;
  /** Count dates on this calendar. */
  readonly calendar?: Calendar;
}

/** `series`, with the choices that only Kalmar's own calls need. */
export function readSeries(input: SeriesInput, { borrow = false, calendar: wanted }: ReadOptions = {}): Series {
  if (typeof input !== "object" || input === null) {
    throw fault(`A series is an array of values or { time, values }; got ${quote(input)}.`);
  }
  const columns = (isList(input) ? { values: input } : input) as SeriesColumns & Partial<Series>;
  const recount = wanted && columns.calendar && JSON.stringify(wanted) !== JSON.stringify(columns.calendar);
  if (checked.has(input) && !recount) return input as Series;
  checkOptions("series", columns, KEYS);

  const [values, names] = interleave("values", columns.values, borrow);
  // A copy of a checked series, as from another thread, has its channels already interleaved.
  const channels = names.length === 1 && Array.isArray(columns.channels) ? [...columns.channels] : names;
  if (values.length === 0)
    throw new KalmarError("too-few-observations", "The series is empty: it has no observations.");
  const rows = values.length / channels.length;
  const errors = columns.errors == null ? undefined : interleave("errors", columns.errors, borrow, channels)[0];
  if (errors) checkErrors(errors, values, channels.length);

  const given = recount && columns.calendar ? toIsoStrings(columns.calendar, columns.time ?? []) : columns.time;
  const [time, calendar] =
    given == null ? [countingTimes(rows, borrow)] : readTimes(given, wanted ?? columns.calendar, borrow);
  checkLength("time", time.length, rows);
  const inputs = Object.fromEntries(
    Object.entries(columns.inputs ?? {}).map(([name, raw]) => {
      const column = toFloats(`Input ${quote(name)}`, raw, borrow);
      checkLength(`Input ${quote(name)}`, column.length, rows);
      countMissing(`Input ${quote(name)}`, column, 1);
      return [name, column];
    }),
  );
  const data = withColumns({ time, values, errors, inputs, channels, calendar, missing: 0 }, {});
  if (given == null || inOrder(time)) return data;
  checkTimes(time);
  const order = Uint32Array.from(time, (_, k) => k).sort((a, b) => time[a] - time[b] || a - b);
  return selectRows(data, order);
}

/**
 * Checks a series, copies it and sorts it by time.
 *
 * @example
 * series({ time: [0, 1.5, 4], values: [2.1, null, 1.7] }).missing // 1
 */
export function series(input: SeriesInput): Series {
  return readSeries(input);
}

/** One channel of a series' values, or of any array in their layout. */
export function channelOf(values: Float64Array, channel: number, channels: number): Float64Array {
  if (channels === 1) return values;
  return Float64Array.from({ length: values.length / channels }, (_, k) => values[k * channels + channel]);
}

/** Numeric times as a result shows them. */
export function timeAxis(time: Float64Array, calendar: Calendar | undefined): TimeAxis {
  return calendar ? { time: toIsoStrings(calendar, time), timeUnit: calendar.unit } : { time: time.slice() };
}

/** The series with these of its channels, in this order. */
export function selectChannels(data: Series, places: readonly number[]): Series {
  const pick = (columns: Float64Array): Float64Array =>
    Float64Array.from({ length: data.time.length * places.length }, (_, i) => {
      return columns[Math.floor(i / places.length) * data.channels.length + places[i % places.length]];
    });
  const channels = places.map((c) => data.channels[c]);
  return withColumns(data, { values: pick(data.values), errors: data.errors && pick(data.errors), channels });
}

/** What a message calls a channel, at the start of a sentence. */
export function channelLabel(channels: readonly string[], channel: number): string {
  return channels.length > 1 ? `Column ${quote(channels[channel])}` : "The series";
}

/** The mean of a channel's values that are present; 0 if none is. */
export function channelMean({ values, channels }: Series, channel: number): number {
  let total = 0;
  let count = 0;
  for (let k = channel; k < values.length; k += channels.length) {
    if (Number.isNaN(values[k])) continue;
    total += values[k];
    count++;
  }
  return total / count || 0;
}
