import type { Series } from "@kalmar/core";

/** The times and values of the rows in which the first channel is present. */
export function presentRows({ time, values, channels, missing }: Series): Pick<Series, "time" | "values"> {
  if (missing === 0 && channels.length === 1) return { time, values };
  const present = (_: number, row: number): boolean => !Number.isNaN(values[row * channels.length]);
  return { time: time.filter(present), values: time.map((_, row) => values[row * channels.length]).filter(present) };
}

/**
 * The variance of the changes between values `lag` rows apart: the size against which start values are set.
 * A trend does not inflate it as it does the values' own variance. It is never zero.
 */
export function changeVariance(series: Series, lag = 1): number {
  const { values } = presentRows(series);
  const count = values.length - lag;
  if (count < 2 && lag > 1) return changeVariance(series);
  let total = 0;
  for (let k = 0; k < count; k++) total += values[k + lag] - values[k];
  const mean = total / count;
  let squares = 0;
  for (let k = 0; k < count; k++) squares += (values[k + lag] - values[k] - mean) ** 2;
  return squares / count || mean * mean || 1;
}
