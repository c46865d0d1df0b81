import { type Series, sampling, withColumns } from "@kalmar/core";

/** A row is too close to the one before within this share of the median gap. */
const CLOSE = 0.02;

/**
 * The series with the rows that closely follow another left missing. A smooth process with no noise predicts such a row
 * almost exactly, and one of them is enough to send every evaluation down the slow route.
 */
export function thinned(series: Series): Series {
  const { time, channels } = series;
  const { smallestGap, meanGap } = sampling(series);
  if (smallestGap > CLOSE * meanGap) return series;
  const gaps = time.subarray(1).map((t, k) => t - time[k]);
  const least = CLOSE * gaps.sort()[gaps.length >> 1];
  const values = series.values.slice();
  let last = -Infinity;
  time.forEach((t, row) => {
    const own = values.subarray(row * channels.length, (row + 1) * channels.length);
    if (t - last < least) own.fill(Number.NaN);
    else if (!own.every(Number.isNaN)) last = t;
  });
  return withColumns(series, { values });
}
