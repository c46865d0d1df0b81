// Conditional least squares: the errors before the data are taken as zero, and the first values as given.
import {
  byName,
  type Estimate,
  type Estimator,
  effectNames,
  gridPlaces,
  KalmarError,
  meanNames,
  regressorsOf,
  systemOf,
  type Task,
  type Values,
} from "@kalmar/core";
import { seriesRefusal } from "@kalmar/estimate-levinson";
import { estimateAt, type Problem, problemOf, type Solution, search, unlessInvalid } from "@kalmar/estimate-mle";
import { dot, toPartialCorrelations } from "@kalmar/numerics";
import { type ArmaForm, armaForm, conditionalErrors, usablePoints } from "./arma-form.ts";
import { linearFit } from "./linear-fit.ts";

function formAt({ model, context }: Task, values: Values): ArmaForm | undefined {
  return unlessInvalid(() => armaForm(systemOf(model, values, context, false)));
}

/** The form at small values, none of them zero, which shows every lag that the model has. */
function generalForm(task: Task): ArmaForm | undefined {
  const names = task.model.parameterNames;
  return formAt(
    task,
    byName(names, () => 0.5 / names.length),
  );
}

/** The conditional likelihood, with the same means, effects and scale solved for as in the exact problem. */
function conditionalProblem(exact: Problem, general: ArmaForm): Problem {
  const { task, solved, variances, scaled } = exact;
  const { model, series, context, fixed, supervisor } = task;
  const places = gridPlaces(series.time, context.step);
  const [mean] = meanNames(model, 1);
  const points = usablePoints(series.values, places, general.ar);
  const size = points.length;
  const needed = new Set([...model.parameterNames.filter((name) => !Object.hasOwn(fixed, name)), ...solved]).size + 1;
  if (size < needed) {
    throw new KalmarError(
      "too-few-observations",
      `Least squares needs ${needed} observations that have all their ${general.ar.length - 1} lags for ` +
        `${model.formula}; the series has ${size}. Maximum likelihood uses every value.`,
    );
  }
  // Working about one of the values keeps the digits of a series on a large pedestal.
  const pedestal = fixed[mean] ?? series.values.find(Number.isFinite) ?? 0;
  const floor = (1e-14 * series.values.reduce((most, y) => Math.max(most, Math.abs(y) || 0), 1e-100)) ** 2;
  const ones = series.time.map(() => 1);

  const solve = (values: Values): Solution | undefined => {
    const form = formAt(task, values);
    const regressors = unlessInvalid(() => regressorsOf(model, values, series, context));
    if (!form || !regressors) return undefined;
    const [names, columns] = [effectNames(model), regressors.flatMap((each) => each.columns)];
    const y = series.values.map((value, k) =>
      names.reduce(
        (rest, name, j) => (solved.includes(name) ? rest : rest - values[name] * columns[j][k]),
        value - pedestal,
      ),
    );
    const errorsOf = (x: Float64Array): Float64Array => conditionalErrors(form, x, places, points);
    const found = linearFit(
      solved.map((name) => errorsOf(name === mean ? ones : columns[names.indexOf(name)])),
      errorsOf(y),
    );
    if (typeof found === "number") return undefined;
    const squares = dot(found.residuals, found.residuals);
    const variance = scaled ? Math.max(squares / size, floor) : form.variance;
    const value = -0.5 * (size * Math.log(2 * Math.PI * variance) + squares / variance);
    if (!Number.isFinite(value)) return undefined;
    const parameters = {
      ...values,
      ...byName(solved, (j) => found.coefficients[j] + (solved[j] === mean ? pedestal : 0)),
      ...byName(scaled ? variances : [], (j) => (values[variances[j]] * variance) / form.variance),
    };
    const covariance = (): number[][] => found.covariance(variance);
    return { value, observations: size, engine: "js", parameters, exact: variance === floor, covariance };
  };
  return {
    ...exact,
    size,
    solve,
    scout: undefined,
    linearise: () => undefined,
    value(values) {
      const value = solve(values)?.value ?? -Infinity;
      supervisor.tick(model, value);
      return value;
    },
  };
}

function refusal(task: Task): string | undefined {
  const linear = task.series.channels.length === 1 && !task.model.parts.some(({ definition }) => definition.predictor);
  if (!linear || !generalForm(task)) {
    return "it needs an autoregression such as varma(2, 0), or one arima model with or without inputs";
  }
  return seriesRefusal(task.series);
}

/** Unlike the exact likelihood, a sum of squares can fall all the way to a unit root, where the mean has no meaning. */
function checkInterior({ model, context, fixed }: Task, values: Values): void {
  const [{ dynamics, part }] = systemOf(model, values, context, false).parts;
  if (typeof dynamics === "function" || part.names.every((name) => Object.hasOwn(fixed, name))) return;
  if (toPartialCorrelations(dynamics.map((row) => row[0]))?.every((k) => Math.abs(k) < 1 - 1e-5)) return;
  throw new KalmarError(
    "not-stationary",
    `The least-squares estimate of ${model.formula} runs to a unit root. Difference the series, or use maximum likelihood.`,
  );
}

function pose(task: Task, samples: Iterable<Values>): Problem {
  const all = [...samples];
  const exact = problemOf(task, all);
  // The exact likelihood names what is wrong with the data, such as regressors that repeat each other.
  exact.value(all[0]);
  return conditionalProblem(exact, generalForm(task) as ArmaForm);
}

function estimate(task: Task): Estimate {
  const summit = search(task, pose);
  checkInterior(task, summit.peaks[0].values);
  return estimateAt(summit);
}

/** The method `"least-squares"` for ARIMA models with any fixed effects. The criteria use the exact likelihood. */
export const conditionalLeastSquares: Estimator = { methods: ["least-squares"], refusal, estimate };
