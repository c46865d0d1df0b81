// When a search for higher peaks can be spared. A discrete model's rival peaks come from roots that nearly cancel, which
// leaves its coefficients loose, or from a feature of the spectrum that it has missed, which shows in its residuals.
import { pairedProducts } from "@kalmar/analysis";
import { globalName, predictionsOf, selectRows, systemOf, type Values } from "@kalmar/core";
import { indices } from "@kalmar/numerics";
import type { Climb } from "./climb.ts";
import { covarianceAt } from "./information.ts";
import type { Problem } from "./problem.ts";

/** With fewer observations neither check has power, and the whole search is quick. */
const FEWEST = 500;
const MOST_ROWS = 20_000;
/** Residuals take the square of the states for each row, and beyond this cost more than the search that they spare. */
const MOST_STATES = 40;
const LAGS = 40;
/** The 99% point of chi-squared on that many degrees. Computing it would add 15 kB to every bundle that has `fit`. */
const CRITICAL = 63.69074;
/** The largest standard error of a coefficient that counts as pinned down. */
const TIGHT = 0.1;

function leavesWhiteNoise({ task: { model, series, context } }: Problem, parameters: Values): boolean {
  const rows = series.time.length > MOST_ROWS ? selectRows(series, indices(MOST_ROWS)) : series;
  const { residuals } = predictionsOf({ model, parameters, context }, rows);
  const { sums, pairs } = pairedProducts(residuals, residuals, 0, LAGS);
  const variance = sums[0] / pairs[0];
  const statistic = sums.reduce((total, sum, k) => total + (k > 0 ? (sum / variance) ** 2 / pairs[k] : 0), 0);
  return statistic < CRITICAL;
}

/** Takes a climb to its top and says whether that has no rival, for one discrete part on one long channel. */
export function isUnrivalled(problem: Problem, climb: Climb): boolean {
  const { model, series, context, restarts } = problem.task;
  if (restarts !== undefined || problem.size < FEWEST || series.channels.length > 1) return false;
  const [part, ...others] = model.parts.filter(({ definition }) => definition.stateSpace);
  if (!part?.definition.restart || !part.definition.blocks || others.length > 0) return false;
  const [{ continuous, size, differencing = [] }] = systemOf(model, climb.values, context, false).parts;
  if (continuous || size + differencing.length > MOST_STATES) return false;

  const { values, converged } = climb.complete(false);
  const parameters = converged && problem.solve(values)?.parameters;
  if (!parameters) return false;
  const observed = { ...problem, task: { ...problem.task, information: "observed" as const } };
  const { names = [], matrix = [] } = covarianceAt(observed, values).covariance ?? {};
  const isTight = (local: string): boolean => {
    const i = names.indexOf(globalName(part, local));
    return Object.hasOwn(problem.task.fixed, globalName(part, local)) || matrix[i]?.[i] < TIGHT ** 2;
  };
  return part.definition.blocks.every((block) => block.names.every(isTight)) && leavesWhiteNoise(problem, parameters);
}
