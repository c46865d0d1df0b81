// The rows through which a filter steps.
import { own, quote } from "../checks.ts";
import { KalmarError } from "../error.ts";
import { checkLimit, LIMITS } from "../limits.ts";
import type { Context } from "../model/definition.ts";
import type { Step } from "../model/state-space.ts";
import { toIsoStrings } from "./calendar.ts";
import { GRID_TOLERANCE, sampling } from "./sampling.ts";
import type { Series } from "./series.ts";

/** Where earlier rows left off. */
export interface Anchor {
  readonly time: number;
  readonly rows: number;
  readonly inputs: Readonly<Record<string, number>>;
}

/** A series with a row for each step of the model. After an anchor, the first row is the anchor's, with no value. */
export interface Timeline extends Series {
  /** The index of its first row among all the rows that the model has seen. */
  readonly firstIndex: number;
  /** The place here of each row of the series, unless they are the same. */
  readonly places?: Int32Array;
}

/** A time as a message should show it. */
export function showTime({ calendar }: Pick<Series, "calendar">, time: number): string {
  return calendar ? toIsoStrings(calendar, [time])[0] : String(time);
}

/** The number of grid steps between two times, for the discrete part `name`. */
export function stepsBetween(
  rows: Pick<Series, "calendar">,
  before: number,
  after: number,
  { step }: Context,
  name: string,
): number {
  const steps = Math.round((after - before) / step);
  if (after === before) {
    throw new KalmarError(
      "repeated-time",
      `The time ${showTime(rows, after)} occurs twice, but ${name} takes one row for each step. ` +
        "Merge those rows, or use a continuous model with noise(), such as car(1) + noise().",
    );
  }
  if (steps > 0 && Math.abs((after - before) / step - steps) <= GRID_TOLERANCE) return steps;
  throw new KalmarError(
    "off-grid",
    `The time ${showTime(rows, after)} is not on the grid of ${name}, whose step is ${Number(step.toPrecision(10))}. ` +
      "A continuous model, such as car(p) or carma(p, q), takes any times.",
  );
}

/** Each row's place on the grid, or `undefined` when the rows already are the grid. */
function checkedPlaces(rows: Series, context: Context, name: string, anchor?: Anchor): Int32Array | undefined {
  if (!context.onGrid) {
    throw new KalmarError(
      "off-grid",
      `${name} is a discrete model, but the times do not lie on a regular grid. ` +
        "Use a continuous one: car(p) or carma(p, q), or level(), smoothTrend() and periodic(period).",
    );
  }
  const { time } = rows;
  const { grid, repeatedRow } = sampling(rows);
  if (!anchor && repeatedRow === undefined && grid?.points === time.length && grid.step === context.step)
    return undefined;
  const places = new Int32Array(time.length);
  let place = anchor ? stepsBetween(rows, anchor.time, time[0], context, name) : 0;
  for (let k = 0; k < time.length; k++) {
    if (k > 0) place += stepsBetween(rows, time[k - 1], time[k], context, name);
    checkLimit("The number of steps", place, LIMITS.rows);
    places[k] = place;
  }
  return places;
}

function scatter(column: Float64Array, places: Int32Array, count: number, width: number): Float64Array {
  const out = new Float64Array(count * width).fill(Number.NaN);
  for (let k = 0; k < places.length; k++)
    for (let c = 0; c < width; c++) out[places[k] * width + c] = column[k * width + c];
  return out;
}

/** The rows as a model steps through them. `discrete` names a part that needs a row at every point of the grid. */
export function timelineOf(rows: Series, context: Context, discrete?: string, anchor?: Anchor): Timeline {
  const after = (): Int32Array | undefined => anchor && Int32Array.from(rows.time, (_, k) => k + 1);
  const places = discrete === undefined ? after() : checkedPlaces(rows, context, discrete, anchor);
  if (!places) return { ...rows, firstIndex: 0 };

  const count = places[places.length - 1] + 1;
  const spread = (column: Float64Array, width = 1): Float64Array => scatter(column, places, count, width);
  const time = spread(rows.time);
  if (anchor) time[0] = anchor.time;
  for (let k = 0, known = 0; k < places.length; known = places[k++]) {
    const step = (time[places[k]] - time[known]) / (places[k] - known);
    for (let i = known + 1; i < places[k]; i++) time[i] = time[known] + (i - known) * step;
  }
  const inputs = [...new Set([...Object.keys(rows.inputs), ...Object.keys(anchor?.inputs ?? {})])].map((name) => {
    const column = spread(own(rows.inputs, name) ?? new Float64Array(places.length).fill(Number.NaN));
    if (anchor) column[0] = own(anchor.inputs, name) ?? Number.NaN;
    return [name, column];
  });
  const width = rows.channels.length;
  return {
    ...rows,
    time,
    values: spread(rows.values, width),
    errors: rows.errors && spread(rows.errors, width),
    inputs: Object.fromEntries(inputs),
    missing: rows.missing + (count - places.length) * width,
    firstIndex: anchor ? anchor.rows - 1 : 0,
    places,
  };
}

/** The gap, if all are equal to within the rounding of the times. */
export function commonGap(time: Float64Array): number | undefined {
  const gap = (time[time.length - 1] - time[0]) / (time.length - 1);
  const allowed = Math.min(
    1e-11 * gap,
    4 * Number.EPSILON * Math.max(Math.abs(time[0]), Math.abs(time[time.length - 1])),
  );
  for (let k = 1; k < time.length; k++) if (!(Math.abs(time[k] - time[k - 1] - gap) <= allowed)) return undefined;
  return time.length > 1 ? gap : undefined;
}

/** The error for an input that a model reads and the data lack. */
export function missingInput(name: string, rows: Pick<Series, "calendar">, time: number): KalmarError {
  return new KalmarError(
    "missing-input",
    `The model needs the input ${quote(name)} at time ${showTime(rows, time)}, but it is not given.`,
  );
}

/** One `Step` that moves along a timeline. */
export class Cursor implements Step {
  index = 0;
  time = 0.5;
  dt = 0.5;
  private row = 0;
  private readonly rows: Timeline;

  constructor(rows: Timeline) {
    this.rows = rows;
  }

  /** Goes to a row, with `dt` the gap to the next (1) or since the last (−1). That is 0 where there is none. */
  at(row: number, direction: 1 | -1): this {
    const { time, firstIndex } = this.rows;
    const other = row + direction;
    this.row = row;
    this.index = firstIndex + row;
    this.time = time[row];
    this.dt = other >= 0 && other < time.length ? Math.abs(time[other] - time[row]) : 0;
    return this;
  }

  readonly input = (name: string): number => {
    const value = own(this.rows.inputs, name)?.[this.row] ?? Number.NaN;
    if (Number.isNaN(value)) throw missingInput(name, this.rows, this.time);
    return value;
  };
}

/** A column of the series as one of its timeline, with `NaN` in the rows between. */
export function onTimeline({ places, time }: Timeline, column: Float64Array): Float64Array {
  return places ? scatter(column, places, time.length, column.length / places.length) : column;
}
