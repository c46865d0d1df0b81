import { type Estimate, type Estimator, KalmarError, predictorOf, type Task, withoutMoments } from "@kalmar/core";
import { search, searchWarnings, startsOf } from "@kalmar/estimate-mle";
import { differencedSystem, firstValid, type WhittleProblem, whittleProblem } from "./criterion.ts";
import { sandwich } from "./sandwich.ts";

function refusal(task: Task): string | undefined {
  const { model, series, context } = task;
  if (predictorOf(model)) return "it needs a linear Gaussian model";
  if (series.channels.length > 1) return "it needs a series of one channel";
  const [, system] = firstValid(task, startsOf(task).own);
  if (model.parts.some(({ definition }) => definition.effects) || system.parts.some(({ control }) => control)) {
    return "it takes no regressors, drift or controls";
  }
  if (!context.onGrid && system.parts.some(({ continuous, size }) => !continuous && size > 0)) {
    return "a discrete model needs times on a grid";
  }
  return (
    withoutMoments(differencedSystem(system)) &&
    "it needs a stationary model with constant matrices, or an ARIMA on its own"
  );
}

function estimate(task: Task): Estimate {
  const summit = search(task, whittleProblem);
  const problem = summit.problem as WhittleProblem;
  const [best] = summit.peaks;
  const solution = problem.solve(best.values, true);
  if (!solution)
    throw new KalmarError("no-fit", `Whittle's criterion has no peak for ${task.model.formula}. Use the method mle.`);
  const expired = task.supervisor.expired();
  const errors = task.information === "none" || expired ? {} : sandwich(problem, solution.parameters);
  // Only on a full grid is the criterion a likelihood, by which a rival peak can be weighed.
  const weighed = problem.sample.complete ? summit : { problem, peaks: [best] };
  return {
    parameters: solution.parameters,
    covariance: errors.covariance,
    converged: best.converged && !expired,
    warnings: [...searchWarnings(weighed, expired), ...(errors.warnings ?? [])],
  };
}

/** Whittle's method, with the periodogram's exact mean at the given times in place of the spectrum. */
export const whittleEstimator: Estimator = { methods: ["whittle"], refusal, estimate };
