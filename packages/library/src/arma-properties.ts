import { type Context, checkOptions, checkWhole, regressorsOf, type Specified, withoutEffects } from "@kalmar/core";
import { levinson } from "@kalmar/estimate-levinson";
import { arimaTerm, type LagRoots } from "@kalmar/model-arma";
import { autocovariance } from "./autocovariance.ts";
import { contextFor } from "./specified.ts";

/** The result of `armaProperties`. Every array is indexed by the lag, from 0, in steps of the grid. */
export interface ArmaProperties {
  readonly lag: Float64Array;
  /** The response of the series, differencing undone, to one unit of ε: the ψ weights. */
  readonly impulseResponse: Float64Array;
  /** These three belong to the differenced series, where the model has differencing. */
  readonly autocovariance: Float64Array;
  readonly autocorrelation: Float64Array;
  readonly partialAutocorrelation: Float64Array;
  /** For each input of a regression or a transfer function, the response to one unit of it. */
  readonly inputResponses: Readonly<Record<string, Float64Array>>;
  readonly roots: LagRoots;
}

/** The partial autocorrelations cost the square of this. */
const MOST_LAGS = 2000;

function inputResponses(
  { model, parameters }: Specified,
  context: Context,
  lags: number,
): ArmaProperties["inputResponses"] {
  const names = [...new Set(model.parts.flatMap(({ definition }) => definition.effects?.inputs ?? []))];
  // The pulse comes in the second row, because an input's first value stands for its whole past.
  const zeros = new Float64Array(lags + 2);
  const time = zeros.map((_, k) => context.origin + k * context.step);
  const lessEffects = (pulsed?: string): Float64Array => {
    const inputs = Object.fromEntries(names.map((name) => [name, name === pulsed ? zeros.with(1, 1) : zeros]));
    return withoutEffects(zeros, regressorsOf(model, parameters, { time, inputs }, context), parameters).subarray(1);
  };
  const base = lessEffects();
  return Object.fromEntries(names.map((name) => [name, lessEffects(name).map((value, k) => base[k] - value)]));
}

/**
 * What an ARIMA model implies, up to `lags` (20 by default): its impulse response, autocorrelations, partial
 * autocorrelations and roots. `spectrum` gives its spectrum.
 *
 * @example
 * armaProperties({ model: ar(1), parameters: { ar1: 0.5, sigma2: 1 } }, { lags: 2 }).impulseResponse // [1, 0.5, 0.25]
 */
export function armaProperties(specified: Specified, options: { readonly lags?: number } = {}): ArmaProperties {
  checkOptions("armaProperties", options, ["lags"]);
  const lags = checkWhole("lags", options.lags ?? 20, 0, MOST_LAGS);
  const context = contextFor("armaProperties", specified);
  const term = arimaTerm({ model: specified.model, parameters: specified.parameters, context });
  const moments = autocovariance({ model: term.stationary, parameters: {} }, { lags });
  return {
    lag: moments.lag,
    impulseResponse: term.impulseResponse(lags),
    autocovariance: moments.autocovariance,
    autocorrelation: moments.autocorrelation,
    partialAutocorrelation: Float64Array.from([1, ...levinson(moments.autocorrelation, lags).partialCorrelations]),
    inputResponses: inputResponses(specified, context, lags),
    roots: term.roots(),
  };
}
