import {
  assembleFit,
  byName,
  channelMean,
  checkChoice,
  checkOptions,
  checkSomeValues,
  checkWhole,
  contextOf,
  type Fit,
  KalmarError,
  type Model,
  meanNames,
  type Optimizer,
  predictorOf,
  readSeries,
  resolveModel,
  type Series,
  type SeriesInput,
  type Supervision,
  type Supervisor,
  supervise,
  type Task,
  type Transform,
  transformSeries,
  type Values,
} from "@kalmar/core";
import { checkOptimizer, type OPTIMIZERS } from "@kalmar/estimate-mle";
import { estimatorFor } from "./estimators.ts";

/** The options of `fit`. */
export interface FitOptions<Name extends string = string> extends Supervision {
  /** `"mle"` by default. An unknown name is answered with the list. */
  readonly method?: string;
  /** Parameters that are given and not estimated. */
  readonly fixed?: Partial<Values<Name | "mean">>;
  /** Where a search begins, beside the model's own starts. With `restarts: 0` it is the only one. */
  readonly start?: Partial<Values<Name | "mean">>;
  /** The number of random starts. 0 is one local search, with nothing grown from smaller models either. */
  readonly restarts?: number;
  readonly seed?: number;
  readonly optimizer?: (typeof OPTIMIZERS)[number] | Optimizer;
  readonly transform?: Transform;
  /** A stationary model's mean is estimated with the rest by default. The other two choices fix it. */
  readonly mean?: "estimated" | "sample" | "zero";
  /** Where standard errors come from: the observed information by default. With `"none"` they are skipped. */
  readonly information?: Task["information"];
}

/** The keys of `FitOptions`. */
export const FIT_OPTIONS = [
  "method",
  "fixed",
  "start",
  "restarts",
  "seed",
  "optimizer",
  "transform",
  "mean",
  "information",
  "signal",
  "timeLimit",
  "onProgress",
] as const;

/** Fits any number of models to one series. The fits share a clock, and their work on smaller models. */
export class Fitter {
  /** The series on the data's scale. */
  readonly original: Series;
  /** What all the tasks have in common. Its series is on the model's scale. */
  readonly shared: Omit<Task, "model" | "method" | "fixed" | "start">;
  private readonly options: FitOptions;

  constructor(input: SeriesInput, options: FitOptions, supervisor: Supervisor = supervise(options)) {
    const { restarts, seed = 1, optimizer, information = "observed", mean = "estimated" } = options;
    checkOptimizer(optimizer);
    checkChoice("mean", mean, ["estimated", "sample", "zero"]);
    this.options = options;
    this.original = readSeries(input);
    const series = transformSeries(this.original, options.transform);
    if (series.missing === series.values.length) {
      throw new KalmarError("too-few-observations", "The series has no observations: every value is missing.");
    }
    this.shared = {
      series,
      context: contextOf(series),
      restarts: restarts === undefined ? undefined : checkWhole("restarts", restarts, 0, 100_000),
      seed: checkWhole("seed", seed),
      optimizer,
      information: checkChoice("information", information, ["observed", "gauss-newton", "none"]),
      supervisor,
      cache: new Map(),
    };
  }

  /** The task of one model. `given` replaces the options' own `fixed` and `start`. */
  taskFor(unresolved: Model, given: Pick<FitOptions, "fixed" | "start"> = this.options): Task {
    const { series, context } = this.shared;
    const { mean = "estimated", method } = this.options;
    const model = resolveModel(unresolved, series, context);
    const predictor = predictorOf(model);
    const means = predictor
      ? model.parameterNames.filter((name) => name === "mean")
      : meanNames(model, series.channels.length);
    const { fixed: held = {}, start = {} } = given;
    checkSomeValues(model, held, context, means);
    checkSomeValues(model, start, context, means);
    const twice = Object.keys(held).find(
      (name) => Object.hasOwn(start, name) || (mean !== "estimated" && means.includes(name)),
    );
    if (twice !== undefined) {
      throw new KalmarError(
        "bad-option",
        `${twice} is fixed, so it cannot also be set by ${Object.hasOwn(start, twice) ? "start" : "the option mean"}.`,
      );
    }
    const chosen = mean === "estimated" ? {} : byName(means, (c) => (mean === "zero" ? 0 : channelMean(series, c)));
    const fixed = { ...held, ...chosen } as Values;
    return {
      ...this.shared,
      model,
      fixed,
      start: start as Values,
      method: method ?? predictor?.estimator?.methods[0] ?? "mle",
    };
  }

  /** The fit of a task. */
  run(task: Task): Fit {
    return assembleFit(task, estimatorFor(task).estimate(task), this.original, this.options.transform);
  }
}

/**
 * Estimates a model's parameters, by exact maximum likelihood unless `method` says otherwise.
 *
 * @example
 * fit(sum(car(1), noise()), { time, values }).parameters.alpha1
 */
export function fit<Name extends string>(
  model: Model<Name>,
  series: SeriesInput,
  options: FitOptions<NoInfer<Name>> = {},
): Fit<Name> {
  checkOptions("fit", options, FIT_OPTIONS);
  const fitter = new Fitter(series, options as FitOptions);
  return fitter.run(fitter.taskFor(model)) as Fit<Name>;
}
