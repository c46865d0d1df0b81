// What a search sees of a task: a criterion, as a function of the parameters that cannot be solved for.
import {
  byName,
  type Concentration,
  effectNames,
  globalName,
  KalmarError,
  Likelihood,
  meanNames,
  noMean,
  type Predictor,
  predictorOf,
  predictorRows,
  type System,
  sampling,
  scaleNames,
  systemOf,
  type Task,
  type Values,
} from "@kalmar/core";
import type { Rows } from "@kalmar/numerics";
import { thinned } from "./search-thinning.ts";

/** A point with every parameter, the solved ones too. */
export interface Solution {
  readonly value: number;
  readonly observations: number;
  readonly engine: "wasm" | "js";
  readonly parameters: Values;
  /** Whether the residuals are no more than rounding. */
  readonly exact: boolean;
  /** The covariance of the solved means and effects, were the other parameters known. */
  covariance(): Rows;
}

/** A criterion to maximise. */
export interface Problem {
  readonly task: Task;
  /** The means and effects that are solved for. */
  readonly solved: readonly string[];
  /** The free variances. With `scaled`, their common factor is solved for. */
  readonly variances: readonly string[];
  readonly scaled: boolean;
  /** About the number of terms in the criterion. */
  readonly size: number;
  /** About the nanoseconds that one value takes, by which a search sets its breadth. */
  readonly cost?: number;
  /** A like criterion to explore by. It is −∞ where it would be slow to find, or a root is far beyond the sampling. */
  scout?(): Problem;
  /** The criterion, or −∞ at a bad point. A point that is clearly below `beat` may be worked out roughly. */
  value(values: Values, beat?: number): number;
  /** The criterion's change from a point to one nearby, to first order and at little cost, where an adjoint pass pays. */
  linearise(values: Values, dimension: number): ((near: Values) => number | undefined) | undefined;
  /** With `final`, to full accuracy, and a bad point is an error. */
  solve(values: Values, final?: boolean): Solution | undefined;
  /** Whether a root lies at the highest frequency that the grid can tell from its aliases. */
  atAlias(values: Values): boolean;
}

const CRITERIA: Record<string, Concentration["criterion"]> = {
  marginal: "marginal",
  "exact-least-squares": "least-squares",
};

/** The share of the Nyquist frequency from which a search is turned back. */
const ALIAS_MARGIN = 0.998;

/** The result of `attempt`, or `undefined` if the values that it tries give no valid model. */
export function unlessInvalid<Result>(attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof KalmarError && ["not-stationary", "bad-parameter"].includes(error.code)) return undefined;
    throw error;
  }
}

/** The names of the variances that are free, and whether one factor on them all can be solved for. */
export function variancesOf({ model, series, fixed }: Task): { variances: string[]; scaled: boolean } {
  const all = model.parts.flatMap((part) => scaleNames(part.definition).map((name) => globalName(part, name)));
  const variances = all.filter((name) => !Object.hasOwn(fixed, name));
  const covered = model.parts.every(
    ({ definition }) => !definition.predictor && (!definition.stateSpace || definition.scale),
  );
  const held = all.some((name) => Object.hasOwn(fixed, name) && fixed[name] !== 0);
  return { variances, scaled: covered && !held && variances.length > 0 && !series.errors };
}

