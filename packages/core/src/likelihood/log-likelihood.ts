import { KalmarError } from "../error.ts";
import { LazyContext } from "../model/context.ts";
import type { Model } from "../model/model.ts";
import { byName, type Values } from "../model/parameter.ts";
import { predictorOf, predictorRows } from "../results/predictor.ts";
import { checkedSystem, checkValues } from "../results/setting.ts";
import { readSeries, type SeriesInput } from "../series/series.ts";
import { Likelihood } from "./likelihood.ts";

/**
 * The exact Gaussian log-likelihood. A stationary model takes a `mean` beside its own parameters. It is −∞ where the
 * model gives the data no density, and so near to several unit roots that double precision cannot tell.
 *
 * @example
 * logLikelihood(ar(1), { ar1: 0.5, sigma2: 1, mean: 0 }, [0.3, -0.1, 0.8])
 */
export function logLikelihood<Name extends string>(
  model: Model<Name>,
  parameters: Values<NoInfer<Name>> & { readonly mean?: number },
  input: SeriesInput,
): number {
  const series = readSeries(input, { borrow: true });
  const context = new LazyContext(series);
  checkValues(model, parameters, context);
  const predictor = predictorOf(model);
  if (predictor) return predictor.run(parameters, predictorRows(model, series, context).values, {}).logLikelihood;
  return new Likelihood(checkedSystem(model, parameters, context), series, context).evaluate(parameters).value;
}

/** The log-likelihood of a linear Gaussian model, with its derivative by each parameter from one adjoint pass. */
export function likelihoodGradient(
  model: Model,
  parameters: Values,
  input: SeriesInput,
): { logLikelihood: number; gradient: Values } {
  const series = readSeries(input, { borrow: true });
  const context = new LazyContext(series);
  checkValues(model, parameters, context);
  const likelihood = new Likelihood(checkedSystem(model, parameters, context), series, context);
  const linear = likelihood.linearise(parameters);
  const { value } = linear?.base ?? likelihood.evaluate(parameters);
  const changeTo = (values: Values): number => linear?.at(values)?.change ?? likelihood.evaluate(values).value - value;
  if (value === -Infinity)
    throw new KalmarError("singular", "The likelihood is zero at these values, so it has no gradient.");
  const names = Object.keys(parameters);
  const near = { ...parameters };
  const gradient = byName(names, (i) => {
    const at = parameters[names[i]];
    const step = 1e-6 * (Math.abs(at) || 1);
    near[names[i]] = at + step;
    const above = changeTo(near);
    near[names[i]] = at - step;
    const below = changeTo(near);
    near[names[i]] = at;
    return (above - below) / (2 * step);
  });
  return { logLikelihood: value, gradient };
}
