import type { Random } from "@kalmar/numerics";
import type { Spread } from "../results/types.ts";
import type { Series } from "../series/series.ts";
import type { Values } from "./parameter.ts";

/** What a `Predictor` needs of the past in order to go on. Its size does not grow with the series. */
export type Memory = readonly number[];

/** What to do in one pass of a `Predictor`, beside the likelihood. */
export interface PassRequest {
  /** Go on from earlier rows. */
  readonly memory?: Memory;
  /** Write each row's one-step prediction here, `NaN` where there is none. */
  readonly predictions?: Spread;
  /** Write ∂ℓ/∂parameter here, in the order of the definition. Asked only of a predictor with `hasGradient`. */
  readonly gradient?: Float64Array;
}

/** The result of one pass of a `Predictor`. */
export interface Pass {
  /** −∞ where the parameters give no valid model. */
  readonly logLikelihood: number;
  readonly observations: number;
  readonly memory: Memory;
}

/** Forecasts for the next steps. */
export interface Outlook extends Spread {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** An estimator that belongs to one model. */
export interface OwnEstimator<Name extends string = string> {
  /** The values of `method` that it answers. The first is the model's default. */
  readonly methods: readonly string[];
  estimate(
    series: Series,
    fixed: Partial<Values<Name>>,
  ): { readonly parameters: Values<Name>; readonly standardErrors: Partial<Values<Name>> };
}

/**
 * A model that supplies its own one-step predictions. It is given one channel on a full grid, with `NaN` at the
 * missing points, and no error bars. It gets no automatic `mean`.
 */
export interface Predictor<Name extends string = string> {
  run(parameters: Values<Name>, values: Float64Array, request: PassRequest): Pass;
  readonly hasGradient?: boolean;
  forecast(
    parameters: Values<Name>,
    memory: Memory,
    request: { steps: number; level: number; random: Random },
  ): Outlook;
  /** A path that goes on from `memory`, or without it one from the model's own long-run law. */
  simulate(parameters: Values<Name>, request: { steps: number; random: Random; memory?: Memory }): Float64Array;
  /** The signal and named components given all the values, for a model that has a smoother. */
  smooth?(parameters: Values<Name>, values: Float64Array): Spread & { components: Record<string, Spread> };
  /** Replaces the numerical search, for a likelihood that is not smooth. */
  readonly estimator?: OwnEstimator<Name>;
}
