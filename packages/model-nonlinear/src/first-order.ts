// GARCH(1, 1) with normal shocks on complete values is the usual case, and fits in one loop that writes nothing.
import { type Memory, type Predictor, type Values, withLazyFields } from "@kalmar/core";
import { moments } from "./sample.ts";

type Moments = ReturnType<typeof moments>;

/** The log-likelihood, and with `gradient` its derivatives by mean, omega, alpha1 and beta1, carried forwards. */
function likelihood(
  { mean, omega, alpha1, beta1 }: Values,
  values: Float64Array,
  sample: Moments,
  gradient?: Float64Array,
): number {
  const meanSquare = sample.meanSquare + (sample.mean - mean) ** 2;
  let h = omega + (alpha1 + beta1) * meanSquare;
  let hByMean = 2 * (alpha1 + beta1) * (mean - sample.mean);
  let hByOmega = 1;
  let hByAlpha = meanSquare;
  let hByBeta = meanSquare;
  let byMean = 0;
  let byOmega = 0;
  let byAlpha = 0;
  let byBeta = 0;
  let total = 0;
  let product = 1;
  for (let t = 0; t < values.length; t++) {
    const e = values[t] - mean;
    const precision = 1 / h;
    const ratio = e * e * precision;
    total += ratio;
    product *= h;
    if (product < 1e-80 || product > 1e80) {
      total += Math.log(product);
      product = 1;
    }
    if (gradient) {
      const slope = 0.5 * (ratio - 1) * precision;
      byMean += slope * hByMean + e * precision;
      byOmega += slope * hByOmega;
      byAlpha += slope * hByAlpha;
      byBeta += slope * hByBeta;
      hByMean = beta1 * hByMean - 2 * alpha1 * e;
      hByOmega = beta1 * hByOmega + 1;
      hByAlpha = beta1 * hByAlpha + e * e;
      hByBeta = beta1 * hByBeta + h;
    }
    h = omega + alpha1 * e * e + beta1 * h;
  }
  gradient?.set([byMean, byOmega, byAlpha, byBeta]);
  const value = -0.5 * (values.length * Math.log(2 * Math.PI) + total + Math.log(product));
  return Number.isFinite(value) ? value : -Infinity;
}

/** The general predictor of GARCH(1, 1), with that loop for the passes that a search makes. */
export function withFirstOrderLoop(general: Predictor): Predictor {
  const samples = new WeakMap<Float64Array, Moments>();
  return {
    ...general,
    run(parameters, values, request) {
      if (request.memory || request.predictions) return general.run(parameters, values, request);
      // A caller may change its own array between calls, so only a search's values keep their moments.
      const sample = samples.get(values) ?? moments(values, moments(values, values[0]).mean);
      if (request.gradient) samples.set(values, sample);
      if (sample.count < values.length) return general.run(parameters, values, request);
      const logLikelihood = likelihood(parameters, values, sample, request.gradient);
      const memory = (): Memory => general.run(parameters, values, {}).memory;
      return withLazyFields({ logLikelihood, observations: values.length }, { memory });
    },
  };
}
