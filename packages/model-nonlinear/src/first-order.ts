// GARCH(1, 1) with normal shocks on complete values is the usual case, and fits in one loop that writes nothing.
import { type Memory, type Predictor, type Values, withLazyFields } from "@kalmar/core";
import { moments } from "./sample.ts";
import { isExtreme } from "./shocks.ts";

type Moments = ReturnType<typeof moments>;

/** The loop's inputs. From a record, the engine would box one of them at every row. */
const inputs = new Float64Array(6);

/** The log-likelihood, and with `gradient` its derivatives by mean, omega, alpha1 and beta1, carried forwards. */
function likelihood(parameters: Values, values: Float64Array, sample: Moments, gradient?: Float64Array): number {
  inputs[0] = parameters.mean;
  inputs[1] = parameters.omega;
  inputs[2] = parameters.alpha1;
  inputs[3] = parameters.beta1;
  inputs[4] = parameters.mean - sample.mean;
  inputs[5] = sample.meanSquare + inputs[4] ** 2;
  const value = -0.5 * (values.length * Math.log(2 * Math.PI) + deviance(values, gradient));
  return Number.isFinite(value) ? value : -Infinity;
}

/** Σ log h + e² / h. */
function deviance(values: Float64Array, gradient?: Float64Array): number {
  const mean = inputs[0];
  const omega = inputs[1];
  const alpha = inputs[2];
  const beta = inputs[3];
  let h = omega + (alpha + beta) * inputs[5];
  let hByMean = 2 * (alpha + beta) * inputs[4];
  let hByOmega = 1;
  let hByAlpha = inputs[5];
  let hByBeta = inputs[5];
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
    if (isExtreme(product)) {
      total += Math.log(product);
      product = 1;
    }
    if (gradient !== undefined) {
      const slope = 0.5 * (ratio - 1) * precision;
      byMean += slope * hByMean + e * precision;
      byOmega += slope * hByOmega;
      byAlpha += slope * hByAlpha;
      byBeta += slope * hByBeta;
      hByMean = beta * hByMean - 2 * alpha * e;
      hByOmega = beta * hByOmega + 1;
      hByAlpha = beta * hByAlpha + e * e;
      hByBeta = beta * hByBeta + h;
    }
    h = omega + alpha * e * e + beta * h;
  }
  gradient?.set([byMean, byOmega, byAlpha, byBeta]);
  return total + Math.log(product);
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
