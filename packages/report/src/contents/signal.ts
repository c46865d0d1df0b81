import { type Fit, KalmarError, predictorOf, type Series, type Smoothed, sampling, systemOf } from "@kalmar/core";
import { smooth } from "@kalmar/library";
import { unlessRefused } from "./part.ts";

/** The times at which the curve between uneven observations is worked out. */
const CURVE_POINTS = 600;
const MOST_GRID_POINTS = 100_000;

/** Times that show the signal in the gaps between the rows too, if there are any. */
function timesInGaps(fit: Fit, series: Series): Float64Array | undefined {
  const { time } = series;
  const { grid } = sampling(series);
  const { parts } = systemOf(fit.model, fit.parameters, fit.context);
  // A row more would be a step more for matrices that vary.
  if (grid?.points === time.length || parts.some(({ varying, continuous }) => varying && !continuous)) return undefined;
  const [first, span] = [time[0], time[time.length - 1] - time[0]];
  const even = (count: number): number[] =>
    Array.from({ length: count }, (_, i) => first + (span * i) / (count - 1 || 1));
  if (parts.every(({ continuous, size }) => continuous || size === 0)) {
    return Float64Array.from([...time, ...even(CURVE_POINTS).slice(1, -1)]).sort();
  }
  return grid && grid.points <= MOST_GRID_POINTS ? Float64Array.from(even(grid.points)) : undefined;
}

/** The signal through the gaps, or at the rows alone for a model that needs inputs in them. */
export function smoothThroughGaps(fit: Fit, series: Series): Smoothed {
  const at = timesInGaps(fit, series);
  const through = at && unlessRefused(() => smooth(fit, { series, at }));
  return !through || through instanceof KalmarError ? smooth(fit, { series }) : through;
}

/** Whether a fit has a signal that says more than the data do: there are gaps to bridge, or noise to take out. */
export function hasHiddenSignal(fit: Fit, series: Series): boolean {
  if (predictorOf(fit.model)) return false;
  const noisy = systemOf(fit.model, fit.parameters, fit.context).parts.some(({ observationNoise }) => observationNoise);
  return (
    noisy || series.errors !== undefined || series.missing > 0 || sampling(series).grid?.points !== series.time.length
  );
}
