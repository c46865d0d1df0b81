import {
  annotateFit,
  checkChoice,
  checkModel,
  checkOptions,
  type ErrorCode,
  type Estimator,
  type Fit,
  KalmarError,
  type Model,
  meanNames,
  quote,
  type SeriesInput,
  type Task,
  unknownName,
} from "@kalmar/core";
import { estimatorFor } from "./estimators.ts";
import { FIT_OPTIONS, type FitOptions, Fitter } from "./fit.ts";

/** The options of `select`. A `fixed` or `start` value goes to the candidates that have that parameter. */
export interface SelectOptions extends FitOptions {
  /** `"aicc"` by default. */
  readonly criterion?: "aic" | "aicc" | "bic";
}

/** A candidate that could not be fitted. */
export interface Rejected {
  readonly model: Model;
  /** +∞, which is `null` in JSON. */
  readonly score: number;
  readonly reason: string;
  readonly code: ErrorCode;
}

/** A fit with its value of the criterion, or the reason why there is none. */
export type Candidate = (Fit & { readonly score: number; readonly reason?: undefined }) | Rejected;

/** The result of `select`. */
export interface Selection {
  /** The candidate with the lowest score; of equals, the first. */
  readonly best: Fit & { readonly score: number };
  /** In the order of the models. */
  readonly candidates: readonly Candidate[];
  readonly criterion: "aic" | "aicc" | "bic";
  readonly warnings: readonly string[];
}

/** The result of `work`, or the candidate that says why there is none. */
function unlessRefused<Result>(model: Model, work: () => Result): Result | Rejected {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof KalmarError) || error.code === "aborted" || error.code === "bad-option") throw error;
    return { model, score: Infinity, reason: error.message, code: error.code };
  }
}

function tasksOf(fitter: Fitter, models: readonly Model[], options: SelectOptions): ([Task, Estimator] | Rejected)[] {
  const namesOf = (model: Model): string[] => [
    ...model.parameterNames,
    ...meanNames(model, fitter.original.channels.length),
  ];
  const known = [...new Set(models.flatMap(namesOf))];
  const unknown = Object.keys({ ...options.fixed, ...options.start }).find((name) => !known.includes(name));
  if (unknown !== undefined) throw unknownName("bad-parameter", "parameter", unknown, known);
  return models.map((model) =>
    unlessRefused(model, (): [Task, Estimator] => {
      const [fixed, start] = [options.fixed, options.start].map((values = {}) =>
        Object.fromEntries(Object.entries(values).filter(([name]) => namesOf(model).includes(name))),
      );
      const task = fitter.taskFor(model, { fixed, start });
      return [task, estimatorFor(task)];
    }),
  );
}

/**
 * Fits every model and ranks them by a criterion. Work on a model that others contain is done once.
 *
 * @example
 * select([carma(1, 0), carma(2, 1), carma(3, 2)], { time, values, errors }).best
 */
export function select(models: readonly Model[], series: SeriesInput, options: SelectOptions = {}): Selection {
  checkOptions("select", options, ["criterion", ...FIT_OPTIONS]);
  const criterion = checkChoice("criterion", options.criterion ?? "aicc", ["aic", "aicc", "bic"]);
  if (!Array.isArray(models) || models.length === 0) {
    throw new KalmarError(
      "bad-model",
      `select takes a list of one or more models; got ${Array.isArray(models) ? "none" : quote(models)}.`,
    );
  }
  models.forEach(checkModel);
  const fitter = new Fitter(series, options);
  const tasks = tasksOf(fitter, models, options);
  const accepted = tasks.filter((task) => Array.isArray(task));
  for (const estimator of new Set(accepted.map(([, own]) => own))) {
    estimator.prepare?.(accepted.filter(([, own]) => own === estimator).map(([task]) => task));
  }

  const fits: (Fit & { score: number })[] = [];
  const candidates = tasks.map((entry): Candidate => {
    if (!Array.isArray(entry)) return entry;
    const [task] = entry;
    return unlessRefused(task.model, () => {
      if (fits.length > 0 && task.supervisor.expired())
        throw new KalmarError("no-fit", "The time limit ran out before its turn.");
      const found = fitter.run(task);
      const scored = Object.assign(found, { score: found[criterion] });
      fits.push(scored);
      return scored;
    });
  });
  if (fits.length === 0) {
    const [{ reason, code }] = candidates as Rejected[];
    throw new KalmarError(
      code,
      models.length > 1 ? `None of the ${models.length} models can be fitted. The first: ${reason}` : reason,
    );
  }

  const lowest = fits.reduce((best, other) => (other.score < best.score ? other : best));
  const counts = [...new Set(fits.map(({ observations }) => observations))];
  const cut = fitter.shared.supervisor.expired();
  const warnings = [
    counts.length > 1 &&
      `The candidates count different observations (${counts.join(", ")}), as when they are differenced differently, so their scores are not comparable.`,
    cut && "The time limit ran out, so this is the best model found until then.",
  ].filter((warning) => typeof warning === "string");
  const best = cut ? Object.assign(annotateFit(lowest, { converged: false }), { score: lowest.score }) : lowest;
  return { best, candidates, criterion, warnings };
}
