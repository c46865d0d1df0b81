import { KalmarError } from "@kalmar/core";
import { meanOf } from "@kalmar/numerics";
import { applyTaps, centredMean } from "../filters/moving-average.ts";
import { seasonalMeans } from "./seasonal-means.ts";
import type { StlParts } from "./stl.ts";

/** Takes a part out of a value: by subtraction, or by division. */
export type Removal = (value: number, part: number) => number;

/** Each phase's mean about a trend, as a season that averages to nothing. */
function fixedSeason(values: Float64Array, trend: Float64Array, period: number, remove: Removal): Float64Array {
  const means = seasonalMeans(
    values.map((x, t) => remove(x, trend[t])),
    period,
  );
  if (values.some((x, t) => !Number.isNaN(x) && Number.isNaN(means[t % period]))) {
    throw new KalmarError(
      "too-few-observations",
      'Gaps leave the moving average too few whole periods to find the season; the method "stl" works across gaps.',
    );
  }
  const overall = meanOf(means);
  return values.map((_, t) => remove(means[t % period], overall));
}

/** The classical decomposition: a centred mean over one period, and each phase's mean about it. */
export function classical(values: Float64Array, period: number, remove: Removal): StlParts {
  const weights = centredMean(period);
  const trend = applyTaps(values, { weights, first: (1 - weights.length) / 2 });
  return { trend, seasonal: fixedSeason(values, trend, period, remove) };
}

/** Block averaging: no trend but a constant, and each phase's mean about it. */
export function blockAveraged(values: Float64Array, period: number, remove: Removal): StlParts {
  const trend = new Float64Array(values.length).fill(meanOf(seasonalMeans(values, period)));
  return { trend, seasonal: fixedSeason(values, trend, period, remove) };
}
