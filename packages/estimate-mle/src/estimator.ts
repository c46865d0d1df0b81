import { type Estimate, type Estimator, KalmarError, predictorOf, type Task, type Values } from "@kalmar/core";
import { coordinatesAt, loneParameters } from "./coordinates.ts";
import { covarianceAt } from "./information.ts";
import { type Problem, type Solution, unlessInvalid, variancesOf } from "./problem.ts";
import { type Summit, search } from "./search.ts";

/** A rival peak is worth a warning within this much log-likelihood. */
const RIVAL = 1;

/** Moves each parameter that loses nothing by it onto its nearer bound, and names those. */
function ontoBounds(problem: Problem, start: Values, value: number): { values: Values; held: string[] } {
  const { task, scaled, variances } = problem;
  let values = start;
  const held: string[] = [];
  for (const { name, min, max } of loneParameters(task)) {
    const bound = values[name] - min <= max - values[name] ? min : max;
    const last = scaled && variances.every((other) => other === name || held.includes(other));
    if (!Number.isFinite(bound) || last) continue;
    const moved = { ...values, [name]: bound };
    if (!(problem.value(moved, value - 1) > value - 1e-7)) continue;
    values = moved;
    held.push(name);
  }
  return { values, held };
}

/** What there is to say of how a search went. */
export function searchWarnings({ problem, peaks: [best, ...others] }: Summit, expired: boolean): string[] {
  const rival = others.find(
    ({ value, converged }) => converged && value < best.value - 0.05 && value > best.value - RIVAL,
  );
  return [
    expired && "The time limit ran out, so this is the best fit found until then.",
    !expired &&
      !best.converged &&
      "The search stopped before it converged. Try other start values, more restarts or a simpler model.",
    rival &&
      `Another peak of the likelihood is only ${(best.value - rival.value).toFixed(2)} lower, so the data do not settle which is right.`,
    problem.atAlias(best.values) &&
      "A root lies at the Nyquist frequency. Higher ones are aliases on this grid, and are searched only from a start among them.",
  ].filter((warning) => typeof warning === "string");
}

/** The values with their final solution. Where that needs more digits than there are, it backs away until it has one. */
function solvable(problem: Problem, top: Values): [Values, Solution?] {
  const there = problem.solve(top, true);
  const chart = there ? undefined : coordinatesAt(problem, top);
  for (let share = 0.97; chart && share > 0.1; share *= 0.97) {
    const values = chart.valuesAt(chart.origin.map((x) => share * x));
    const solution = values && unlessInvalid(() => problem.solve(values, true));
    if (values && solution) return [values, solution];
  }
  return [top, there];
}

/** The estimate at the top of a search, with its standard errors. */
export function estimateAt(summit: Summit): Estimate {
  const { problem, peaks } = summit;
  const { task } = problem;
  const expired = task.supervisor.expired();
  const { values: top, held } = ontoBounds(problem, peaks[0].values, peaks[0].value);
  const [values, solution] = solvable(problem, top);
  if (!solution) {
    throw new KalmarError(
      "no-fit",
      `The likelihood of ${task.model.formula} rises towards values at which double precision cannot give it. Try a simpler model, or differencing.`,
    );
  }
  const { parameters, exact } = solution;
  const errors = task.information === "none" || exact || expired ? {} : covarianceAt(problem, values, held);
  const warnings = [
    ...(exact
      ? [
          "The model fits the data to within rounding, so its variances are only a floor and there are no standard errors.",
        ]
      : searchWarnings(summit, expired)),
    ...(values === top
      ? []
      : [
          "The likelihood rises towards a unit root, where double precision cannot give it, so the fit stops short. Try differencing.",
        ]),
    ...held.map((name) => `${name} is at its bound of ${parameters[name]}, so it has no standard error.`),
    ...(errors.warnings ?? []),
  ];
  const converged = (peaks[0].converged || exact) && !expired && values === top;
  return {
    parameters,
    covariance: errors.covariance,
    converged,
    warnings,
    likelihood: task.method === "mle" ? solution : undefined,
  };
}

/** Maximum likelihood, and the two other criteria on the same filter. */
export const maximumLikelihood: Estimator = {
  methods: ["mle", "exact-least-squares", "marginal"],
  refusal(task: Task) {
    const predictor = predictorOf(task.model);
    if (predictor && task.method !== "mle") return "it needs a linear Gaussian model";
    if (task.method !== "exact-least-squares") return undefined;
    const { variances, scaled } = variancesOf(task);
    const discrete = task.model.parts.every(({ definition }) => !definition.variancePerScale);
    return scaled && variances.length === 1 && discrete
      ? undefined
      : "it needs a discrete model with one free variance, such as arima, and no error bars";
  },
  estimate: (task) => estimateAt(search(task)),
};
