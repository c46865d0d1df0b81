import { checkOptions, KalmarError, quote, readSeries, type Series, type SeriesInput } from "@kalmar/core";
import { atRows, onGrid, withChannels } from "../grid.ts";

/** sₜ = α xₜ + (1 − α) sₜ₋₁ from the first value on. A missing value leaves it where it is. */
export function smoothExponentially(column: Float64Array, alpha: unknown): Float64Array {
  if (typeof alpha !== "number" || !(alpha > 0 && alpha <= 1)) {
    throw new KalmarError(
      "bad-option",
      `alpha, the weight of the newest value, must be above 0 and at most 1; got ${quote(alpha)}.`,
    );
  }
  let level = Number.NaN;
  return column.map((x) => {
    if (!Number.isNaN(x)) level = Number.isNaN(level) ? x : level + alpha * (x - level);
    return level;
  });
}

/**
 * Simple exponential smoothing of a series on a grid, sₜ = alpha xₜ + (1 − alpha) sₜ₋₁, from its first value. A missing
 * value leaves the level where it is. To estimate the weight and forecast, fit `sum(level(), noise())` instead.
 *
 * @example
 * exponentialSmoothing([4, 8, 2], { alpha: 0.5 }).values // [4, 6, 4]
 */
export function exponentialSmoothing(input: SeriesInput, options: { readonly alpha: number }): Series {
  checkOptions("exponentialSmoothing", options, ["alpha"]);
  const series = readSeries(input);
  const { places, columns } = onGrid(series, "Exponential smoothing", "Smooth with level() + noise()");
  return withChannels(
    series,
    columns.map((column) => atRows(smoothExponentially(column, options.alpha), places)),
  );
}
