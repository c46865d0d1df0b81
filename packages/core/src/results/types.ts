import type { Rows } from "@kalmar/numerics";
import type { Context } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import type { Values } from "../model/parameter.ts";
import type { Calendar } from "../series/calendar.ts";
import type { Series, TimeAxis } from "../series/series.ts";

/** A series of estimates with their standard deviations. */
export interface Spread {
  readonly mean: Float64Array;
  readonly sd: Float64Array;
}

/** A transform of the values before modelling: their logarithm, or Box and Cox's (yᵏ − 1) / k with this power k. */
export type Transform = "log" | number;

/** All that `forecast` and `update` need of the past. It is plain JSON, of a size that does not grow with the series. */
export interface FilterState {
  /** The last row's time. */
  readonly time: number;
  /** The number of rows so far. */
  readonly rows: number;
  /** The state's mean and covariance after the last row. */
  readonly mean: readonly number[];
  readonly covariance: Rows;
  /** States by directions: what the data have not identified. It has no columns in the usual case. */
  readonly diffuse: Rows;
  /** The last row's inputs, which carry the state to the next row. A missing one is left out. */
  readonly inputs: Readonly<Record<string, number>>;
  /** For each part of the model, the memory of its effects or its predictor. */
  readonly memory: readonly (readonly number[])[];
}

/** A model with a value for each parameter. Every `Fit` is one. */
export interface Specified<Name extends string = string> {
  readonly model: Model<Name>;
  readonly parameters: Values<Name>;
  readonly transform?: Transform;
  readonly context?: Context;
  readonly calendar?: Calendar;
  /** The series on the data's own scale. A fit that was loaded or updated has none. */
  readonly series?: Series;
}

/** A fitted model. Its JSON leaves out `series`, `state`, `context` and `calendar`; `save` keeps all but the series. */
export interface Fit<Name extends string = string> extends Specified<Name> {
  /** A stationary model has a `mean` too. */
  readonly parameters: Values<Name | "mean">;
  /** For the estimated parameters. One that has none is left out, and a warning says why. */
  readonly standardErrors: Partial<Values<Name | "mean">>;
  /** The covariance of the estimates that have standard errors. */
  readonly covariance: { readonly names: readonly string[]; readonly matrix: Rows };
  /** The names of the parameters that were estimated. Their number is the k of the criteria. */
  readonly estimated: readonly string[];
  readonly method: string;
  readonly logLikelihood: number;
  readonly aic: number;
  /** +∞ when there are too few observations for the correction. */
  readonly aicc: number;
  readonly bic: number;
  /** Leaves out missing values and diffuse steps. */
  readonly observations: number;
  readonly converged: boolean;
  readonly warnings: readonly string[];
  readonly details: Readonly<Record<string, unknown>>;
  readonly engine: "wasm" | "js";
  /** The unit that rates and variances refer to, when the times were dates. */
  readonly timeUnit?: Calendar["unit"];
  readonly context: Context;
  readonly state: FilterState;
}

/** One channel's own series. With several channels they stand under `channels`, by name, and not at the top. */
export type PerChannel<Own> = Own & { readonly channels?: Readonly<Record<string, Own>> };

/** One channel's forecasts. After a transform they are on the data's scale, and `median` is there too. */
export interface ForecastBand extends Spread {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly median?: Float64Array;
}

/** The result of `forecast`. */
export type Forecast = TimeAxis &
  PerChannel<ForecastBand> & {
    /** The coverage of `lower` to `upper`. */
    readonly level: number;
  };

/** One channel's smoothed signal, and the named components that add up to it. */
export interface SmoothedSignal extends Spread {
  readonly components: Readonly<Record<string, Spread>>;
  /** With `disturbances`: the observation error. */
  readonly observationDisturbance?: Spread;
}

/** The result of `smooth`. */
export type Smoothed = TimeAxis &
  PerChannel<SmoothedSignal> & {
    /** With `states`: [row][state]. */
    readonly state?: Rows;
    /** With `states`: [row][state][state]. */
    readonly covariance?: Rows[];
    /** With `disturbances`: the covariance of row k + 1's state with row k's, for every row but the last. */
    readonly lagCovariance?: Rows[];
    /** With `disturbances`: the noise that carries row k to row k + 1, as [row][state]. */
    readonly stateDisturbance?: { readonly mean: Rows; readonly sd: Rows; readonly covariance: Rows[] };
    readonly warnings: readonly string[];
  };

/** One channel's one-step predictions. They are `NaN` at diffuse steps. */
export interface Predicted extends Spread {
  /** Standardised innovations, `NaN` at missing values too. Each channel's is given the channels before it. */
  readonly residuals: Float64Array;
}

/** The result of `filter`. */
export type Filtered = TimeAxis &
  PerChannel<Predicted> & {
    readonly logLikelihood: number;
    readonly observations: number;
    /** [row][state], given the rows so far. `NaN` for a state that is still diffuse. Empty with `states: false`. */
    readonly state: Rows;
    /** [row][state][state]. */
    readonly covariance: Rows[];
    readonly warnings: readonly string[];
  };

/** One channel's simulated values. */
export interface Paths {
  /** The first path. */
  readonly values: Float64Array;
  /** Every path, when `paths` was given. */
  readonly paths?: Float64Array[];
}

/** The result of `simulate`. */
export type Simulated = TimeAxis &
  PerChannel<Paths> & {
    /** With `states`: [path][row][state]. */
    readonly states?: Rows[];
  };
