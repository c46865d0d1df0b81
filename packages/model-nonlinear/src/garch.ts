import {
  between,
  byName,
  checkWhole,
  defineModel,
  LIMITS,
  type Model,
  numbered,
  pick,
  positive,
  real,
  type Values,
} from "@kalmar/core";
import {
  laggedProduct,
  type Recursion,
  readDistribution,
  sharedWarnings,
  type Track,
  type VolatilityOptions,
  variancePredictor,
} from "./conditional-variance.ts";
import { withFirstOrderLoop } from "./first-order.ts";
import { meanAndVariance } from "./sample.ts";

/** The parameter names of `arch`. Only Student's errors have `degrees`. */
export type ArchName = "mean" | "omega" | `alpha${number}` | "degrees";

/** The parameter names of `garch`. */
export type GarchName = ArchName | `beta${number}`;

function total(coefficients: readonly number[]): number {
  return coefficients.reduce((a, b) => a + b, 0);
}

/** Σ coefficients[i − 1] x[t + direction · i], from i = 2 on. */
function fartherTerms(coefficients: readonly number[], x: Float64Array, t: number, direction: number): number {
  let sum = 0;
  for (let i = 2; i <= coefficients.length; i++) sum += coefficients[i - 1] * x[t + direction * i];
  return sum;
}

/** h[t] = ω + Σ αᵢ e²[t − i] + Σ βⱼ h[t − j], where a missing e² is replaced by its expectation h. */
class GarchRecursion implements Recursion {
  readonly omega: number;
  readonly alpha: readonly number[];
  readonly beta: readonly number[];
  readonly lags: number;
  readonly persistence: number;

  constructor(omega: number, alpha: readonly number[], beta: readonly number[]) {
    this.omega = omega;
    this.alpha = alpha;
    this.beta = beta;
    this.lags = Math.max(alpha.length, beta.length);
    this.persistence = total(alpha) + total(beta);
  }

  opening(meanSquare: number): number {
    return this.omega + this.persistence * meanSquare;
  }

  advance({ residuals, variances, kept: [squares] }: Track, draw?: () => number): void {
    const { omega, alpha, beta, lags } = this;
    for (let t = 0; t < Math.min(lags, residuals.length); t++) {
      squares[t] = Number.isNaN(residuals[t]) ? variances[t] : residuals[t] ** 2;
    }
    if (residuals.length <= lags) return;
    // Each row waits for the one before, so that one's terms stay out of memory.
    const news = alpha[0];
    const carried = beta.length > 0 ? beta[0] : 0;
    let h = variances[lags - 1];
    let square = squares[lags - 1];
    for (let t = lags; t < residuals.length; t++) {
      let rest = omega + news * square;
      if (lags > 1) rest += fartherTerms(alpha, squares, t, -1) + fartherTerms(beta, variances, t, -1);
      h = rest + carried * h;
      variances[t] = h;
      if (draw) residuals[t] = Math.sqrt(h) * draw();
      const e = residuals[t];
      square = Number.isNaN(e) ? h : e * e;
      squares[t] = square;
    }
  }

  // λ[t] = dℓ/dh[t] = slope[t] / h[t] + Σ βⱼ λ[t + j], and Σ αᵢ λ[t + i] more at a missing row.
  differentiate(track: Track, meanSquare: number): ReturnType<Recursion["differentiate"]> {
    const { residuals, variances, slopes: lambda, kept } = track;
    const { alpha, beta, lags } = this;
    let byOmega = 0;
    let byOpening = 0;
    let byMean = 0;
    const news = alpha[0];
    const carried = beta.length > 0 ? beta[0] : 0;
    let next = 0;
    for (let t = residuals.length - 1; t >= 0; t--) {
      let bySquare = news * next;
      let byVariance = lambda[t] / variances[t] + carried * next;
      if (lags > 1) {
        bySquare += fartherTerms(alpha, lambda, t, 1);
        byVariance += fartherTerms(beta, lambda, t, 1);
      }
      const e = residuals[t];
      if (Number.isNaN(e)) byVariance += bySquare;
      else byMean -= 2 * e * bySquare;
      byOmega += byVariance;
      if (t < lags) byOpening += byVariance;
      next = t < lags ? 0 : byVariance;
      lambda[t] = next;
    }
    const byCoefficients = [byOmega];
    const opened = byOpening * meanSquare;
    for (let i = 1; i <= alpha.length; i++) byCoefficients.push(opened + laggedProduct(lambda, kept[0], i, lags));
    for (let j = 1; j <= beta.length; j++) byCoefficients.push(opened + laggedProduct(lambda, variances, j, lags));
    return { byCoefficients, byMean, byMeanSquare: byOpening * this.persistence, byMeanSize: 0 };
  }

