import { pairedProducts, type UsedDegrees } from "@kalmar/analysis";
import { effectNames, type Fit, KalmarError, own, type Predicted, scaleNames, type Values } from "@kalmar/core";
import { dot, standardised } from "@kalmar/numerics";

/**
 * The estimated parameters that shape a linear model's correlations: all but the means, the fixed effects and the
 * innovations' covariance. That is p + q for ARMA, and one less than the variances for a structural model.
 */
export function linearDegrees({ model, parameters, estimated }: Fit, channels: number): UsedDegrees {
  const parts = model.parts.filter(({ definition }) => definition.stateSpace);
  const named = (among: (part: (typeof parts)[number]) => readonly string[]): string[] =>
    parts.flatMap((part) => among(part).map((name) => part.names[part.localNames.indexOf(name)]));
  const effects = effectNames(model);
  const free = named(({ localNames }) => localNames).filter(
    (name) => estimated.includes(name) && !effects.includes(name),
  );
  // A variance that is held above 0 settles the scale, so that every other parameter does shape the correlations.
  const pinned = named(({ definition }) => scaleNames(definition)).some(
    (name) => !free.includes(name) && parameters[name] > 0,
  );
  const count = Math.max(0, free.length - (pinned ? 0 : (channels * (channels + 1)) / 2));
  return { residuals: () => count, squares: () => 0 };
}

/** An orthonormal basis of the columns' span. */
function basisOf(columns: readonly Float64Array[]): Float64Array[] {
  const basis: Float64Array[] = [];
  for (const column of columns) {
    let rest = column;
    for (const unit of basis) {
      const share = dot(rest, unit);
      rest = rest.map((x, t) => x - share * unit[t]);
    }
    const size = Math.sqrt(dot(rest, rest));
    if (size > 1e-6 * Math.sqrt(dot(column, column))) basis.push(rest.map((x) => x / size));
  }
  return basis;
}

/** Up to each lag, the summed shares of the lagged values that lie in the span of `slopes`, to the nearest whole number. */
function absorbed(slopes: readonly Float64Array[], values: Float64Array, lags: number): (lag: number) => number {
  const x = standardised(values) ?? values.map(() => 0);
  const basis = basisOf(slopes.map((slope) => slope.map((entry) => entry || 0)));
  const shares = new Float64Array(lags + 1);
  for (const unit of basis) {
    const { sums, pairs } = pairedProducts(unit, x, 0, lags);
    for (let k = 1; k <= lags; k++) shares[k] += sums[k] ** 2 / pairs[0];
  }
  for (let k = 1; k <= lags; k++) shares[k] += shares[k - 1];
  return (lag) => Math.min(basis.length, Math.round(shares[lag]));
}

/**
 * The degrees of freedom that a model with its own predictions has used, as McLeod (1978) and Li and Mak (1994) count
 * them. A fit flattens a correlation as far as the lagged residuals resemble the slopes of the predicted mean by the
 * parameters; for the squares it is the slopes of the log variance. So GARCH takes none from the residuals themselves.
 */
export function nonlinearDegrees(
  { parameters, estimated, standardErrors }: Fit,
  predict: (parameters: Values) => Predicted,
  { mean, sd, residuals }: Predicted,
  lags: number,
): UsedDegrees {
  const moved = estimated.flatMap((name) => {
    const nudge = 1e-5 * (own(standardErrors, name) ?? Math.abs(parameters[name]));
    // On the edge of its range, a parameter can move only one way.
    for (const value of [parameters[name] + nudge, parameters[name] - nudge]) {
      try {
        return [predict({ ...parameters, [name]: value })];
      } catch (error) {
        if (!(error instanceof KalmarError)) throw error;
      }
    }
    return [];
  });
  const ofMean = moved.map((other) => other.mean.map((x, t) => (x - mean[t]) / sd[t]));
  const ofVariance = moved.map((other) => other.sd.map((x, t) => Math.log(x / sd[t])));
  const squares = residuals.map((x) => x * x);
  return { residuals: absorbed(ofMean, residuals, lags), squares: absorbed(ofVariance, squares, lags) };
}
