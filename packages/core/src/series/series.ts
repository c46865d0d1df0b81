import { checkOptions, quote } from "../checks.ts";
import { KalmarError } from "../error.ts";
import { checkLimit, LIMITS } from "../limits.ts";
import { type Calendar, findCalendar, type Instants, toInstants, toIsoStrings, toNumbers } from "./calendar.ts";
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

function fault(message: string): KalmarError {
  return new KalmarError("bad-series", message);
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

function toFloats(what: string, column: unknown, borrow: boolean): Float64Array {
  if (!isList(column)) throw fault(`${what} must be an array of numbers; got ${quote(column)}.`);
  checkLimit("The number of rows", column.length, LIMITS.rows);
  if (column instanceof Float64Array) return borrow ? column : column.slice();
  const out = new Float64Array(column.length);
  for (let i = 0; i < out.length; i++) {
    const x = column[i];
    if (typeof x === "number") out[i] = x;
    else if (x === null || x === undefined) out[i] = Number.NaN;
    else throw fault(`${what} has ${quote(x)} in row ${i + 1}; use numbers, with null or NaN for a missing one.`);
  }
  return out;
}

function checkLength(what: string, length: number, rows: number): void {
  if (length !== rows) throw fault(`${what} has ${length} rows, but values has ${rows}.`);
}

/** Any layout of channels as one array, row by row. Named columns follow `order` when it is given. */
function interleave(what: string, given: unknown, borrow: boolean, order?: string[]): [Float64Array, string[]] {
  if (typeof given !== "object" || given === null || (isList(given) && !isList(given[0]))) {
    return [toFloats(what, given, borrow), ["value"]];
  }
  if (isList(given)) {
    const width = (given[0] as ArrayLike<unknown>).length;
    const out = new Float64Array(given.length * width);
    for (let k = 0; k < given.length; k++) {
      const row = toFloats(`Row ${k + 1} of ${what}`, given[k], true);
      if (row.length !== width) throw fault(`Row ${k + 1} of ${what} has ${row.length} entries; row 1 has ${width}.`);
      out.set(row, k * width);
    }
    return [out, Array.from({ length: width }, (_, c) => `value${c + 1}`)];
  }
  if (order) checkOptions(what, given, order);
  const named = new Map(Object.entries(given));
  const names = order ?? [...named.keys()];
  const columns = names.map((name) => toFloats(`${what} column ${quote(name)}`, named.get(name), true));
  const out = new Float64Array((columns[0]?.length ?? 0) * names.length);
  columns.forEach((column, c) => {
    checkLength(`${what} column ${quote(names[c])}`, column.length, columns[0].length);
    for (let k = 0; k < column.length; k++) out[k * names.length + c] = column[k];
  });
  return [out, names];
}

/** Whether every entry is finite, as it is when their sum is. Four sums keep the loop pipelined. */
function allFinite(x: Float64Array): boolean {
  let [a, b, c, d] = [0, 0, 0, 0];
  const whole = x.length & ~3;
  for (let i = 0; i < whole; i += 4) {
    a += x[i];
    b += x[i + 1];
    c += x[i + 2];
    d += x[i + 3];
  }
  for (let i = whole; i < x.length; i++) a += x[i];
  return Number.isFinite(a + b + c + d) || x.every(Number.isFinite);
}

function countMissing(what: string, values: Float64Array, width: number): number {
  if (allFinite(values)) return 0;
  let missing = 0;
  for (let i = 0; i < values.length; i++) {
    if (Number.isNaN(values[i])) missing++;
    else if (!Number.isFinite(values[i])) throw fault(`${what} has ${values[i]} in row ${Math.floor(i / width) + 1}.`);
  }
  return missing;
}

/** Whether every entry is finite and not negative, as it is when every |x| − x is zero. */
function allUsable(x: Float64Array): boolean {
  let [a, b, c, d] = [0, 0, 0, 0];
  const whole = x.length & ~3;
  for (let i = 0; i < whole; i += 4) {
    a += Math.abs(x[i]) - x[i];
    b += Math.abs(x[i + 1]) - x[i + 1];
    c += Math.abs(x[i + 2]) - x[i + 2];
    d += Math.abs(x[i + 3]) - x[i + 3];
  }
  for (let i = whole; i < x.length; i++) a += Math.abs(x[i]) - x[i];
  return a + b + c + d === 0;
}

function checkErrors(errors: Float64Array, values: Float64Array, width: number): void {
  if (errors.length !== values.length) {
    throw fault(`errors has ${errors.length} entries, but values has ${values.length}.`);
  }
  if (allUsable(errors)) return;
  for (let i = 0; i < errors.length; i++) {
    const error = errors[i];
    if ((error >= 0 && error < Infinity) || Number.isNaN(values[i])) continue;
    const found = Number.isNaN(error) ? "missing" : error;
    throw fault(
      `The error in row ${Math.floor(i / width) + 1} is ${found}; each value needs a standard deviation ≥ 0.`,
    );
  }
}

/** Whether the times are in order. They are then all finite too. */
function inOrder(time: Float64Array): boolean {
  let before = time[0];
  for (let i = 1; i < time.length; i++) {
    const now = time[i];
    if (!(now >= before)) return false;
    before = now;
  }
  return Number.isFinite(time[0]) && Number.isFinite(before);
}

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