function linearProblem(task: Task, system: System, first: Values, hasty = false): Problem {
  const { model, series, context, fixed, supervisor } = task;
  const means = meanNames(model, system.channels);
  for (const name of means)
    if (!system.stationary && (Object.hasOwn(fixed, name) || Object.hasOwn(task.start, name)))
      throw noMean(model, name);
  const names = [...(system.stationary ? means : []), ...effectNames(model)].filter(
    (name) => !Object.hasOwn(fixed, name),
  );
  const { variances, scaled } = variancesOf(task);
  const likelihood = new Likelihood(system, series, context, {
    names,
    scale: scaled,
    criterion: CRITERIA[task.method] ?? "exact",
  });
  const solved = likelihood.design.names;
  const unsolved = byName(solved, () => Number.NaN);
  const size = likelihood.design.present;
  unlessInvalid(() => likelihood.condition(first));

  let nyquist = context.onGrid && system.parts.some(({ continuous }) => continuous) ? Math.PI / context.step : Infinity;
  const chosen =
    nyquist < Infinity &&
    [...Object.keys(task.start), ...Object.keys(fixed)].some(
      (name) => !means.includes(name) && !variances.includes(name),
    );
  if (chosen && (unlessInvalid(() => likelihood.evaluate(first, -Infinity).fastest) ?? 0) >= nyquist)
    nyquist = Infinity;
  // The barrier rises smoothly, so that a search can slide along it.
  const barrier = (fastest: number): number => {
    const depth = (fastest / nyquist - ALIAS_MARGIN) / (1 - ALIAS_MARGIN);
    return depth <= 0 ? 0 : depth < 1 ? depth ** 3 / (1 - depth) : Infinity;
  };
  const states = system.parts.reduce((total, part) => total + part.size, 0);
  // The cost of a row in nanoseconds, roughly. Stationary discrete parts on complete data need no whole covariance.
  const lowRank =
    (system.stationary || likelihood.design.differenced) &&
    system.parts.every(({ continuous }) => !continuous) &&
    !series.errors &&
    series.missing === 0;
  const rowCost = lowRank ? 3 + states : 10 + 4 * states + 0.4 * states * states;
  const modal = system.parts.some(({ continuous, initial }) => continuous && initial === "stationary");
  const unresolved = hasty ? 2 * Math.PI * Math.max(1 / sampling(series).smallestGap, 200 / context.meanGap) : Infinity;
  const exactly = !series.errors && system.parts.every(({ observationNoise }) => !observationNoise);

  return {
    task,
    solved,
    variances,
    scaled,
    size,
    cost: size * rowCost,
    scout: modal
      ? () => linearProblem(exactly ? { ...task, series: thinned(series) } : task, system, first, true)
      : undefined,
    value(values, beat = -Infinity) {
      const found = unlessInvalid(() => likelihood.evaluate(values, beat, hasty));
      const value = found && found.fastest <= unresolved ? found.value - barrier(found.fastest) : -Infinity;
      supervisor.tick(model, hasty && exactly ? -Infinity : value);
      return value;
    },
    linearise(values, dimension) {
      // The adjoint costs about four passes, and one more set of matrices.
      if (size * rowCost * (dimension - 4) < 5000 * dimension) return undefined;
      const linear = unlessInvalid(() => likelihood.linearise(values));
      if (!linear) return undefined;
      return (near) => {
        const found = unlessInvalid(() => linear.at(near));
        if (!found) return undefined;
        return found.change - (barrier(found.fastest) - barrier(linear.base.fastest));
      };
    },
    solve(values, final) {
      const found = final ? likelihood.evaluate(values) : unlessInvalid(() => likelihood.evaluate(values, -Infinity));
      if (!found || found.value === -Infinity) return undefined;
      // The names are keys already, so that assigning to one such as __proto__ sets it like any other.
      const parameters = { ...values, ...unsolved };
      if (scaled) for (const name of variances) parameters[name] *= found.scale;
      const coefficients = likelihood.coefficients(found);
      for (let j = 0; j < solved.length; j++) parameters[solved[j]] = coefficients[j];
      const { value, observations, engine, exact } = found;
      return {
        value,
        observations,
        engine,
        exact,
        parameters,
        covariance: () => likelihood.coefficientCovariance(found),
      };
    },
    atAlias: (values) => nyquist < Infinity && likelihood.evaluate(values, -Infinity).fastest > ALIAS_MARGIN * nyquist,
  };
}

function predictorProblem(task: Task, predictor: Predictor): Problem {
  const { model, series, context, supervisor } = task;
  const { values: observed } = predictorRows(model, series, context);
  const names = model.parameterNames;
  return {
    task,
    solved: [],
    ...variancesOf(task),
    size: series.values.length - series.missing,
    value(values) {
      const found = unlessInvalid(() => predictor.run(values, observed, {}).logLikelihood);
      const value = found !== undefined && found < Infinity ? found : -Infinity;
      supervisor.tick(model, value);
      return value;
    },
    linearise(values) {
      if (!predictor.hasGradient) return undefined;
      const gradient = new Float64Array(names.length);
      predictor.run(values, observed, { gradient });
      return (near) => names.reduce((change, name, i) => change + gradient[i] * (near[name] - values[name]), 0);
    },
    solve(parameters) {
      const { logLikelihood: value, observations } = predictor.run(parameters, observed, {});
      return Number.isFinite(value)
        ? { value, observations, engine: "js", exact: false, parameters, covariance: () => [] }
        : undefined;
    },
    atAlias: () => false,
  };
}

/** The problem of a task. Its shapes are checked at the first of `samples` that gives a valid model. */
export function problemOf(task: Task, samples: Iterable<Values>): Problem {
  const predictor = predictorOf(task.model);
  if (predictor) return predictorProblem(task, predictor);
  let first: Values | undefined;
  for (const sample of samples) {
    first ??= sample;
    const system = unlessInvalid(() => systemOf(task.model, sample, task.context));
    if (system) return linearProblem(task, system, sample);
  }
  // This throws the model's own complaint.
  systemOf(task.model, first ?? {}, task.context);
  throw new KalmarError("no-fit", `No valid start was found for ${task.model.formula}. Give start values.`);
}
