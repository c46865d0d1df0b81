import {
  checkChoice,
  checkOptions,
  checkWhole,
  KalmarError,
  LIMITS,
  readSeries,
  type Series,
  type SeriesInput,
} from "@kalmar/core";
import { atRows, checkEnough, onGrid, withChannels } from "../grid.ts";
import { checkNumbers } from "../options.ts";

/** A moving average, by either its `window` or its `weights`. */
export interface MovingAverageOptions {
  /** The steps in a plain mean. A centred mean of an even number takes one more, with half weights at both ends. */
  readonly window?: number;
  /** From the earliest value to the latest, used as they are; or Spencer's 15, which let a cubic through. */
  readonly weights?: ArrayLike<number> | "spencer";
  /** Whether the result stands at the middle of the window, as by default, or at its last value. */
  readonly align?: "centred" | "trailing";
}

/** out[t] = Σᵢ weights[i] x[t + first + i] */
export interface Taps {
  readonly weights: Float64Array;
  readonly first: number;
}

export const MOVING_AVERAGE_OPTIONS = ["window", "weights", "align"] as const;
const SPENCER = [-3, -6, -5, 3, 21, 46, 67, 74, 67, 46, 21, 3, -5, -6, -3];

/** The weights of a centred mean over `window` steps. */
export function centredMean(window: number): Float64Array {
  const weights = new Float64Array(window % 2 === 0 ? window + 1 : window).fill(1 / window);
  if (window % 2 === 0) weights[0] = weights[window] = 0.5 / window;
  return weights;
}

function weightsOf({ window, weights }: MovingAverageOptions, centred: boolean): Float64Array {
  if ((window === undefined) === (weights === undefined)) {
    throw new KalmarError("bad-option", "A moving average takes either a window or weights.");
  }
  if (typeof weights === "string") {
    checkChoice("set of weights", weights, ["spencer"]);
    return Float64Array.from(SPENCER, (weight) => weight / 320);
  }
  if (weights !== undefined) return checkNumbers("weights", weights);
  const size = checkWhole("window", window, 1, LIMITS.horizon);
  return centred ? centredMean(size) : new Float64Array(size).fill(1 / size);
}

/** The filter that some options describe. */
export function tapsOf(options: MovingAverageOptions): Taps {
  const centred = checkChoice("alignment", options.align ?? "centred", ["centred", "trailing"]) === "centred";
  const weights = weightsOf(options, centred);
  if (centred && weights.length % 2 === 0) {
    throw new KalmarError("bad-option", `${weights.length} weights have no middle; add a 0, or align them "trailing".`);
  }
  return { weights, first: (1 - weights.length) / (centred ? 2 : 1) };
}

/** The filtered column: `NaN` wherever the window reaches past an end or gives weight to a missing value. */
export function applyTaps(column: Float64Array, { weights, first }: Taps): Float64Array {
  checkEnough("The series", column.length, weights.length, "this moving average");
  const out = new Float64Array(column.length).fill(Number.NaN);
  for (let start = 0; start + weights.length <= column.length; start++) {
    let total = 0;
    for (let i = 0; i < weights.length; i++) if (weights[i] !== 0) total += weights[i] * column[start + i];
    out[start - first] = total;
  }
  return out;
}

/**
 * A weighted moving average of a series on a grid, at the same times. It is missing wherever its window reaches past an
 * end or over a missing value.
 *
 * @example
 * movingAverage([1, 2, 6, 4, 5], { window: 3 }).values // [NaN, 3, 4, 5, NaN]
 */
export function movingAverage(input: SeriesInput, options: MovingAverageOptions): Series {
  checkOptions("movingAverage", options, MOVING_AVERAGE_OPTIONS);
  const taps = tapsOf(options);
  const series = readSeries(input);
  const { places, columns } = onGrid(series, "A moving average", "Smooth with a model such as level() + noise()");
  return withChannels(
    series,
    columns.map((column) => atRows(applyTaps(column, taps), places)),
  );
}
