import { annotateFit, type Fit, KalmarError, type Model, type Task } from "@kalmar/core";
import type { Fitter } from "../fit.ts";

/** A model that an automatic choice tried. */
export interface Entrant {
  /** Its formula. */
  readonly model: string;
  /** Its AICc, if it could be fitted. */
  readonly score?: number;
  /** Why it could not be chosen, whatever its score. */
  readonly rejected?: string;
}

/** Fits models quickly, one by one, and keeps the one with the lowest AICc. */
export class Contest {
  readonly entrants: Entrant[] = [];
  private leader?: Fit;
  private firstError?: KalmarError;
  private readonly fitter: Fitter;

  constructor(fitter: Fitter) {
    this.fitter = fitter;
  }

  /** The model's score, which is +∞ if it cannot be fitted, `objection` has one, or time has run out. */
  enter(model: Model, objection?: (fit: Fit) => string | undefined, changes: Partial<Task> = {}): number {
    const { supervisor, restarts = 0 } = this.fitter.shared;
    if (this.leader && supervisor.expired()) return Infinity;
    try {
      const fit = this.fitter.run({ ...this.fitter.taskFor(model), restarts, information: "none", ...changes });
      const rejected = objection?.(fit);
      this.entrants.push({ model: fit.model.formula, score: fit.aicc, ...(rejected && { rejected }) });
      if (rejected) return Infinity;
      if (!this.leader || fit.aicc < this.leader.aicc) this.leader = fit;
      return fit.aicc;
    } catch (error) {
      if (!(error instanceof KalmarError) || error.code === "aborted" || error.code === "bad-option") throw error;
      this.firstError ??= error;
      this.entrants.push({ model: model.formula, rejected: error.message });
      return Infinity;
    }
  }

  /** The best so far. With none, it throws what went wrong first. */
  best(): Fit {
    if (this.leader) return this.leader;
    throw this.firstError ?? new KalmarError("no-fit", "No model could be chosen. Name one.");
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
