import {
  type Autoregression,
  type Estimate,
  type Estimator,
  KalmarError,
  meanNames,
  own,
  type Task,
} from "@kalmar/core";
import { largestInverseRoot } from "@kalmar/numerics";
import { type AutoregressionMethod, isStationary, type Pass, residualLikelihood } from "./method.ts";
import { readSample, type Sample, seriesRefusal } from "./sample.ts";
import { estimateCovariance, plainParameters } from "./standard-errors.ts";

function hookOf({ model }: Task): Autoregression | undefined {
  return model.parts.length === 1 ? model.parts[0].definition.autoregression : undefined;
}

/** The fixed coefficients by their place, or else the name of a fixed parameter that is not a coefficient. */
function heldCoefficients(task: Task, hook: Autoregression): Map<number, number> | string {
  const held = new Map<number, number>();
  const names = task.model.parameterNames.filter((name) => Object.hasOwn(task.fixed, name));
  if (names.length === 0) return held;
  const channels = task.series.channels.length;
  const plain = plainParameters(hook, channels);
  for (const name of names) {
    const place = plain.get(name);
    if (place === undefined || place >= hook.order * channels * channels) return name;
    held.set(place, task.fixed[name]);
  }
  return held;
}

function refusal(method: AutoregressionMethod, task: Task): string | undefined {
  const hook = hookOf(task);
  if (!hook) return "it needs a plain autoregression, such as ar(2) or varma(2, 0)";
  const held = heldCoefficients(task, hook);
  if (typeof held === "string") return `it cannot hold ${held} fixed`;
  if (held.size > 0 && !method.holdsCoefficients) return "it cannot hold a coefficient fixed";
  return seriesRefusal(task.series) ?? method.refusal?.(task.series);
}

/** The sample and the pass that this task shares with the others of its call. */
function sharedPass(method: AutoregressionMethod, task: Task, order: number): { sample: Sample; pass: Pass } {
  const prepared = task.cache.get(`${method.name} highest order`) as number | undefined;
  const highest = Math.max(order, prepared ?? 0);
  const mean = meanNames(task.model, task.series.channels.length).map((name) => own(task.fixed, name));
  const key = `${method.name} pass to order ${highest} about ${mean}`;
  if (!task.cache.has(key)) {
    const sample = readSample(task.series, mean);
    task.cache.set(key, { sample, pass: method.pass(sample, highest) });
  }
  return task.cache.get(key) as { sample: Sample; pass: Pass };
}

function estimate(method: AutoregressionMethod, task: Task): Estimate {
  const { model, fixed } = task;
  const [hook, reason] = [hookOf(task), refusal(method, task)];
  if (!hook || reason) throw new KalmarError("unsupported", `${method.name} cannot fit ${model.formula}: ${reason}.`);
  const { sample, pass } = sharedPass(method, task, hook.order);
  const solution = pass(hook.order, heldCoefficients(task, hook) as Map<number, number>);
  if (!isStationary(solution)) {
    const root = largestInverseRoot(solution.coefficients).toPrecision(5);
    throw new KalmarError(
      "not-stationary",
      `The ${method.name} estimate of ${model.formula} is not stationary: it has an inverse root of modulus ${root}. ` +
        'Difference the series, or use "yule-walker" or maximum likelihood, which are always stationary.',
    );
  }
  const value = residualLikelihood(solution);
  task.supervisor.tick(model, value);

  const means = meanNames(task.model, task.series.channels.length);
  const free = (name: string): boolean => !Object.hasOwn(fixed, name);
  const freeMeans = new Map([...means.entries()].filter(([, name]) => free(name)));
  const observations = solution.rows * means.length;
  return {
    parameters: {
      ...hook.parameters(solution.coefficients, solution.covariance),
      ...Object.fromEntries(means.map((name, c) => [name, sample.mean[c]])),
    },
    covariance:
      task.information === "none"
        ? undefined
        : estimateCovariance(hook, solution, model.parameterNames.filter(free), freeMeans, sample.complete),
    converged: true,
    warnings: solution.warnings,
    likelihood: solution.needsExactLikelihood ? undefined : { value, observations, engine: "js" },
  };
}

/** The estimator that serves any model with an `autoregression` hook by these methods, in one pass for all orders. */
export function autoregressionEstimator(methods: readonly AutoregressionMethod[]): Estimator {
  const chosen = (task: Task): AutoregressionMethod => methods.find(({ name }) => name === task.method) ?? methods[0];
  return {
    methods: methods.map(({ name }) => name),
    refusal: (task) => refusal(chosen(task), task),
    estimate: (task) => estimate(chosen(task), task),
    prepare(tasks) {
      const highest = tasks.reduce((most, task) => Math.max(most, hookOf(task)?.order ?? 0), 0);
      for (const task of tasks) task.cache.set(`${chosen(task).name} highest order`, highest);
    },
  };
}
