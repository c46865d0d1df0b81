// The search for the highest peak: many starts, of which the poor ones are dropped early.
import { KalmarError, type Task, type Values } from "@kalmar/core";
import { seededRandom } from "@kalmar/numerics";
import { Climb } from "./climb.ts";
import { improveGuesses } from "./guess.ts";
import { type Problem, problemOf } from "./problem.ts";
import { grownStarts } from "./search-nested.ts";
import { byHeight, race } from "./search-race.ts";
import { isUnrivalled } from "./search-rivals.ts";
import { scoutedPeaks } from "./search-scouts.ts";
import { type Starts, startsOf } from "./starts.ts";

/** The peaks that a search reached, highest first. */
export interface Summit {
  readonly problem: Problem;
  readonly peaks: readonly Climb[];
  /** Set when the search only seeded a larger model's, and so was one local search. */
  readonly quick?: boolean;
}

/** The random starts of a default search, for a model that has several peaks or that came with no start values. */
const RESTARTS = 4;

/** A climb in a race has finished when it expects to gain less than this. Only the winner needs more digits. */
const ROUGH = 1e-3;
/** The steps of a race's first round. */
const FIRST_STEPS = 6;

/** Makes the criterion of a task, whose shapes are checked at the first of `samples` that gives a valid model. */
export type Pose = (task: Task, samples: Iterable<Values>) => Problem;

/** How many peaks of the residuals' periodogram are tried for new roots: the dearer a value, the fewer. */
function breadthOf({ cost = 0, task }: Problem): number {
  const gradient = cost * task.model.parameterNames.length;
  return gradient < 2e5 ? 6 : gradient < 1e6 ? 4 : gradient < 1e7 ? 2 : 1;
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

function searchAnew(task: Task, pose: Pose, quick: boolean): Summit {
  const starts = startsOf(task);
  const problem = pose(task, samples(task, starts));
  checkEnough(problem);
  const { guesser } = starts;
  // A lone variance is solved for, so every guess at it is as good as another.
  const lone = problem.scaled && problem.variances.length === 1 ? problem.variances[0] : undefined;
  const guessed = starts.guessed.filter((name) => name !== lone);
  const improved = (values: Values, inPairs = false): Values =>
    guessed.length > 0 ? improveGuesses(problem, guesser, guessed, values, inPairs) : values;
  const given = Object.keys(task.start).length > 0;
  const own = starts.own.map((values, k) => new Climb(problem, improved(values, k === 0)));
  if (given && own[0].value === -Infinity) {
    problem.solve(own[0].values, true);
    throw new KalmarError(
      "bad-parameter",
      `${task.model.formula} gives the data no likelihood at the start values. Try others.`,
    );
  }
  const random = seededRandom(task.seed);
  const draw = (): Values => improved(starts.random(random, own[0].values));
  for (let k = 0; k < 30 && (starts.peaked || guessed.length > 0) && own.every(({ value }) => value === -Infinity); k++)
    own.push(new Climb(problem, draw()));
  const first = given ? own[0] : own.toSorted(byHeight)[0];
  const solution = problem.solve(first.values, first.value === -Infinity);
  if (solution) checkEnough(problem, solution.observations);
  if (first.value === -Infinity) {
    throw new KalmarError(
      "no-fit",
      `No start was found at which ${task.model.formula} gives the data a likelihood. Give start values.`,
    );
  }

  if (quick) return { problem, peaks: [first.complete(false)], quick };
  const plain =
    problem.variances.length <= 1 &&
    guessed.length === 0 &&
    task.model.parts.every(({ definition }) => definition.blocks && !definition.nested);
  if (task.restarts === 0 || solution?.exact) return { problem, peaks: [first.complete(!plain)] };
  if (isUnrivalled(problem, first)) return { problem, peaks: [first] };
  const breadth = breadthOf(problem);
  const { grown, equal } = grownStarts(task, first.values, breadth, (smaller, seed) => search(smaller, pose, seed));
  const restarts = task.restarts ?? (starts.peaked || guessed.length > 0 ? Math.min(RESTARTS, breadth) : 0);
  for (let k = 0; k < restarts && !task.supervisor.expired(); k++) grown.push(draw());
  const floors = equal.map((values) => new Climb(problem, values));
  const known = [...own, ...floors].sort(byHeight);
  const scouted = problem.scout && scoutedPeaks(problem, known, floors, grown);
  // The first start is followed to its top, unless it is the model's own and smaller fits give better ones.
  const followed = given || floors.length === 0 || !problem.scout ? [first.complete(!plain)] : [];
  const others = known.filter((climb) => !followed.includes(climb));
  const peaks = scouted
    ? [...followed, ...scouted].sort(byHeight)
    : race([...others, ...grown.map((values) => new Climb(problem, values))], followed, ROUGH, FIRST_STEPS);
  // A climb never goes down, so the best is at least as high as any smaller model's fit.
  const [highest] = [...peaks, ...known].sort(byHeight);
  const top = followed.length > 0 && highest.value <= first.value + 1e-6 ? first : highest;
  const best = followed.includes(top) ? top : new Climb(problem, top.values, top.value).complete(!plain);
  return { problem, peaks: [best, ...peaks.filter((peak) => peak !== top)] };
}

/** The search of a task. The tasks of one call share their searches, so a smaller model is fitted once. */
export function search(task: Task, pose: Pose = problemOf, quick = false): Summit {
  const key = JSON.stringify(["search", task.model.formula, task.method, task.fixed, task.start, task.restarts]);
  const known = task.cache.get(key) as Summit | undefined;
  // Two models of the user's own may share a name.
  const same = known?.problem.task.model.parts.every(
    ({ definition }, p) => definition.formula || definition === task.model.parts[p].definition,
  );
  if (known && same && (quick || !known.quick)) return known;
  const summit = searchAnew(task, pose, quick);
  task.cache.set(key, summit);
  return summit;
}
