import { type Fit, isModel, KalmarError, own, quote, scaleNames } from "@kalmar/core";
import { chiSquaredTail } from "@kalmar/numerics";

/** The result of `likelihoodRatio`. */
export interface LikelihoodRatio {
  /** Twice the gain in log-likelihood. */
  readonly statistic: number;
  /** The number of further parameters that the larger fit estimates. */
  readonly df: number;
  /** From the chi-squared law. A small one speaks for the larger model. */
  readonly pValue: number;
  readonly warnings: readonly string[];
}

/** Methods that maximise the exact likelihood. */
const MAXIMISERS = ["mle", "em"];

function checkFit(fit: Fit): void {
  if (isModel(fit?.model) && Array.isArray(fit.estimated)) return;
  throw new KalmarError("bad-option", `likelihoodRatio takes two results of fit; got ${quote(fit)}.`);
}

function checkComparable(smaller: Fit, larger: Fit): void {
  const refuse = (cause: string): never => {
    throw new KalmarError("bad-option", `${smaller.model} and ${larger.model} cannot be compared: ${cause}.`);
  };
  const power = ({ transform }: Fit): number | undefined => (transform === "log" ? 0 : transform);
  if (power(smaller) !== power(larger)) refuse("they were fitted after different transforms");
  if (smaller.observations !== larger.observations) {
    refuse(
      `their likelihoods cover ${smaller.observations} and ${larger.observations} observations. ` +
        "Use the same series and the same differencing",
    );
  }
  const [a, b] = [smaller, larger].map((fit) => fit.series?.values.filter(Number.isFinite));
  if (a && b && a.some((value, i) => value !== b[i])) refuse("they were fitted to different series");
  if (smaller.estimated.length === larger.estimated.length) {
    refuse(
      `each estimates ${larger.estimated.length} parameters, so neither is nested in the other. Compare their AIC`,
    );
  }
}

function doubts(smaller: Fit, larger: Fit): string[] {
  const warnings = [smaller, larger].flatMap(({ model, method, converged, estimated }) => {
    if (estimated.length > 0 && !MAXIMISERS.includes(method)) {
      return `${model} was fitted by ${method}; the test assumes maximum likelihood.`;
    }
    return converged ? [] : `The fit of ${model} did not converge.`;
  });
  const lost = smaller.estimated.filter((name) => !larger.estimated.includes(name));
  if (lost.length > 0) {
    warnings.push(`The larger fit does not estimate ${lost.join(", ")}; the test holds only if the models are nested.`);
  }
  const added = larger.estimated.filter((name) => !smaller.estimated.includes(name));
  const variances = larger.model.parts.flatMap(({ definition, names, localNames }) =>
    scaleNames(definition).map((name) => names[localNames.indexOf(name)]),
  );
  const zeros = added.filter((name) => variances.includes(name) && !own(smaller.parameters, name));
  if (zeros.length > 0) {
    warnings.push(`Zero is the edge of the range of ${zeros.join(", ")}, where the chi-squared law is only a guide.`);
  }
  if (added.some((name) => /^ar\d+$/.test(name)) && added.some((name) => /^ma\d+$/.test(name))) {
    warnings.push("Added AR and MA terms can cancel, which makes the p-value too small. Test one kind at a time.");
  }
  return warnings;
}

/**
 * The likelihood-ratio test of two fits to one series, of which one is a special case of the other. Either may
 * come first.
 *
 * @example
 * likelihoodRatio(fit(ar(1), values), fit(ar(3), values)).pValue
 */
export function likelihoodRatio(first: Fit, second: Fit): LikelihoodRatio {
  checkFit(first);
  checkFit(second);
  const [smaller, larger] = first.estimated.length <= second.estimated.length ? [first, second] : [second, first];
  checkComparable(smaller, larger);
  const gain = larger.logLikelihood - smaller.logLikelihood;
  const warnings = doubts(smaller, larger);
  if (gain < -1e-3) {
    warnings.push(
      `${larger.model} has the lower likelihood, by ${(-gain).toPrecision(3)}: either the models are not nested, ` +
        "or its search stopped at a lesser peak. Start it from the smaller fit.",
    );
  }
  const [statistic, df] = [Math.max(2 * gain, 0), larger.estimated.length - smaller.estimated.length];
  return { statistic, df, pValue: chiSquaredTail(statistic, df), warnings };
}
