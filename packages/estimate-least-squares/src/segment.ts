import {
  type Calendar,
  checkBetween,
  checkLimit,
  checkOptions,
  checkWhole,
  KalmarError,
  LIMITS,
  readSeries,
  readTimes,
  type Series,
  type SeriesInput,
  selectRows,
  type TimeAxis,
  timeAxis,
} from "@kalmar/core";
import { checkOneChannel, checkServable, rowsNeeded, sampleAbout } from "@kalmar/estimate-levinson";
import { indices } from "@kalmar/numerics";
import { searchChange } from "./change-point.ts";
import { type Division, division, type Segment, segmentWarnings } from "./local-model.ts";
import { locallyStationary } from "./locally-stationary.ts";

/** A first and a last time, both included: numbers, or dates for a series that has them. */
export type TimeRange = readonly [number, number] | readonly [Date | string, Date | string];

interface SharedOptions {
  /** The highest order; each segment takes the one with the least AIC. At most 10 when left out. */
  readonly order?: number;
  /** A known mean, in place of the sample's. */
  readonly mean?: number;
  /** The number of points in each spectrum; 201 when left out. */
  readonly frequencies?: number;
}

/** The options of `segment` that divide a whole series. */
export interface SegmentOptions extends SharedOptions {
  /** The number of steps in a block; segments are whole blocks. When left out, 10 (order + 1) or half the series. */
  readonly span?: number;
}

/** The options of `segment` that find one change. Either `window` or `candidates` chooses this search. */
export interface ChangePointOptions extends SharedOptions {
  /** The times that are modelled; all of them when left out. */
  readonly window?: TimeRange;
  /** The times at which the later model may start; the middle of the window when left out. */
  readonly candidates?: TimeRange;
  /**
   * The rows from a candidate on that neither model scores. The default, 2, gives the answers of R's TSSS.
   * With 0 every candidate is judged on the same rows, which is more accurate where the variance falls.
   */
  readonly skip?: number;
  /** The probability of `interval`; 0.95 when left out. */
  readonly level?: number;
}

/** A series divided into stretches, each with its own autoregression. */
export interface Segmentation {
  readonly segments: Segment[];
  /** The sum over the segments. */
  readonly aic: number;
  /** The highest order that was tried. */
  readonly order: number;
  /** The mean, which all segments share. */
  readonly mean: number;
  /** Where each segment's `density` is given, in cycles per unit of time. */
  readonly frequency: Float64Array;
  readonly timeUnit?: Calendar["unit"];
  readonly warnings: readonly string[];
}

/** One change: the segments on either side of it, and for each candidate `time` its AIC and probability. */
export interface ChangePoint extends Segmentation, TimeAxis {
  /** The first time of the later model. */
  readonly changePoint: number | string;
  /** The central interval of the posterior that has at least the probability `level`. */
  readonly interval: readonly (number | string)[];
  readonly level: number;
  readonly candidateAic: Float64Array;
  /** Given that there is one change, with a uniform prior over the candidates. */
  readonly posterior: Float64Array;
  /** The AIC with no change. */
  readonly pooledAic: number;
}

function readRange(what: string, range: TimeRange, { calendar }: Series): Float64Array {
  const fault = (text: string): KalmarError => new KalmarError("bad-option", `${what} ${text}.`);
  if (!Array.isArray(range) || range.length !== 2) throw fault("must be two times, as in [200, 1000]");
  if (range.some((time) => (typeof time === "number") === Boolean(calendar))) {
    throw fault(
      calendar ? "must be two dates, as the series' times are" : "must be two numbers, as the series' times are",
    );
  }
  const [times] = readTimes(range, calendar);
  if (!(times[0] <= times[1])) throw fault("must be two times, the earlier one first");
  return times;
}

function windowOf(series: Series, window: TimeRange): Series {
  const [from, to] = readRange("window", window, series);
  const rows = indices(series.time.length).filter((k) => series.time[k] >= from && series.time[k] <= to);
  if (rows.length > 0) return selectRows(series, rows);
  const [first, last] = timeAxis(
    Float64Array.of(series.time[0], series.time[series.time.length - 1]),
    series.calendar,
  ).time;
  throw new KalmarError("bad-option", `window covers no row: the series' times run from ${first} to ${last}.`);
}

function summarise(whole: Division, order: number, segments: Segment[]): Segmentation {
  return {
    segments,
    aic: segments.reduce((total, { aic }) => total + aic, 0),
    order,
    mean: whole.sample.mean[0],
    frequency: whole.frequency,
    ...(whole.series.calendar && { timeUnit: whole.series.calendar.unit }),
    warnings: segmentWarnings(whole, segments),
  };
}

