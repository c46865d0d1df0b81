// The search for the highest peak: many starts, of which the poor ones are dropped early.
import { KalmarError, type Task, type Values } from "@kalmar/core";
import { seededRandom } from "@kalmar/numerics";
import { Climb } from "./climb.ts";
import { improveGuesses } from "./guess.ts";
import { type Problem, problemOf } from "./problem.ts";
import { grownStarts } from "./search-nested.ts";
import { type Starts, startsOf } from "./starts.ts";

/** The peaks that a search reached, highest first. */
export interface Summit {
  readonly problem: Problem;
  readonly peaks: readonly Climb[];
}

/** The random starts of a default search, for a model that has several peaks or that came with no start values. */
const RESTARTS = 4;

function byHeight(a: Climb, b: Climb): number {
  return b.value - a.value;
}

/** Values to check a model's shapes at: its starts, then ever more guesses. */
function* samples(task: Task, starts: Starts): Generator<Values> {
  yield* starts.own;
  const random = seededRandom(task.seed);
  for (let k = 0; k < 50 && starts.guessed.length > 0; k++) yield starts.random(random, starts.own[0]);
}

/** Refuses a task with no more observations than parameters. */
function checkEnough({ task, solved, size }: Problem, observations = size): void {
  const count = new Set([...task.model.parameterNames.filter((name) => !Object.hasOwn(task.fixed, name)), ...solved])
    .size;
  if (observations > count || (count === 0 && size > 0)) return;
  const after = observations < size ? ` after the ${size - observations} that its start takes up` : "";
  throw new KalmarError(
    "too-few-observations",
    `${task.model.formula} has ${count} parameters to estimate, so it needs at least ${count + 1} observations${after}; the series has ${Math.max(observations, 0)}.`,
  );
}

/** Advances the climbs in rounds. Each round drops those that, at their pace, will not come near the leader. */
function race(entrants: readonly Climb[], leaders: readonly Climb[]): Climb[] {
  let running = entrants.filter(({ value }) => value > -Infinity).sort(byHeight);
  const done = [...leaders];
  for (let steps = 6; running.length > 0 && steps <= 200; steps *= 2) {
    for (const climb of running) climb.advance(steps, 1e-4);
    done.push(...running.filter(({ finished }) => finished));
    const lead = Math.max(...[...done, ...running].map(({ value }) => value));
    const hopeful = running
      .filter(({ finished, value, momentum }) => !finished && value + 20 * momentum > lead - 1)
      .sort(byHeight);
    running = hopeful.slice(0, Math.max(2, Math.ceil(running.length / 2)));
  }
  return [...done, ...running].sort(byHeight);
}

function searchAnew(task: Task): Summit {
  const starts = startsOf(task);
  const problem = problemOf(task, samples(task, starts));
  checkEnough(problem);
  const { guessed, guesser } = starts;
  const improved = (values: Values): Values =>
    guessed.length > 0 ? improveGuesses(problem, guesser, guessed, values) : values;
  const given = Object.keys(task.start).length > 0;
  const own = starts.own.map((values) => new Climb(problem, improved(values)));
  if (given && own[0].value === -Infinity) {
    problem.solve(own[0].values, true);
    throw new KalmarError(
      "bad-parameter",
      `${task.model.formula} gives the data no likelihood at the start values. Try others.`,
    );
  }
  const random = seededRandom(task.seed);
  const draw = (): Climb => new Climb(problem, improved(starts.random(random, own[0].values)));
  for (let k = 0; k < 30 && (starts.peaked || guessed.length > 0) && own.every(({ value }) => value === -Infinity); k++)
    own.push(draw());
  const first = given ? own[0] : own.toSorted(byHeight)[0];
  const solution = problem.solve(first.values, first.value === -Infinity);
  if (solution) checkEnough(problem, solution.observations);
  if (first.value === -Infinity) {
    throw new KalmarError(
      "no-fit",
      `No start was found at which ${task.model.formula} gives the data a likelihood. Give start values.`,
    );
  }

  const plain =
    problem.variances.length <= 1 &&
    guessed.length === 0 &&
    task.model.parts.every(({ definition }) => definition.blocks && !definition.nested);
  if (task.restarts === 0 || solution?.exact) return { problem, peaks: [first.complete(!plain)] };
  const { grown, equal } = grownStarts(task, first.values, search);
  const restarts = task.restarts ?? (starts.peaked || guessed.length > 0 ? RESTARTS : 0);
  const others = [
    ...own.filter((climb) => climb !== first),
    ...[...equal, ...grown].map((values) => new Climb(problem, values)),
  ];
  for (let k = 0; k < restarts && !task.supervisor.expired(); k++) others.push(draw());
  const peaks = race(others, [first.complete(!plain)]);
  // A climb never goes down, so the best is at least as high as any smaller model's start.
  const [highest] = [...peaks, ...others].sort(byHeight);
  if (highest.value <= first.value + 1e-6)
    return { problem, peaks: [first, ...peaks.filter((peak) => peak !== first)] };
  return {
    problem,
    peaks: [
      new Climb(problem, highest.values, highest.value).complete(!plain),
      ...peaks.filter((peak) => peak !== highest),
    ],
  };
}

/** The search of a task. The tasks of one call share their searches, so a smaller model is fitted once. */
export function search(task: Task): Summit {
  const key = JSON.stringify(["search", task.model.formula, task.method, task.fixed, task.start, task.restarts]);
  const known = task.cache.get(key) as Summit | undefined;
  // Two models of the user's own may share a name.
  const same = known?.problem.task.model.parts.every(
    ({ definition }, p) => definition.formula || definition === task.model.parts[p].definition,
  );
  if (known && same) return known;
  const summit = searchAnew(task);
  task.cache.set(key, summit);
  return summit;
}
