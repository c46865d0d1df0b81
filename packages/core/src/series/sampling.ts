/** The regular grid on which a series' times lie. */
export interface Grid {
  /** The spacing, in the series' unit of time. */
  readonly step: number;
  /** The number of grid points from the first row to the last, present or not. */
  readonly points: number;
}

/** How a series is spread over time. */
export interface Sampling {
  /** The span over the number of gaps; 1 when there is no span. */
  readonly meanGap: number;
  /** The smallest gap that is not zero. */
  readonly smallestGap: number;
  /** The first row whose time equals the one before, if any does. */
  readonly repeatedRow?: number;
  /** Set when every gap is within 2% of a step of a whole number of steps, and a tenth of the points are present. */
  readonly grid?: Grid;
}

/** How far, in steps, a gap may be from a whole number of them. */
export const GRID_TOLERANCE = 0.02;

function findGrid(time: Float64Array, smallestGap: number, largestGap: number, distinct: number): Grid | undefined {
  const span = time[time.length - 1] - time[0];
  if (largestGap - smallestGap <= GRID_TOLERANCE * smallestGap)
    return { step: span / (distinct - 1), points: distinct };
  // The smallest gap carries its own jitter, which long gaps would multiply, so average the single steps first.
  let total = 0;
  let singles = 0;
  for (let i = 1; i < time.length; i++) {
    const gap = time[i] - time[i - 1];
    if (gap > 0 && gap < 1.5 * smallestGap) {
      total += gap;
      singles++;
    }
  }
  let steps = 0;
  for (let i = 1; i < time.length; i++) steps += Math.round(((time[i] - time[i - 1]) * singles) / total);
  if (steps + 1 > 10 * distinct) return undefined;
  const step = span / steps;
  for (let i = 1; i < time.length; i++) {
    const gap = (time[i] - time[i - 1]) / step;
    if (Math.abs(gap - Math.round(gap)) > GRID_TOLERANCE) return undefined;
  }
  return { step, points: steps + 1 };
}

function measure(time: Float64Array): Sampling {
  let smallestGap = Infinity;
  let largestGap = 0;
  let repeats = 0;
  let repeatedRow: number | undefined;
  for (let i = 1; i < time.length; i++) {
    const gap = time[i] - time[i - 1];
    if (gap > largestGap) largestGap = gap;
    if (gap === 0) {
      repeatedRow ??= i;
      repeats++;
    } else if (gap < smallestGap) smallestGap = gap;
  }
  if (largestGap === 0) return { meanGap: 1, smallestGap: 1, repeatedRow, grid: { step: 1, points: 1 } };
  const meanGap = (time[time.length - 1] - time[0]) / (time.length - 1);
  return { meanGap, smallestGap, repeatedRow, grid: findGrid(time, smallestGap, largestGap, time.length - repeats) };
}

const known = new WeakMap<Float64Array, Sampling>();

/** The sampling of a checked series. It is measured on first use: a continuous likelihood never asks. */
export function sampling({ time }: { readonly time: Float64Array }): Sampling {
  const found = known.get(time) ?? measure(time);
  known.set(time, found);
  return found;
}

let lastLent: WeakRef<Float64Array> | undefined;

/** The times 1, 2, …, count, whose sampling needs no measuring. A call that will not keep them may `borrow` them. */
export function countingTimes(count: number, borrow = false): Float64Array {
  const lent = borrow ? lastLent?.deref() : undefined;
  if (lent?.length === count) return lent;
  const time = new Float64Array(count);
  if (borrow) lastLent = new WeakRef(time);
  for (let i = 0; i < count; i++) time[i] = i + 1;
  known.set(time, { meanGap: 1, smallestGap: 1, grid: { step: 1, points: count } });
  return time;
}

/** Each row's place on the grid, counted from the first row. */
export function gridPlaces(time: Float64Array, step: number): Uint32Array {
  const places = new Uint32Array(time.length);
  for (let k = 1; k < time.length; k++) places[k] = places[k - 1] + Math.round((time[k] - time[k - 1]) / step);
  return places;
}
