// Columns of values in which `NaN` stands for a missing one.

/** The number of values that are not missing. */
export function countPresent(values: ArrayLike<number>): number {
  let count = 0;
  for (let t = 0; t < values.length; t++) if (!Number.isNaN(values[t])) count++;
  return count;
}

/** The values that are not missing. */
export function present(values: ArrayLike<number>): Float64Array {
  return new Float64Array(values).filter((x) => !Number.isNaN(x));
}

/** The mean of the values that are not missing; `NaN` when all are. */
export function meanOf(values: ArrayLike<number>): number {
  // Summing about the first value keeps the digits of a series on a large pedestal, and a constant's mean exact.
  let first = Number.NaN;
  let total = 0;
  let count = 0;
  for (let t = 0; t < values.length; t++) {
    if (Number.isNaN(values[t])) continue;
    if (count++ === 0) first = values[t];
    total += values[t] - first;
  }
  return first + total / count;
}

/** The values less their mean. Missing ones stay missing. */
export function centred(values: ArrayLike<number>): Float64Array {
  const out = new Float64Array(values);
  // The second pass takes out what rounding left of a large mean.
  for (let pass = 0; pass < 2; pass++) {
    const mean = meanOf(out);
    for (let t = 0; t < out.length; t++) out[t] -= mean;
  }
  return out;
}

/** The mean square of the values that are not missing. */
export function meanSquare(values: ArrayLike<number>): number {
  let total = 0;
  for (let t = 0; t < values.length; t++) if (!Number.isNaN(values[t])) total += values[t] * values[t];
  return total / countPresent(values);
}

/** The largest size among the values that are not missing. */
export function largestSize(values: ArrayLike<number>): number {
  let largest = 0;
  for (let t = 0; t < values.length; t++) if (Math.abs(values[t]) > largest) largest = Math.abs(values[t]);
  return largest;
}

/** The values with mean 0 and mean square 1, whatever their size; `undefined` when they do not vary. */
export function standardised(values: ArrayLike<number>): Float64Array | undefined {
  const out = centred(values);
  const size = largestSize(out);
  if (size === 0) return undefined;
  for (let t = 0; t < out.length; t++) out[t] /= size;
  const sd = Math.sqrt(meanSquare(out));
  for (let t = 0; t < out.length; t++) out[t] /= sd;
  return out;
}

/** A column with each value at its place, and `NaN` between. The places rise. */
export function spreadOver(places: ArrayLike<number>, values: ArrayLike<number>): Float64Array {
  const column = new Float64Array(places[places.length - 1] + 1).fill(Number.NaN);
  for (let k = 0; k < places.length; k++) column[places[k]] = values[k];
  return column;
}
