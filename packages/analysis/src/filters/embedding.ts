import {
  checkLimit,
  checkOptions,
  checkWhole,
  LIMITS,
  readSeries,
  type SeriesInput,
  type TimeAxis,
  timeAxis,
} from "@kalmar/core";
import type { Rows } from "@kalmar/numerics";
import { checkEnough, onGrid } from "../grid.ts";

/** The options of `delayEmbedding`. */
export interface EmbeddingOptions {
  /** The number of values in a vector, from each channel. */
  readonly dimension: number;
  /** The steps between them; 1 by default. */
  readonly delay?: number;
}

/** The result of `delayEmbedding`. A vector's time is that of its latest value. */
export interface Embedding extends TimeAxis {
  /** [row][coordinate], earliest value first, with the channels of one time side by side. */
  readonly vectors: Rows;
}

/**
 * The vectors (xₜ₋₍ₘ₋₁₎d, …, xₜ₋d, xₜ) of a series on a grid, which trace its state space. Missing values stay `NaN`.
 *
 * @example
 * delayEmbedding([1, 3, 6, 7], { dimension: 3 }).vectors // [[1, 3, 6], [3, 6, 7]]
 */
export function delayEmbedding(input: SeriesInput, options: EmbeddingOptions): Embedding {
  checkOptions("delayEmbedding", options, ["dimension", "delay"]);
  const dimension = checkWhole("dimension", options.dimension, 1);
  const delay = checkWhole("delay", options.delay ?? 1, 1);
  const series = readSeries(input, { borrow: true });
  const { places, columns } = onGrid(series, "A delay embedding");
  const reach = (dimension - 1) * delay;
  checkEnough("The series", columns[0].length, reach + 1, "this embedding");
  const first = places.findIndex((place) => place >= reach);
  const width = dimension * columns.length;
  // Each vector is an array of its own, which costs about eight numbers more.
  checkLimit("The size of the embedding", (places.length - first) * (width + 8), LIMITS.cells / 2);
  const vectors = Array.from(places.subarray(first), (place) =>
    Array.from(
      { length: width },
      (_, i) => columns[i % columns.length][place - reach + delay * Math.floor(i / columns.length)],
    ),
  );
  return { ...timeAxis(series.time.subarray(first), series.calendar), vectors };
}
