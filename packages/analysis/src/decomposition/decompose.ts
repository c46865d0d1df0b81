import {
  channelLabel,
  checkChoice,
  checkOptions,
  checkWhole,
  contextOf,
  KalmarError,
  type PerChannel,
  perChannel,
  readSeries,
  type Series,
  type SeriesInput,
  type TimeAxis,
  timeAxis,
} from "@kalmar/core";
import { countPresent } from "@kalmar/numerics";
import { smoothExponentially } from "../filters/exponential.ts";
import { applyTaps, MOVING_AVERAGE_OPTIONS, type MovingAverageOptions, tapsOf } from "../filters/moving-average.ts";
import { polynomialTrend } from "../filters/polynomial-trend.ts";
import { atRows, channelColumns, checkEnough, onGrid } from "../grid.ts";
import { checkSwitch, givenAmong } from "../options.ts";
import { blockAveraged, classical, type Removal } from "./classical.ts";
import { seasonOf } from "./season.ts";
import { checkStlOptions, STL_OPTIONS, type StlOptions, type StlParts, stl } from "./stl.ts";
import { strengthOf } from "./strength.ts";

/** Each method, with the options that it takes. The first three find a season; the rest only a trend. */
const methods = (): Record<Method, readonly (keyof DecomposeOptions)[]> => ({
  stl: ["period", "multiplicative", ...STL_OPTIONS],
  classical: ["period", "multiplicative"],
  "block-average": ["period", "multiplicative"],
  polynomial: ["degree"],
  "moving-average": MOVING_AVERAGE_OPTIONS,
  exponential: ["alpha"],
});
type Method = NonNullable<DecomposeOptions["method"]>;
const everyOption = (): (keyof DecomposeOptions)[] => [...new Set(Object.values(methods()).flat())];

/** The options of `decompose`. */
export interface DecomposeOptions extends StlOptions, MovingAverageOptions {
  /** By default the first of these that takes the other options given, and so `"stl"` when there are none. */
  readonly method?: "stl" | "classical" | "block-average" | "polynomial" | "moving-average" | "exponential";
  /** The steps in a season. By default it is read from the dates. */
  readonly period?: number;
  /** Makes the values the product of the parts, not their sum. STL then works on their logarithms. */
  readonly multiplicative?: boolean;
  /** For `"polynomial"`; 1 by default. */
  readonly degree?: number;
  /** For `"exponential"`: the weight of the newest value. */
  readonly alpha?: number;
}

/** One channel's values, and the parts that add or multiply up to them. */
export interface DecomposedChannel {
  readonly values: Float64Array;
  readonly trend: Float64Array;
  /** From a method that finds a season, as are `adjusted` and `strength`. */
  readonly seasonal?: Float64Array;
  readonly remainder: Float64Array;
  /** The values with the season taken out. */
  readonly adjusted?: Float64Array;
  /** How far each part stands out from the remainder, from 0 to 1. */
  readonly strength?: { readonly trend: number; readonly seasonal: number };
  /** From robust STL: the weight that each value was given, from 0 for an outlier to 1. */
  readonly weights?: Float64Array;
}

/** The result of `decompose`. */
export type Decomposition = TimeAxis &
  PerChannel<DecomposedChannel> & {
    readonly method: NonNullable<DecomposeOptions["method"]>;
    readonly period?: number;
    readonly multiplicative: boolean;
  };

function methodOf(options: DecomposeOptions): Method {
  const given = givenAmong(options, everyOption());
  const taken = methods();
  const takes = (method: Method, key: string): boolean => taken[method].some((own) => own === key);
  const names = Object.keys(taken) as Method[];
  const method = checkChoice("method", options.method ?? names.find((name) => takes(name, given[0])) ?? "stl", names);
  const stray = given.find((key) => !takes(method, key));
  if (stray === undefined) return method;
  const owners = names.filter((name) => takes(name, stray)).join(", ");
  throw new KalmarError("bad-option", `${stray} has no effect on the method ${method}; it belongs to ${owners}.`);
}

function periodOf(series: Series, given: number | undefined): number {
  const period = given === undefined ? seasonOf(series) : checkWhole("period", given, 2);
  if (period > 1) return period;
  throw new KalmarError(
    "missing-input",
    "The times suggest no season. Give its number of steps as period (--period), or find a trend alone with the " +
      "method polynomial, moving-average or exponential.",
  );
}

