import { channelLabel, checkIndependent, gridPlaces, KalmarError, type Series, sampling } from "@kalmar/core";

/** A series as the autoregressive estimators read it: one centred column for each channel, one entry a grid point. */
export interface Sample {
  readonly channels: readonly string[];
  /** `NaN` in a gap. Rows at either end that have no value are cut off. */
  readonly columns: readonly Float64Array[];
  /** What was subtracted from each channel. */
  readonly mean: readonly number[];
  /** The number of entries in a column. */
  readonly length: number;
  /** The number of rows that have every channel. */
  readonly complete: number;
  /** The time of the first entry, and the time between entries. */
  readonly origin: number;
  readonly step: number;
}

/** Why no autoregression can be estimated directly from this series, as a clause; nothing when one can. */
export function seriesRefusal(series: Series): string | undefined {
  const { grid, repeatedRow } = sampling(series);
  if (repeatedRow !== undefined) return `it needs distinct times, and row ${repeatedRow + 1} repeats one`;
  if (!grid) return "it needs times on a regular grid";
  if (series.errors?.some((error) => error > 0)) return "it cannot use error bars";
  return undefined;
}

/** The first row that has a value, and the last. */
function observedRows({ values, channels }: Series): [number, number] {
  const present = (x: number): boolean => !Number.isNaN(x);
  const row = (at: number): number => Math.floor(at / channels.length);
  return [row(values.findIndex(present)), row(values.findLastIndex(present))];
}

/** Whether a value or a grid point is missing between the first row that has a value and the last. */
export function hasGaps(series: Series): boolean {
  const { grid } = sampling(series);
  if (series.missing === 0) return grid?.points !== series.time.length;
  const [first, last] = observedRows(series);
  if (first < 0) return false;
  const outside = (series.time.length - (last - first + 1)) * series.channels.length;
  return (
    series.missing > outside ||
    gridPlaces(series.time.subarray(first, last + 1), grid?.step ?? 1).at(-1) !== last - first
  );
}

/** Subtracts `given`, or else the mean, in place. Returns what it subtracted. */
function centre(column: Float64Array, channel: string, given: number | undefined): number {
  const first = column.find((x) => !Number.isNaN(x));
  if (first === undefined) throw new KalmarError("too-few-observations", `${channel} has no observations.`);
  // Summing about the first value keeps the digits of a series with a large offset.
  let total = 0;
  let squares = 0;
  let count = 0;
  for (let t = 0; t < column.length; t++) {
    const x = column[t] - first;
    if (Number.isNaN(x)) continue;
    total += x;
    squares += x * x;
    count++;
  }
  if (count < 2) throw new KalmarError("too-few-observations", `${channel} has only one observation.`);
  if (column.every((x) => x === first || Number.isNaN(x))) {
    throw new KalmarError("degenerate-series", `${channel} is constant, so it has no autoregression to estimate.`);
  }
  if (!(squares > 1e-140 && squares < 1e140)) {
    const size = squares < 1 ? "small" : "large";
    throw new KalmarError("bad-series", `${channel} has values too ${size} for their variance; rescale them.`);
  }
  const [base, rest] = given === undefined ? [first, total / count] : [given, 0];
  for (let t = 0; t < column.length; t++) column[t] = column[t] - base - rest;
  return base + rest;
}

/** The sample of a series that `seriesRefusal` accepts. A channel is centred on its entry of `mean`, or else its own. */
export function readSample(series: Series, mean: readonly (number | undefined)[] = []): Sample {
  const { channels, values } = series;
  const [first, last] = observedRows(series);
  if (first < 0) throw new KalmarError("too-few-observations", "The series has no observations: all are missing.");
  const step = sampling(series).grid?.step ?? 1;
  const places = gridPlaces(series.time.subarray(first, last + 1), step);
  const length = places[places.length - 1] + 1;
  const columns = channels.map((_, c) => {
    const column = new Float64Array(length).fill(Number.NaN);
    for (let k = first; k <= last; k++) column[places[k - first]] = values[k * channels.length + c];
    return column;
  });
  const centres = columns.map((column, c) => centre(column, channelLabel(channels, c), mean[c]));
  const rows = usableRows({ columns, length }, 0);
  if (channels.length > 1 && rows.length > channels.length) {
    const whole = (column: Float64Array): Float64Array => Float64Array.from(rows, (t) => column[t]);
    checkIndependent(rows.length === length ? columns : columns.map(whole), channels);
  }
  return { channels, columns, mean: centres, length, complete: rows.length, origin: series.time[first], step };
}

/** The rows that have every channel, as do the `lags` rows before them. */
export function usableRows({ columns, length }: Pick<Sample, "columns" | "length">, lags: number): Uint32Array {
  const rows = new Uint32Array(length);
  let count = 0;
  for (let t = 0, run = 0; t < length; t++) {
    run++;
    for (let c = 0; c < columns.length; c++) if (Number.isNaN(columns[c][t])) run = 0;
    if (run > lags) rows[count++] = t;
  }
  return rows.subarray(0, count);
}

/** The fewest rows that leave each equation of this order a residual in every channel, with a mean to estimate. */
export function rowsNeeded(order: number, channels: number): number {
  return channels * (order + 1) + 1;
}

/** The error for an order that `available` rows cannot support. `kind` says which rows count. */
export function tooFewRows(order: number, channels: number, available: number, kind = "rows"): KalmarError {
  const model = `An autoregression of order ${order}${channels > 1 ? ` in ${channels} channels` : ""}`;
  return new KalmarError(
    "too-few-observations",
    `${model} needs at least ${rowsNeeded(order, channels)} ${kind}; the series has ${available}. ` +
      `Use ${order > 0 ? "a lower order or " : ""}more observations.`,
  );
}

/** The error for an order at which nothing is left to predict. */
export function perfectlyPredictable(order: number, what = "The series"): KalmarError {
  return new KalmarError(
    "degenerate-series",
    `${what} is predicted without error at order ${order}, so the likelihood has no maximum. ` +
      "Use a lower order, or take out the deterministic part.",
  );
}
