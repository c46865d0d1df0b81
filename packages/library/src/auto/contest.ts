import { annotateFit, assembleFit, type Fit, KalmarError, type Model, selectRows, type Task } from "@kalmar/core";
import { indices } from "@kalmar/numerics";
import { estimatorFor } from "../estimators.ts";
import { type FitOptions, Fitter } from "../fit.ts";
import type { Verdict } from "./stepwise.ts";

/** A model that an automatic choice tried. */
export interface Entrant {
  /** Its formula. */
  readonly model: string;
  /** Its AICc, if it could be fitted. */
  readonly score?: number;
  /** Why it could not be chosen, whatever its score. */
  readonly rejected?: string;
}

/** The orders of a longer series are chosen on this many of its latest rows, or on twenty seasons if that is more. */
const SEARCH_ROWS = 5000;

/** The fitter on which to choose: `fitter` itself, or for a long series one of its latest rows. */
export function searchFitter(fitter: Fitter, options: FitOptions, period = 1): Fitter {
  const { original, shared } = fitter;
  const rows = Math.max(SEARCH_ROWS, 20 * period);
  const skipped = original.values.findLastIndex(Number.isFinite) + 1 - rows;
  if (skipped <= 0) return fitter;
  const latest = indices(rows).map((k) => skipped + k);
  return new Fitter(selectRows(original, latest), options, shared.supervisor);
}

/** A fit with `details.selection`: why its model was chosen, and among which. */
export function withSelection(fit: Fit, reason: string, candidates: readonly Entrant[]): Fit {
  return annotateFit(fit, { details: { ...fit.details, selection: { reason, candidates } } });
}

const UNFITTED: Verdict = { score: Infinity, eligible: false };

/** Fits models quickly, one by one, and keeps the one with the lowest AICc. */
export class Contest {
  readonly entrants: Entrant[] = [];
  private leader?: Fit;
  private firstError?: KalmarError;
  private readonly fitter: Fitter;

  constructor(fitter: Fitter) {
    this.fitter = fitter;
  }

  /** Least squares scores each order on rows of its own, so only the exact likelihood compares its fits. */
  private trial(task: Task): Fit {
    if (task.method !== "least-squares") return this.fitter.run(task);
    return assembleFit(task, { ...estimatorFor(task).estimate(task), likelihood: undefined }, task.series);
  }

  /** The model's score, +∞ if it cannot be fitted or time has run out. It may not win if `objection` has one. */
  enter(model: Model, objection?: (fit: Fit) => string | undefined, changes: Partial<Task> = {}): Verdict {
    const { supervisor, restarts = 0 } = this.fitter.shared;
    if (this.leader && supervisor.expired()) return UNFITTED;
    try {
      const fit = this.trial({ ...this.fitter.taskFor(model), restarts, information: "none", ...changes });
      const rejected = objection?.(fit);
      this.entrants.push({ model: fit.model.formula, score: fit.aicc, ...(rejected && { rejected }) });
      if (!rejected && (!this.leader || fit.aicc < this.leader.aicc)) this.leader = fit;
      return { score: fit.aicc, eligible: !rejected };
    } catch (error) {
      if (!(error instanceof KalmarError) || error.code === "aborted" || error.code === "bad-option") throw error;
      this.firstError ??= error;
      this.entrants.push({ model: model.formula, rejected: error.message });
      return UNFITTED;
    }
  }

  /** The best so far. With none, it throws what went wrong first. */
  best(): Fit {
    if (this.leader) return this.leader;
    throw this.firstError ?? new KalmarError("no-fit", "No model could be chosen. Name one.");
  }

  /** Whether a model that was rejected scores lower than the best. */
  passedOver(): boolean {
    return this.entrants.some(({ score = Infinity }) => score < this.best().aicc);
  }

  /** The best, fitted in full: with standard errors, and to the series of `fitter`, which may be longer. */
  winner(fitter: Fitter): Fit {
    const { model, parameters, method, estimated } = this.best();
    const task = fitter.taskFor(model);
    const start = Object.fromEntries(estimated.map((name) => [name, parameters[name]]));
    const fit = fitter.run({ ...task, method, start, restarts: 0 });
    return task.supervisor.expired() ? annotateFit(fit, { converged: false }) : fit;
  }
}
