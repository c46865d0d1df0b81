import { byName, checkWhole, defineModel, LIMITS, type Model, numbered, pick, real, type Values } from "@kalmar/core";
import { normalProbability, type ReadonlyRows } from "@kalmar/numerics";
import {
  laggedProduct,
  type Recursion,
  readDistribution,
  sharedWarnings,
  type Track,
  type VolatilityOptions,
  variancePredictor,
} from "./conditional-variance.ts";
import type { GarchName } from "./garch.ts";
import { logVarianceBlock, reversion } from "./log-variance.ts";
import { meanAndVariance } from "./sample.ts";
import { NORMAL_SHOCKS } from "./shocks.ts";

/** The parameter names of `egarch`. */
export type EgarchName = GarchName | `gamma${number}`;

/** E exp(a (|z| − E|z|) + g z) for a standard normal z. */
function shockFactor(a: number, g: number): number {
  const half = (slope: number): number => Math.exp((slope * slope) / 2) * normalProbability(slope);
  return Math.exp(-a * NORMAL_SHOCKS.meanSize) * (half(a + g) + half(a - g));
}

/** log h[t] = ω + Σ αᵢ (|z[t − i]| − E|z|) + γᵢ z[t − i] + Σ βⱼ log h[t − j]. A missing row's terms in z are zero. */
class EgarchRecursion implements Recursion {
  readonly omega: number;
  readonly alpha: readonly number[];
  readonly gamma: readonly number[];
  readonly beta: readonly number[];
  readonly meanSize: number;
  readonly lags: number;

  constructor(omega: number, [alpha, gamma, beta]: ReadonlyRows, meanSize: number) {
    this.omega = omega;
    this.alpha = alpha;
    this.gamma = gamma;
    this.beta = beta;
    this.meanSize = meanSize;
    this.lags = Math.max(alpha.length, beta.length);
  }

  opening(meanSquare: number): number {
    return meanSquare;
  }

  advance({ residuals, variances, kept: [sizes, shocks, logs] }: Track, draw?: () => number): void {
    const { omega, alpha, gamma, beta, lags, meanSize } = this;
    for (let t = 0; t < residuals.length; t++) {
      let log = omega;
      if (t < lags) log = Math.log(variances[t]);
      else {
        for (let j = 0; j < beta.length; j++) log += beta[j] * logs[t - 1 - j];
        for (let i = 0; i < alpha.length; i++) log += alpha[i] * sizes[t - 1 - i] + gamma[i] * shocks[t - 1 - i];
      }
      const precision = Math.exp(-0.5 * log);
      if (draw && t >= lags) residuals[t] = draw() / precision;
      const missing = Number.isNaN(residuals[t]);
      const z = missing ? 0 : residuals[t] * precision;
      logs[t] = log;
      shocks[t] = z;
      sizes[t] = missing ? 0 : Math.abs(z) - meanSize;
      variances[t] = 1 / (precision * precision);
    }
  }

  // λ[t] = dℓ/d log h[t] = slope[t] + Σ βⱼ λ[t + j] − ½ z[t] Σ (αᵢ sign z[t] + γᵢ) λ[t + i]
  differentiate(track: Track, meanSquare: number): ReturnType<Recursion["differentiate"]> {
    const { residuals, variances, slopes: lambda } = track;
    const [sizes, shocks, logs] = track.kept;
    const { alpha, gamma, beta, lags } = this;
    let byOmega = 0;
    let byOpening = 0;
    let byMean = 0;
    let byMeanSize = 0;
    for (let t = residuals.length - 1; t >= 0; t--) {
      let byLog = lambda[t];
      for (let j = 0; j < beta.length; j++) byLog += beta[j] * lambda[t + 1 + j];
      if (!Number.isNaN(residuals[t])) {
        let bySize = 0;
        let byShock = 0;
        for (let i = 0; i < alpha.length; i++) {
          bySize += alpha[i] * lambda[t + 1 + i];
          byShock += gamma[i] * lambda[t + 1 + i];
        }
        byShock += Math.sign(shocks[t]) * bySize;
        byLog -= 0.5 * shocks[t] * byShock;
        byMean -= byShock / Math.sqrt(variances[t]);
        byMeanSize -= bySize;
      }
      if (t < lags) byOpening += byLog;
      else byOmega += byLog;
      lambda[t] = t < lags ? 0 : byLog;
    }
    const byLags = (count: number, column: Float64Array): number[] =>
      Array.from({ length: count }, (_, i) => laggedProduct(lambda, column, i + 1, lags));
    return {
      byCoefficients: [byOmega].concat(
        byLags(alpha.length, sizes),
        byLags(gamma.length, shocks),
        byLags(beta.length, logs),
      ),
      byMean,
      byMeanSquare: byOpening / meanSquare,
      byMeanSize,
    };
  }