  longRun(): ReturnType<Recursion["longRun"]> {
    const { omega, persistence } = this;
    return { variance: persistence < 1 ? omega / (1 - persistence) : omega, persistence };
  }
}

/** Sums of the alphas and of the betas, from short memory to long. */
const TYPICAL = [
  [0.15, 0.3],
  [0.1, 0.8],
  [0.1, 0.88],
  [0.03, 0.96],
];

function defineGarch(name: string, p: number, q: number, options: VolatilityOptions): Model {
  const alphas = numbered("alpha", checkWhole(`The order p of ${name}`, p, 1, LIMITS.order));
  const betas = numbered("beta", checkWhole(`The order q of ${name}`, q, 0, LIMITS.order));
  const { student, inFormula, parameters } = readDistribution(name, options);
  const recursion = (values: Values): GarchRecursion =>
    new GarchRecursion(values.omega, pick(values, alphas), pick(values, betas));
  const general = variancePredictor({ name, lags: Math.max(p, q), student, kept: 1, recursion });
  const predictor = p === 1 && q === 1 && !student ? withFirstOrderLoop(general) : general;
  return defineModel<string>({
    name,
    formula: `${name}(${name === "arch" ? p : `${p}, ${q}`}${inFormula})`,
    parameters: {
      mean: real(),
      omega: positive(),
      ...byName(alphas, () => positive()),
      ...byName(betas, () => between(0, 1)),
      ...parameters,
    },
    predictor,
    start(series) {
      const { mean, variance } = meanAndVariance(series, name);
      const starts = (q === 0 ? [[0.4, 0]] : TYPICAL).map(([news, carried]) => ({
        mean,
        omega: (1 - news - carried) * variance,
        ...byName(alphas, () => news / p),
        ...byName(betas, () => carried / q),
      }));
      // Weak clustering leaves several peaks, and one pass at each start costs far less than a search from each.
      const heights = starts.map((start) => predictor.run({ ...start, degrees: 8 }, series.values, {}).logLikelihood);
      const best = heights.indexOf(Math.max(...heights));
      // With several betas, there is often another peak where the last one does the carrying.
      const late = byName(betas, (j) => (j === q - 1 ? 0.9 : 0.1 / (q - 1)) * TYPICAL[best][1]);
      return q > 1 ? [starts[best], { ...starts[best], ...late }] : starts[best];
    },
    nested: () =>
      [...(p > 1 ? [[p - 1, q]] : []), ...(q > 1 ? [[p, q - 1]] : [])].map(([fewerAlphas, fewerBetas]) => ({
        model: defineGarch(name, fewerAlphas, fewerBetas, options),
        grow: (smaller) => [{ ...byName([...alphas, ...betas], () => 0), ...smaller }],
      })),
    details(values) {
      const { omega, persistence } = recursion(values);
      if (persistence >= 1) return { persistence };
      return { persistence, halfLife: -Math.LN2 / Math.log(persistence), variance: omega / (1 - persistence) };
    },
    warnings(values, series, context) {
      const { alpha, persistence } = recursion(values);
      const warnings = sharedWarnings(values, series, context);
      if (q > 0 && total(alpha) < 1e-4) {
        warnings.push("Every alpha is about zero: the data show no clustering of volatility, and do not settle beta.");
      } else if (persistence >= 1) {
        warnings.push(
          `The coefficients add up to ${persistence.toPrecision(5)}, so the variance has no long-run value, ` +
            "and its forecasts grow without bound.",
        );
      }
      return warnings;
    },
  });
}

/**
 * y = mean + e, where e has the variance h = omega + Σ alphaᵢ e²[t − i] + Σ betaⱼ h[t − j], with p alphas and q betas.
 *
 * @example
 * forecast(fit(garch(1, 1, { distribution: "student" }), returns), { steps: 10 }).sd
 */
export function garch(p = 1, q = 1, options: VolatilityOptions = {}): Model<GarchName> {
  return defineGarch("garch", p, q, options) as Model<GarchName>;
}

/**
 * `garch(p, 0)`: the variance depends on the last p squared residuals alone.
 *
 * @example
 * fit(arch(2), returns).parameters.alpha1
 */
export function arch(p = 1, options: VolatilityOptions = {}): Model<ArchName> {
  return defineGarch("arch", p, 0, options) as Model<ArchName>;
}
