import {
  channelLabel,
  checkOptions,
  checkWhole,
  KalmarError,
  readSeries,
  type Series,
  type SeriesInput,
} from "@kalmar/core";
import { countPresent, meanOf } from "@kalmar/numerics";
import { channelColumns, checkEnough, withChannels } from "../grid.ts";

const HIGHEST_DEGREE = 30;

/**
 * The least-squares polynomial in time, at every row. Arnoldi's process builds polynomials that are orthonormal over
 * the values present, where powers of the time would soon be collinear.
 */
export function polynomialTrend(time: Float64Array, values: Float64Array, degree: number, label: string): Float64Array {
  checkWhole("degree", degree, 0, HIGHEST_DEGREE);
  const count = countPresent(values);
  checkEnough(label, count, degree + 1, `a polynomial of degree ${degree}`);
  const inner = (a: Float64Array, b: Float64Array): number => {
    let total = 0;
    for (let t = 0; t < a.length; t++) if (!Number.isNaN(values[t])) total += a[t] * b[t];
    return total / count;
  };
  const add = (to: Float64Array, factor: number, column: Float64Array): void => {
    for (let t = 0; t < to.length; t++) to[t] += factor * column[t];
  };
  const mean = meanOf(values);
  const rest = values.map((x) => x - mean);
  const trend = new Float64Array(values.length);
  const span = time[time.length - 1] - time[0];
  const basis = [new Float64Array(values.length).fill(1)];
  for (let power = 1; power <= degree; power++) {
    const next = basis[power - 1].map((x, t) => x * ((time[t] - time[0]) / span - 0.5));
    for (const earlier of [...basis, ...basis]) add(next, -inner(next, earlier), earlier);
    const size = Math.sqrt(inner(next, next));
    if (!(size > 1e-12)) {
      throw new KalmarError("collinear", `${label} has too few distinct times for a polynomial of degree ${degree}.`);
    }
    basis.push(next.map((x) => x / size));
    add(trend, inner(rest, basis[power]), basis[power]);
  }
  return trend.map((x) => x + mean);
}

/**
 * The series less its least-squares polynomial in time, a straight line by default. The times may be uneven. Error
 * bars are kept, but do not weight the fit.
 *
 * @example
 * detrend([1, 4, 9, 16, 26], { degree: 2 }).values
 */
export function detrend(input: SeriesInput, options: { readonly degree?: number } = {}): Series {
  checkOptions("detrend", options, ["degree"]);
  const series = readSeries(input);
  const columns = channelColumns(series).map((values, c) => {
    const trend = polynomialTrend(series.time, values, options.degree ?? 1, channelLabel(series.channels, c));
    return values.map((x, t) => x - trend[t]);
  });
  return withChannels(series, columns, { errors: series.errors });
}