function trendsOnly(series: Series, method: Method, options: DecomposeOptions): DecomposedChannel[] {
  const columns = channelColumns(series);
  const grid =
    method === "polynomial" ? undefined : onGrid(series, `The method ${method}`, "Use the method polynomial");
  return columns.map((values, c) => {
    const label = channelLabel(series.channels, c);
    checkEnough(label, countPresent(values), 1, "a trend");
    const smoothed = (column: Float64Array): Float64Array =>
      method === "exponential" ? smoothExponentially(column, options.alpha) : applyTaps(column, tapsOf(options));
    const trend = grid
      ? atRows(smoothed(grid.columns[c]), grid.places)
      : polynomialTrend(series.time, values, options.degree ?? 1, label);
    return { values: values.slice(), trend, remainder: values.map((x, k) => x - trend[k]) };
  });
}

function seasonalParts(
  column: Float64Array,
  method: Method,
  period: number,
  options: DecomposeOptions,
  remove: Removal,
): StlParts {
  if (method !== "stl") return (method === "classical" ? classical : blockAveraged)(column, period, remove);
  if (!options.multiplicative) return stl(column, period, options);
  const parts = stl(column.map(Math.log), period, options);
  return { ...parts, trend: parts.trend.map(Math.exp), seasonal: parts.seasonal.map(Math.exp) };
}

function withSeason(series: Series, method: Method, options: DecomposeOptions): [DecomposedChannel[], number] {
  const { multiplicative } = options;
  const { places, columns } = onGrid(series, "A seasonal decomposition", "Smooth with a model that has periodic()");
  const period = periodOf(series, options.period);
  const remove: Removal = multiplicative ? (value, part) => value / part : (value, part) => value - part;
  const additive = (part: Float64Array): Float64Array => (multiplicative ? part.map(Math.log) : part);
  const own = columns.map((column, c): DecomposedChannel => {
    const label = channelLabel(series.channels, c);
    checkEnough(label, column.length, 2 * period, `a season of ${period} steps`);
    checkEnough(label, countPresent(column), period + 1, `a season of ${period} steps`);
    const lowest = multiplicative ? column.find((x) => x <= 0) : undefined;
    if (lowest !== undefined) {
      throw new KalmarError(
        "bad-series",
        `${label} has the value ${lowest}; multiplicative parts need values above 0.`,
      );
    }
    const parts = seasonalParts(column, method, period, options, remove);
    const [values, trend, seasonal] = [column, parts.trend, parts.seasonal].map((part) => atRows(part, places));
    const adjusted = values.map((x, k) => remove(x, seasonal[k]));
    const remainder = adjusted.map((x, k) => remove(x, trend[k]));
    const [whole, rest] = [values, remainder].map(additive);
    const strength = {
      trend: strengthOf(additive(trend), rest, whole),
      seasonal: strengthOf(additive(seasonal), rest, whole),
    };
    return {
      values,
      trend,
      seasonal,
      remainder,
      adjusted,
      strength,
      ...(parts.weights && { weights: atRows(parts.weights, places) }),
    };
  });
  return [own, period];
}

/**
 * Splits a series into trend, season and remainder: by STL, which works across gaps; by the classical moving average;
 * or by each phase's mean. The other methods find a trend alone.
 *
 * @example
 * decompose([5, 9, 4, 6, 10, 5, 7, 11, 6], { period: 3, seasonalWindow: "periodic" }).seasonal
 */
export function decompose(input: SeriesInput, options: DecomposeOptions = {}): Decomposition {
  checkOptions("decompose", options, ["method", ...everyOption()]);
  const method = methodOf(options);
  checkSwitch("multiplicative", options.multiplicative);
  checkStlOptions(options);
  const series = readSeries(input, { borrow: true });
  const [own, period] =
    methods()[method][0] === "period" ? withSeason(series, method, options) : [trendsOnly(series, method, options)];
  return {
    method,
    ...(period && { period }),
    multiplicative: options.multiplicative ?? false,
    ...timeAxis(series.time, series.calendar),
    ...perChannel(contextOf(series), (c) => own[c]),
  };
}
