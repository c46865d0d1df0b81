import { type Context, KalmarError, type Series } from "@kalmar/core";

/** The count and mean of the values that are present, and their mean square about `centre`. It fills any `deviations`. */
export function moments(
  values: Float64Array,
  centre: number,
  deviations?: Float64Array,
): { count: number; mean: number; meanSquare: number } {
  let count = 0;
  let total = 0;
  let squares = 0;
  for (let t = 0; t < values.length; t++) {
    const deviation = values[t] - centre;
    if (deviations !== undefined) deviations[t] = deviation;
    if (Number.isNaN(deviation)) continue;
    count++;
    total += deviation;
    squares += deviation * deviation;
  }
  return { count, mean: centre + total / count, meanSquare: squares / count };
}

/** The mean and variance of a series that varies. */
export function meanAndVariance({ values }: Series, model: string): { mean: number; variance: number } {
  const { mean } = moments(values, values.find((value) => !Number.isNaN(value)) ?? 0);
  const variance = moments(values, mean).meanSquare;
  if (variance > 0) return { mean, variance };
  throw new KalmarError("degenerate-series", `The series is constant, so ${model} has no variation to model.`);
}

/** The number of grid points without a value, between the first value and the last. */
export function countGaps({ time, values, missing }: Series, { step }: Context): number {
  const isPresent = (value: number): boolean => !Number.isNaN(value);
  const span = time[values.findLastIndex(isPresent)] - time[values.findIndex(isPresent)];
  return Math.round(span / step) + 1 - (values.length - missing);
}

/** Refuses a path or forecast that has overflowed. */
export function checkBounded(values: Float64Array, model: string): Float64Array {
  if (values.every(Number.isFinite)) return values;
  throw new KalmarError(
    "not-stationary",
    `${model} is explosive at these parameters, and its values overflow. Use stable parameters, or fewer steps.`,
  );
}