function divide(whole: Division, order: number, { span: given }: SegmentOptions): Segmentation & { span: number } {
  const least = rowsNeeded(order, 1);
  const usual = Math.max(least, Math.min(10 * (order + 1), Math.floor(whole.sample.length / 2)));
  const span = checkWhole(`span, at order ${order},`, given ?? usual, least);
  checkLimit("The size of the spectra", Math.ceil(whole.sample.length / span) * whole.frequency.length, LIMITS.cells);
  const found = summarise(whole, order, locallyStationary(whole, order, span));
  const short = `A span of ${span} is short for order ${order}, so some divisions may be chance. Lengthen it, or lower the order.`;
  return { ...found, span, warnings: span < 4 * (order + 1) ? [short, ...found.warnings] : found.warnings };
}

function findChange(whole: Division, order: number, options: ChangePointOptions): ChangePoint {
  const level = checkBetween("level", options.level ?? 0.95, 0, 1);
  const range =
    options.candidates === undefined ? undefined : readRange("candidates", options.candidates, whole.series);
  const skip = checkWhole("skip", options.skip ?? 2);
  const { time, aic, posterior, best, pooled, segments } = searchChange(whole, { order, skip, candidates: range });
  const axis = timeAxis(time, whole.series.calendar);
  const quantile = (probability: number): number | string => {
    let i = 0;
    for (let below = posterior[0]; below < probability && i < time.length - 1; below += posterior[i]) i++;
    return axis.time[i];
  };
  const found = summarise(whole, order, segments);
  const warnings = [...found.warnings];
  // The best of many candidates nearly always has a smaller AIC than no change, so ask for BIC's margin.
  const [early, late] = segments;
  const price = Math.log(early.observations + late.observations);
  const added = Math.max(1, early.order + late.order + 1 - pooled.order);
  if (pooled.aic - aic[best] < added * (price - 2) + price) {
    warnings.push("One model for the whole window does about as well: there may be no change.");
  } else if (time.length > 1 && (best === 0 || best === time.length - 1)) {
    warnings.push("The best candidate is at an end of the candidates: the change may lie beyond them.");
  }
  const interval = [quantile((1 - level) / 2), quantile((1 + level) / 2)];
  return {
    changePoint: axis.time[best],
    interval,
    level,
    ...found,
    pooledAic: pooled.aic,
    ...axis,
    candidateAic: aic,
    posterior,
    warnings,
  };
}

/**
 * Locally stationary autoregression. With `span` it divides a series into segments, each with its own coefficients and
 * spectrum. With `window` or `candidates` it finds the time of one change, with its posterior.
 *
 * @example
 * segment(values, { order: 10, span: 150 }).segments
 * segment(values, { order: 10, window: [200, 1000], candidates: [400, 800] }).changePoint
 */
export function segment(series: SeriesInput, options?: SegmentOptions): Segmentation & { readonly span: number };
export function segment(series: SeriesInput, options: ChangePointOptions): ChangePoint;
export function segment(series: SeriesInput, options: SegmentOptions & ChangePointOptions): Segmentation | ChangePoint;
export function segment(input: SeriesInput, options: SegmentOptions & ChangePointOptions = {}): Segmentation {
  checkOptions("segment", options, ["order", "span", "window", "candidates", "skip", "level", "mean", "frequencies"]);
  const precise = options.window !== undefined || options.candidates !== undefined;
  if (precise ? options.span !== undefined : (options.level ?? options.skip) !== undefined) {
    throw new KalmarError(
      "bad-option",
      "span divides a whole series, while window, candidates, skip and level find one change: give one kind or the other.",
    );
  }
  const all = readSeries(input, { borrow: true });
  checkOneChannel("segment", all, "Choose one.");
  checkServable("segment", all);
  const series = options.window === undefined ? all : windowOf(all, options.window);
  const sample = sampleAbout(series, options.mean);
  const whole = division(series, sample, checkWhole("frequencies", options.frequencies ?? 201, 2, 1_000_000));
  const room = typeof options.span === "number" && options.span > 0 ? options.span / 10 : sample.complete / 40;
  const order = checkWhole("order", options.order ?? Math.min(10, Math.ceil(room)), 0, LIMITS.order);
  return precise ? findChange(whole, order, options) : divide(whole, order, options);
}
