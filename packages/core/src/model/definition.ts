import type { Random, Rows } from "@kalmar/numerics";
import type { Series } from "../series/series.ts";
import type { Model } from "./model.ts";
import type { Parameter, Values } from "./parameter.ts";
import type { Predictor } from "./predictor.ts";
import type { StateSpace } from "./state-space.ts";

/** What a model may know of its series without seeing the values. A fit keeps it, so later rows do not change it. */
export interface Context {
  /** The first time. */
  readonly origin: number;
  readonly meanGap: number;
  /** The grid's step, or the mean gap off a grid. */
  readonly step: number;
  /** Whether the times lie on a grid. */
  readonly onGrid: boolean;
  readonly channels: readonly string[];
}

/** A joint transform of several parameters, for what single bounds cannot say. */
export interface ParameterBlock<Name extends string = string> {
  readonly names: readonly Name[];
  /** Completes "The values must be …" in an error, for example "stationary". */
  readonly requirement: string;
  /** Set when values outside the region are still a valid model, as a non-invertible moving average is. */
  readonly searchOnly?: boolean;
  /** Maps any numbers, of order one, to allowed values. */
  constrain(free: readonly number[], context: Context): number[];
  /** The inverse, or `undefined` for values outside the region. */
  unconstrain(values: readonly number[], context: Context): number[] | undefined;
}

/** The rows for which regressors are wanted. */
export type EffectRows = Pick<Series, "time" | "inputs">;

/** Fixed effects: parameters that multiply known columns, and are concentrated out by generalised least squares. */
export interface Effects<Name extends string = string> {
  readonly names: readonly Name[];
  /** The input columns that `columns` reads. */
  readonly inputs: readonly string[];
  /**
   * One column for each name, for one channel. It may depend on the model's other parameters, never on `names`.
   * A filter of the inputs returns the `memory` that lets it go on, and gets it back with the rows that follow.
   */
  columns(
    parameters: Values<Name>,
    rows: EffectRows,
    context: Context,
    memory?: readonly number[],
  ): { readonly columns: readonly Float64Array[]; readonly memory?: readonly number[] };
}

/** A smaller model that a model contains, from whose fit the search for the larger one starts. */
export interface Nested<Name extends string = string> {
  readonly model: Model;
  /** Set when one local search of it is enough. By default it gets a whole search, with its own smaller models. */
  readonly quick?: boolean;
  /**
   * Starts for the larger model, made from the smaller one's values. The first has the same likelihood, where that
   * can be had. `peaks` are frequencies at which the smaller fit's residuals have power, strongest first.
   */
  grow(smaller: Values, hints: { peaks: readonly number[]; context: Context; random: Random }): Values<Name>[];
}

/** Says that a model is a plain autoregression, so that estimators made for those can serve it. */
export interface Autoregression<Name extends string = string> {
  readonly order: number;
  /** The parameters of y = Σ coefficients[lag − 1] Bˡᵃᵍ y + ε. One channel has 1×1 matrices. */
  parameters(coefficients: readonly Rows[], covariance: Rows): Values<Name>;
}

/** A model type. Only `name`, `parameters` and one of `stateSpace`, `effects` and `predictor` are needed. */
export interface ModelDefinition<Name extends string = string> {
  readonly name: string;
  /** The call that makes this model in a formula; `name()` when left out. */
  readonly formula?: string;
  readonly parameters: Readonly<Record<Name, Parameter>>;
  /** The matrices at given parameter values. */
  stateSpace?(parameters: Values<Name>, context: Context): StateSpace;
  readonly effects?: Effects<NoInfer<Name>>;
  /** For a model that is not linear and Gaussian: its own one-step predictions. It cannot be summed. */
  readonly predictor?: Predictor<NoInfer<Name>>;

  readonly blocks?: readonly ParameterBlock<NoInfer<Name>>[];
  /** The variances: multiplying them all by c multiplies every covariance by c, so that c can be concentrated out. */
  readonly scale?: NoInfer<Name> | readonly NoInfer<Name>[];
  /** The signal's variance per unit of `scale`, where that depends steeply on the other parameters. */
  variancePerScale?(parameters: Values<Name>, context: Context): number;

  /** The model with every choice that comes from the data written in. The result must not have this hook. */
  resolve?(series: Series, context: Context): Model;
  /** The model as a term of a sum that follows these terms, for one that shares something with them. */
  after?(earlier: readonly ModelDefinition[]): Model;
  /** Start values, or several sets of them. `series` has the fixed effects of a sum roughly taken out. */
  start?(series: Series, context: Context): Partial<Values<Name>> | readonly Partial<Values<Name>>[];
  /** A random start. Having this hook says that the likelihood may have several peaks. */
  restart?(random: Random, series: Series, context: Context): Partial<Values<Name>>;
  nested?(): readonly Nested<NoInfer<Name>>[];
  readonly autoregression?: Autoregression<NoInfer<Name>>;

  /** What only this family can tell of a fit, such as its roots. */
  details?(parameters: Values<Name>, context: Context): Record<string, unknown>;
  /** Doubts about fitted values, in plain words. */
  warnings?(parameters: Values<Name>, series: Series, context: Context): string[];
  /** Anything else that the model's own package wants to find again on a `Model`. Kalmar does not read it. */
  readonly family?: Readonly<Record<string, unknown>>;
}
