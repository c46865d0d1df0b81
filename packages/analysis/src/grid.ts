import {
  channelOf,
  contextOf,
  KalmarError,
  type Series,
  sampling,
  showTime,
  timelineOf,
  withColumns,
} from "@kalmar/core";

/** A series laid on its grid. */
export interface Gridded {
  readonly step: number;
  /** Each row's place on the grid. */
  readonly places: Int32Array;
  /** For each channel, a value at each grid point: `NaN` where it is missing or has no row. Read-only. */
  readonly columns: readonly Float64Array[];
}

const WAY_OUT = "or leave the times out (--time none) to take the rows as equally spaced";

/** Lays a series on its grid, or refuses it. `what` needs the grid, and `instead` suits uneven times. */
export function onGrid(series: Series, what: string, instead = "Fit a continuous model such as car(1)"): Gridded {
  const { grid, repeatedRow } = sampling(series);
  if (!grid) {
    throw new KalmarError("off-grid", `${what} needs times on a regular grid. ${instead}, ${WAY_OUT}.`);
  }
  if (repeatedRow !== undefined) {
    const repeated = showTime(series, series.time[repeatedRow]);
    throw new KalmarError(
      "repeated-time",
      `${what} needs distinct times, but ${repeated} is repeated. Merge those rows, ${WAY_OUT}.`,
    );
  }
  const timeline = timelineOf(series, contextOf(series), what);
  const places = timeline.places ?? new Int32Array(series.time.length).map((_, k) => k);
  return { step: grid.step, places, columns: channelColumns(timeline) };
}

/** A column of the grid at the series' own rows. */
export function atRows(column: Float64Array, places: Int32Array): Float64Array {
  const out = new Float64Array(places.length);
  for (let k = 0; k < out.length; k++) out[k] = column[places[k]];
  return out;
}

/** Each channel's values, row by row. Read-only. */
export function channelColumns({ values, channels }: Series): Float64Array[] {
  return channels.map((_, c) => channelOf(values, c, channels.length));
}

/** The series with one new column for each channel. It has no error bars unless `changes` gives them. */
export function withChannels(series: Series, columns: readonly Float64Array[], changes: Partial<Series> = {}): Series {
  const values = new Float64Array(columns.length * columns[0].length);
  columns.forEach((column, c) => {
    for (let k = 0; k < column.length; k++) values[k * columns.length + c] = column[k];
  });
  return withColumns(series, { errors: undefined, ...changes, values });
}

/** Each channel with each later one. */
export function channelPairs(count: number): [number, number][] {
  const pairs: [number, number][] = [];
  for (let c = 0; c < count; c++) for (let other = c + 1; other < count; other++) pairs.push([c, other]);
  return pairs;
}

/** Refuses a channel that has fewer than `needed` values for `what`. */
export function checkEnough(label: string, available: number, needed: number, what: string): void {
  if (available >= needed) return;
  throw new KalmarError(
    "too-few-observations",
    `${label} has ${available} observation${available === 1 ? "" : "s"}; ${what} needs at least ${needed}.`,
  );
}
