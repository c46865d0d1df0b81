import type { Rows } from "@kalmar/numerics";
import type { Context } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import type { Values } from "../model/parameter.ts";
import type { Series } from "../series/series.ts";

/** What `onProgress` is told. */
export interface Progress {
  /** The formula of the model in hand. */
  readonly model: string;
  readonly evaluations: number;
  /** The best so far for that model. */
  readonly logLikelihood: number;
  readonly elapsedMilliseconds: number;
}

/** The options of any long call. */
export interface Supervision {
  /** Aborting it ends the call with the error `aborted`. */
  readonly signal?: AbortSignal;
  /** In seconds. When it runs out, the best so far is returned, marked unconverged. */
  readonly timeLimit?: number;
  readonly onProgress?: (progress: Progress) => void;
}

/** Watches over one call, which may span many fits. */
export interface Supervisor {
  /** Counts one evaluation and reports it now and then. Throws when the call is aborted. */
  tick(model: Model, logLikelihood: number): void;
  /** Whether the time limit has passed. Throws when the call is aborted. */
  expired(): boolean;
}

/** A function to minimise. It is +∞ at a bad point. */
export interface Objective {
  value(point: readonly number[]): number;
  /** The gradient at a point whose value is known and finite. */
  gradient(point: readonly number[], value: number): number[];
  /** Asks for more accurate gradients from now on, at a higher cost. Gives `false` if there are none. */
  sharpen?(): boolean;
}

/** What an `Optimizer` may spend. */
export interface Budget {
  readonly iterations: number;
  /** Stop when the value can fall by no more than about this. */
  readonly tolerance: number;
  /** The number of terms in the objective, which is about its curvature. */
  readonly size: number;
  /** Stop at once when this is true. */
  expired(): boolean;
}

/** A local or global minimiser. */
export interface Optimizer {
  minimize(
    objective: Objective,
    start: readonly number[],
    budget: Budget,
  ): { readonly point: readonly number[]; readonly value: number; readonly converged: boolean };
}

/** One estimation, with its options checked. */
export interface Task {
  /** Resolved: every choice that comes from the data is written in. */
  readonly model: Model;
  /** After any transform. */
  readonly series: Series;
  readonly context: Context;
  readonly method: string;
  readonly fixed: Values;
  readonly start: Values;
  /** Left out for the default search. 0 is one local search. */
  readonly restarts?: number;
  readonly seed: number;
  readonly optimizer?: Optimizer | string;
  /** Where standard errors come from. With `"none"` they are skipped. */
  readonly information: "observed" | "gauss-newton" | "none";
  readonly supervisor: Supervisor;
  /** Shared by the tasks of one call, which all have the same series, so that work on a smaller model is done once. */
  readonly cache: Map<string, unknown>;
}

/** What an estimator finds. `assembleFit` makes a `Fit` of it. */
export interface Estimate {
  /** Every parameter, the fixed ones and any `mean` included. */
  readonly parameters: Values;
  readonly covariance?: { readonly names: readonly string[]; readonly matrix: Rows };
  readonly converged: boolean;
  readonly warnings?: readonly string[];
  readonly details?: Readonly<Record<string, unknown>>;
  /** The likelihood behind the criteria. The exact one is computed when this is left out. */
  readonly likelihood?: { readonly value: number; readonly observations: number; readonly engine: "wasm" | "js" };
}

/** A way to estimate parameters. It reaches a model only through `Model`. */
export interface Estimator {
  /** The values of `method` that it answers. */
  readonly methods: readonly string[];
  /** Why it cannot serve the task, as a clause such as "it needs a plain autoregression"; nothing when it can. */
  refusal(task: Task): string | undefined;
  estimate(task: Task): Estimate;
  /** Called by `select` before any `estimate`, with all the tasks it accepts, so that one pass can fill the cache. */
  prepare?(tasks: readonly Task[]): void;
}
