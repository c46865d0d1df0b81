// What a model's spectrum and autocovariance share: the model's moments, and a band from the parameters' covariance.
import {
  type Context,
  type Fit,
  KalmarError,
  type Moments,
  momentsOf,
  ratesOf,
  type Specified,
  systemOf,
} from "@kalmar/core";
import { unlessInvalid } from "@kalmar/estimate-mle";
import { normalQuantile, semidefiniteFactor, transpose } from "@kalmar/numerics";

/** The step of a difference, in standard deviations. */
const NUDGE = 1e-4;

/** The moments of a specified model. */
export function momentsAt({ model, parameters }: Specified, context: Context): Moments {
  return momentsOf(systemOf(model, parameters, context), context.step);
}

/** `at` as numbers from 0 up to `most`. `meaning` completes "at must be a list of". */
export function readPoints(at: ArrayLike<number>, most: number, meaning: string): Float64Array {
  const list = typeof at === "object" && at !== null ? Array.from(at) : [];
  if (list.length > 0 && list.every((x) => Number.isFinite(x) && x >= 0 && x <= most)) return Float64Array.from(list);
  throw new KalmarError("bad-option", `at must be a list of ${meaning}.`);
}

/** Frequencies that trace each root's peak: its top, then twice as far at each step out to `reach`, on both sides. */
export function aroundPeaks(moments: Moments, reach: number): number[] {
  return ratesOf(moments).flatMap(({ real, imaginary }) => {
    const [top, width] = [imaginary / (2 * Math.PI), -real / (2 * Math.PI)];
    const frequencies = width < reach ? [top] : [];
    for (let away = width / 4; away > 0 && away < reach; away *= 2) frequencies.push(top - away, top + away);
    return frequencies;
  });
}

/** A band's half-width at each point, where there is a band, and what it leaves out. */
export interface Reach {
  readonly reach?: Float64Array;
  readonly warnings: string[];
}

/**
 * The delta method for a `curve` of the moments. The differences follow a factor of the covariance, since strongly
 * correlated coefficients cannot be moved one at a time without leaving the linear range.
 */
export function deltaBand(
  specified: Specified,
  context: Context,
  level: number,
  curve: (moments: Moments) => Float64Array,
): Reach {
  const { covariance: { names = [], matrix = [] } = {}, estimated = [] } = specified as Partial<Fit>;
  const lacking = estimated.filter((name) => !names.includes(name) && specified.model.parameterNames.includes(name));
  const factor = names.length > 0 ? semidefiniteFactor(matrix) : undefined;
  if (!factor) return { warnings: lacking.length > 0 ? ["There is no band, as the fit has no standard errors."] : [] };
  const centre = curve(momentsAt(specified, context));
  const variance = new Float64Array(centre.length);
  for (const direction of transpose(factor)) {
    const sides = [NUDGE, -NUDGE].map((nudge) => {
      const moved = names.map((name, i) => [name, specified.parameters[name] + nudge * direction[i]]);
      const parameters = { ...specified.parameters, ...Object.fromEntries(moved) };
      return unlessInvalid(() => curve(momentsAt({ model: specified.model, parameters }, context)));
    });
    const [up = centre, down = centre] = sides;
    const distance = NUDGE * sides.filter(Boolean).length;
    if (distance === 0) return { warnings: ["There is no band: the estimates lie on the edge of the model's region."] };
    for (let k = 0; k < variance.length; k++) variance[k] += ((up[k] - down[k]) / distance) ** 2 || 0;
  }
  const quantile = normalQuantile((1 + level) / 2);
  return {
    reach: variance.map((v) => quantile * Math.sqrt(v)),
    warnings:
      lacking.length > 0 ? [`The band takes ${lacking.join(", ")} as known, for want of a standard error.`] : [],
  };
}
