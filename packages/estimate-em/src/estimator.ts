import {
  byName,
  type Estimate,
  type Estimator,
  KalmarError,
  type Parameter,
  predictorOf,
  type Task,
  type Values,
} from "@kalmar/core";
import {
  Climb,
  estimateAt,
  improveGuesses,
  type Problem,
  problemOf,
  type Starts,
  search,
  startsOf,
} from "@kalmar/estimate-mle";
import { indices, seededRandom } from "@kalmar/numerics";
import { type Ascent, climb, type Point } from "./climb.ts";
import { expectationAt } from "./expectation.ts";
import { maximise } from "./maximisation.ts";

/** The quasi-Newton steps that each iteration gives to the parameters which EM cannot move. */
const DIRECT_STEPS = 4;

/** The caller's start or else the model's best, then the random ones that were asked for. */
function startValues(problem: Problem, { own, guessed, guesser, peaked, random }: Starts): Values[] {
  const { start, restarts = 0, seed } = problem.task;
  const improved = (values: Values): Values =>
    guessed.length > 0 ? improveGuesses(problem, guesser, guessed, values) : values;
  const candidates = (Object.keys(start).length > 0 ? own.slice(0, 1) : own).map(improved);
  const first = candidates.reduce((a, b) => (problem.value(b) > problem.value(a) ? b : a));
  const source = seededRandom(seed);
  const drawn = indices(peaked || guessed.length > 0 ? restarts : 0).map(() => improved(random(source, first)));
  return [first, ...drawn];
}

/** The parameters that are neither fixed nor solved for, with their ranges. */
function freeParameters({ task, solved }: Problem): Map<string, Parameter> {
  const all = task.model.parts.flatMap(({ names, localNames, definition }) =>
    names.map((name, i): [string, Parameter] => [name, definition.parameters[localNames[i]]]),
  );
  return new Map(all.filter(([name]) => !Object.hasOwn(task.fixed, name) && !solved.includes(name)));
}

/**
 * Liu and Rubin's ECME. After the M-step, what that cannot move climbs the likelihood itself, and so do the means,
 * the effects and the variances' common factor, which have closed forms there. `direct` gathers the names of the first.
 */
function ascentOf(problem: Problem, direct: Set<string>): Ascent {
  const { task } = problem;
  const free = freeParameters(problem);
  const pointAt = (values: Values): Point | undefined => {
    const logLikelihood = Object.values(values).every(Number.isFinite) ? problem.value(values) : -Infinity;
    const solution = logLikelihood > -Infinity ? problem.solve(values) : undefined;
    return solution && { parameters: solution.parameters, logLikelihood };
  };
  const climbDirectly = (values: Values, names: readonly string[]): Values => {
    const held = [...free.keys()].filter((name) => !names.includes(name));
    const fixed = { ...task.fixed, ...byName(held, (i) => values[held[i]]) };
    const partial = problemOf({ ...task, fixed }, [values]);
    return new Climb(partial, values).advance(DIRECT_STEPS).values;
  };
  // In exact arithmetic no step falls. This holds it in rounded arithmetic, and at the edge of the aliases.
  const better = (from: Point, values: Values): Point => {
    const point = pointAt(values);
    return point && point.logLikelihood >= from.logLikelihood ? point : from;
  };
  return {
    free,
    pointAt,
    expired: () => task.supervisor.expired(),
    step(from) {
      if (free.size === 0 || task.supervisor.expired()) return from;
      const { parameters, pinned } = maximise(expectationAt(task, from.parameters), from.parameters, free);
      const raised = better(from, parameters);
      for (const name of pinned) direct.add(name);
      return pinned.length > 0 ? better(raised, climbDirectly(raised.parameters, pinned)) : raised;
    },
  };
}

function estimate(given: Task): Estimate {
  const task = { ...given, method: "mle" };
  const starts = startsOf(task);
  const problem = problemOf(task, starts.own);
  const climbs = startValues(problem, starts).flatMap((values) => {
    const direct = new Set<string>();
    const ascent = ascentOf(problem, direct);
    const start = ascent.pointAt(values);
    const points = start ? climb(ascent, start) : [];
    return start ? { points, top: points[points.length - 1], direct } : [];
  });
  if (climbs.length === 0) {
    // A search names what is wrong with the task, if it is more than a poor start.
    search({ ...task, restarts: 0 });
    throw new KalmarError(
      "no-fit",
      `${task.model.formula} gives the data no likelihood where EM would start. Give start values.`,
    );
  }
  const { points, top, direct } = climbs.reduce((a, b) => (b.top.logLikelihood > a.top.logLikelihood ? b : a));
  // Small steps do not show that EM has arrived, above all near a zero variance. A gradient does.
  const start = Object.fromEntries([...freeParameters(problem).keys()].map((name) => [name, top.parameters[name]]));
  const summit = search({ ...task, start, restarts: 0 });
  const em = {
    logLikelihoods: points.map(({ logLikelihood }) => logLikelihood),
    direct: [...direct, ...problem.solved],
    finalGain: summit.peaks[0].value - top.logLikelihood,
  };
  return { ...estimateAt(summit), details: { em } };
}

/** The method `"em"` of `fit` and `select`: expectation-maximisation, for any linear Gaussian model. */
export const emEstimator: Estimator = {
  methods: ["em"],
  refusal: ({ model }) => (predictorOf(model) ? "it needs a linear Gaussian model" : undefined),
  estimate,
};