  // Each future shock enters a later log variance with weights that follow the autoregression, and the shocks are
  // independent, so their factors multiply. Student's tails would make each factor infinite: the normal's stand in.
  expect(variances: Float64Array): void {
    const { alpha, gamma, beta } = this;
    const [bySize, byShock] = [new Float64Array(variances.length), new Float64Array(variances.length)];
    let factor = 1;
    for (let k = 1; k < variances.length; k++) {
      bySize[k] = k <= alpha.length ? alpha[k - 1] : 0;
      byShock[k] = k <= gamma.length ? gamma[k - 1] : 0;
      for (let j = 1; j <= Math.min(beta.length, k); j++) {
        bySize[k] += beta[j - 1] * bySize[k - j];
        byShock[k] += beta[j - 1] * byShock[k - j];
      }
      factor *= shockFactor(bySize[k], byShock[k]);
      variances[k] *= factor;
    }
  }

  longRun(): ReturnType<Recursion["longRun"]> {
    const persistence = this.beta.reduce((total, coefficient) => total + Math.abs(coefficient), 0);
    return { variance: Math.exp(this.omega / reversion(this.beta)), persistence };
  }
}

/**
 * Exponential GARCH: y = mean + √h z, with log h = omega + Σ alphaᵢ (|z[t − i]| − E|z|) + Σ gammaᵢ z[t − i] +
 * Σ betaⱼ log h[t − j], for p alphas and gammas and q betas. With a negative gamma, a fall raises h more than a rise.
 *
 * @example
 * fit(egarch(1, 1), returns).parameters.gamma1
 */
export function egarch(p = 1, q = 1, options: VolatilityOptions = {}): Model<EgarchName> {
  const alphas = numbered("alpha", checkWhole("The order p of egarch", p, 1, LIMITS.order));
  const gammas = numbered("gamma", p);
  const betas = numbered("beta", checkWhole("The order q of egarch", q, 0, LIMITS.order));
  const { student, inFormula, parameters } = readDistribution("egarch", options);
  const runs = (values: Values): ReadonlyRows => [pick(values, alphas), pick(values, gammas), pick(values, betas)];
  return defineModel<string>({
    name: "egarch",
    formula: `egarch(${p}, ${q}${inFormula})`,
    parameters: { ...byName(["mean", "omega", ...alphas, ...gammas, ...betas], () => real()), ...parameters },
    blocks: [logVarianceBlock<string>("omega", betas)],
    predictor: variancePredictor({
      name: "egarch",
      lags: Math.max(p, q),
      student,
      kept: 3,
      recursion: (values, shocks) => new EgarchRecursion(values.omega, runs(values), shocks.meanSize),
    }),
    start(series) {
      const { mean, variance } = meanAndVariance(series, "egarch");
      return {
        mean,
        omega: (q === 0 ? 1 : 0.1) * Math.log(variance),
        ...byName(alphas, () => 0.2 / p),
        ...byName(gammas, () => 0),
        ...byName(betas, (j) => (j === 0 ? 0.9 : 0)),
      };
    },
    details(values) {
      const rest = reversion(pick(values, betas));
      return { persistence: 1 - rest, meanLogVariance: values.omega / rest };
    },
    warnings: sharedWarnings,
  }) as Model<EgarchName>;
}
