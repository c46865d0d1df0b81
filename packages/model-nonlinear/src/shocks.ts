import { digamma, logGamma, normalQuantile, type Random, studentQuantile } from "@kalmar/numerics";

/** The log density of residuals given their variances, with its derivatives at fixed variances. */
export interface Density {
  readonly logLikelihood: number;
  readonly observations: number;
  readonly byMean: number;
  readonly byDegrees: number;
}

/** The law of the standardised shocks z, which have mean 0 and variance 1. */
export interface Shocks {
  /** E|z|, and its derivative by the degrees of freedom. */
  readonly meanSize: number;
  readonly meanSizeByDegrees: number;
  draw(random: Random): number;
  quantile(probability: number): number;
  /** Over the rows from `from` on that are present. Writes each row's ∂ℓ/∂log h to `slopes`. */
  density(residuals: Float64Array, variances: Float64Array, from: number, slopes: Float64Array): Density;
}

/** A logarithm costs more than the rest of a row, so factors are multiplied until their product is this far from 1. */
export function isExtreme(product: number): boolean {
  return product < 1e-80 || product > 1e80;
}

/** Standard normal shocks. */
export const NORMAL_SHOCKS: Shocks = {
  // √(2/π). As an expression, it would keep the quantile function in every bundle.
  meanSize: 0.7978845608028654,
  meanSizeByDegrees: 0,
  draw: (random) => random.normal(),
  quantile: normalQuantile,
  // −2ℓ = Σ log 2π + log h + e² / h
  density(residuals, variances, from, slopes) {
    let observations = 0;
    let total = 0;
    let product = 1;
    let byMean = 0;
    for (let t = from; t < residuals.length; t++) {
      const e = residuals[t];
      if (Number.isNaN(e)) {
        slopes[t] = 0;
        continue;
      }
      const h = variances[t];
      const pull = e / h;
      observations++;
      total += e * pull;
      byMean += pull;
      slopes[t] = 0.5 * (e * pull - 1);
      product *= h;
      if (isExtreme(product)) {
        total += Math.log(product);
        product = 1;
      }
    }
    const logLikelihood = -0.5 * (observations * Math.log(2 * Math.PI) + total + Math.log(product));
    return { logLikelihood, observations, byMean, byDegrees: 0 };
  },
};

// ℓ = Σ c(ν) − ½ log h − ½ (ν + 1) log(1 + e² / (ν − 2) h)
function studentDensity(
  degrees: number,
  residuals: Float64Array,
  variances: Float64Array,
  from: number,
  slopes: Float64Array,
): Density {
  const excess = degrees - 2;
  let observations = 0;
  let logVariances = 0;
  let logTails = 0;
  let product = 1;
  let tails = 1;
  let weighted = 0;
  let byMean = 0;
  for (let t = from; t < residuals.length; t++) {
    const e = residuals[t];
    if (Number.isNaN(e)) {
      slopes[t] = 0;
      continue;
    }
    const h = variances[t];
    const pull = ((degrees + 1) * e) / (excess * h + e * e);
    observations++;
    weighted += e * pull;
    byMean += pull;
    slopes[t] = 0.5 * (e * pull - 1);
    product *= h;
    tails *= 1 + (e * e) / (excess * h);
    if (isExtreme(product) || isExtreme(tails)) {
      logVariances += Math.log(product);
      logTails += Math.log(tails);
      product = 1;
      tails = 1;
    }
  }
  logVariances += Math.log(product);
  logTails += Math.log(tails);
  const constant = logGamma((degrees + 1) / 2) - logGamma(degrees / 2) - 0.5 * Math.log(Math.PI * excess);
  const constantByDegrees = 0.5 * (digamma((degrees + 1) / 2) - digamma(degrees / 2) - 1 / excess);
  return {
    logLikelihood: observations * constant - 0.5 * (logVariances + (degrees + 1) * logTails),
    observations,
    byMean,
    byDegrees: observations * constantByDegrees + 0.5 * (weighted / excess - logTails),
  };
}

/** Student's shocks with more than two degrees of freedom, scaled to unit variance. */
export function studentShocks(degrees: number): Shocks {
  const toUnitVariance = Math.sqrt((degrees - 2) / degrees);
  const meanSize = Math.sqrt((degrees - 2) / Math.PI) * Math.exp(logGamma((degrees - 1) / 2) - logGamma(degrees / 2));
  return {
    meanSize,
    meanSizeByDegrees: 0.5 * meanSize * (1 / (degrees - 2) + digamma((degrees - 1) / 2) - digamma(degrees / 2)),
    // One coordinate of the spherical Student law in the plane, whose radius has a closed-form quantile.
    draw(random) {
      const radius = Math.sqrt(degrees * Math.expm1((-2 / degrees) * Math.log(1 - random.uniform())));
      return toUnitVariance * radius * Math.cos(2 * Math.PI * random.uniform());
    },
    quantile: (probability) => toUnitVariance * studentQuantile(probability, degrees),
    density: (residuals, variances, from, slopes) => studentDensity(degrees, residuals, variances, from, slopes),
  };
}
