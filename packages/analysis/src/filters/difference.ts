import {
  type Columns,
  checkOptions,
  checkWhole,
  KalmarError,
  readSeries,
  type Series,
  type SeriesInput,
  selectRows,
} from "@kalmar/core";
import { indices } from "@kalmar/numerics";
import { atRows, channelColumns, checkEnough, onGrid, withChannels } from "../grid.ts";

/** The operator (1 − Bˡᵃᵍ)ᵒʳᵈᵉʳ. */
export interface DifferenceOptions {
  /** In steps of the grid; 1 by default, and the period for a seasonal difference. */
  readonly lag?: number;
  /** How many times to difference; 1 by default. */
  readonly order?: number;
}

function checkOperator(options: DifferenceOptions): Required<DifferenceOptions> {
  return { lag: checkWhole("lag", options.lag ?? 1, 1), order: checkWhole("order", options.order ?? 1, 0, 100) };
}

/** Differences in place, once, all but the first `kept` entries. */
function differenceOnce(column: Float64Array, lag: number, kept: number): void {
  for (let t = column.length - 1; t >= kept; t--) column[t] -= column[t - lag];
}

/**
 * The differences of a series on a grid, without its first lag · order steps. One that needs a missing value is missing.
 *
 * @example
 * difference([1, 4, 9, 16], { order: 2 }).values // [2, 2]
 */
export function difference(input: SeriesInput, options: DifferenceOptions = {}): Series {
  checkOptions("difference", options, ["lag", "order"]);
  const { lag, order } = checkOperator(options);
  const series = readSeries(input);
  const { places, columns } = onGrid(series, "Differencing");
  checkEnough("The series", columns[0].length, lag * order + 1, "this difference");
  const differenced = columns.map((column) => {
    const out = column.slice();
    for (let pass = 1; pass <= order; pass++) differenceOnce(out, lag, pass * lag);
    return atRows(out, places);
  });
  const rows = indices(places.length).filter((k) => places[k] >= lag * order);
  return selectRows(withChannels(series, differenced), rows);
}

/**
 * The inverse of `difference`: the series that begins with the lag · order values `start`, and has these differences.
 * Inputs are missing in the rows of `start`.
 *
 * @example
 * undifference([2, 2], { order: 2, start: [1, 4] }).values // [1, 4, 9, 16]
 */
export function undifference(input: SeriesInput, options: DifferenceOptions & { readonly start: Columns }): Series {
  checkOptions("undifference", options, ["lag", "order", "start"]);
  const { lag, order } = checkOperator(options);
  const series = readSeries(input);
  if (order === 0) return series;
  const { step, columns } = onGrid(series, "Undoing a difference");
  const lead = lag * order;
  const start =
    options.start && Object.keys(options.start).length > 0 ? readSeries({ values: options.start }) : undefined;
  if (!start || start.time.length !== lead || start.channels.length !== columns.length || start.missing > 0) {
    const each = columns.length > 1 ? ` of each of the ${columns.length} channels` : "";
    throw new KalmarError("bad-option", `start must hold the first ${lead} values${each}, with none missing.`);
  }
  if (columns.some((column) => column.some(Number.isNaN))) {
    throw new KalmarError(
      "bad-series",
      "A difference is missing, so the values after it cannot be rebuilt; smooth an arima model across the gap instead.",
    );
  }
  const after = (first: ArrayLike<number>, rest: Float64Array): Float64Array => {
    const out = new Float64Array(lead + rest.length);
    out.set(first);
    out.set(rest, lead);
    return out;
  };
  const starts = channelColumns(start);
  const named = series.channels.every((name) => start.channels.includes(name));
  const rebuilt = columns.map((column, c) => {
    const first = starts[named ? start.channels.indexOf(series.channels[c]) : c].slice();
    for (let pass = 1; pass < order; pass++) differenceOnce(first, lag, pass * lag);
    const out = after(first, column);
    for (let pass = order; pass >= 1; pass--) for (let t = pass * lag; t < out.length; t++) out[t] += out[t - lag];
    return out;
  });
  const earlier = indices(lead).map((k) => series.time[0] - (lead - k) * step);
  const unknown = earlier.map(() => Number.NaN);
  const inputs = Object.entries(series.inputs).map(([name, column]) => [name, after(unknown, column)]);
  return withChannels(series, rebuilt, { time: after(earlier, series.time), inputs: Object.fromEntries(inputs) });
}
