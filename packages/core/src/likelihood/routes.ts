// The ways through the rows, from the fastest to the most accurate.
import {
  emptyTotals,
  type Job,
  jobFor,
  type Moments,
  type Observations,
  runFilter,
  sideCount,
  type Totals,
} from "@kalmar/kernel";
import { filled } from "@kalmar/numerics";
import { Course } from "../filter/course.ts";
import { CovarianceForm } from "../filter/covariance.ts";
import { Diffuse, unitDirections } from "../filter/diffuse.ts";
import { factorOf } from "../filter/dynamics.ts";
import { Engine, noteMagnitudes, SQUARE_ROOT_FLOOR } from "../filter/engine.ts";
import { rowsOf } from "../filter/form.ts";
import { SquareRootForm } from "../filter/square-root.ts";
import type { Timeline } from "../series/timeline.ts";
import type { Plan } from "../system/plan.ts";

/** A run through the rows. It may stop short, with the rest left to a kernel's job. */
export interface Passage {
  readonly course: Course;
  readonly totals: Totals;
  readonly diffuseSteps: number;
  /** The sides that stand for diffuse states, which are to be integrated out. */
  readonly diffuseSides: readonly number[];
  readonly job?: Job;
}

/** Runs the plain covariance filter for as long as a state is diffuse, or to the end where there is no kernel. */
function begin(
  course: Course,
  start: Moments,
  diffuseStates: readonly number[],
  diffuseSides: readonly number[],
): Passage {
  const { plan, data, count } = course;
  const sides = sideCount(data);
  const direct = diffuseStates.length === 0 ? jobFor(course.task(start, 0), false) : undefined;
  if (direct) return { course, totals: emptyTotals(sides, plan.channels), diffuseSteps: 0, diffuseSides, job: direct };

  const diffuse = new Diffuse(unitDirections(plan.size, diffuseStates), plan.size);
  const engine = new Engine(plan, new CovarianceForm(plan, start, sides), diffuse, sides);
  let job: Job | undefined;
  for (let row = 0; row < count && !job; row++) {
    const wasDiffuse = diffuse.active;
    course.see(row);
    engine.observe(data, row);
    if (row + 1 === count) break;
    course.move(row);
    engine.predict();
    if (!wasDiffuse || diffuse.active) continue;
    noteMagnitudes(plan, engine.form, engine.totals);
    job = jobFor(course.task(engine.form, row + 1), false);
  }
  return { course, totals: engine.totals, diffuseSteps: engine.diffuseSteps, diffuseSides, job };
}

/** The covariance filter with the exact diffuse start. */
export function covariancePassage(plan: Plan, timeline: Timeline, data: Observations): Passage {
  return begin(new Course(plan, timeline, data), plan.start, plan.diffuse, []);
}

/**
 * The covariance filter with each diffuse state as a regressor, after de Jong. The first few rows may tell the states
 * apart only barely, as they do the harmonics of a long period; this way all the rows do it together. `guesses` at the
 * states change nothing but the rounding.
 */
export function augmentedPassage(
  plan: Plan,
  timeline: Timeline,
  data: Observations,
  guesses: readonly number[] = [],
): Passage {
  const { size, diffuse } = plan;
  const first = 1 + data.intercepts.length;
  const course = new Course(plan, timeline, {
    ...data,
    intercepts: [...data.intercepts, ...filled(diffuse.length, -1)],
  });
  const start = { mean: new Float64Array(size * (first + diffuse.length)), covariance: new Float64Array(size * size) };
  start.mean.set(plan.start.mean);
  start.covariance.set(plan.start.covariance);
  // A finite variance on a flat prior changes nothing, and keeps the first innovations' variances positive.
  course.see(0);
  course.move(0);
  for (const { row, column, value } of plan.noise)
    if (row === column && diffuse.includes(row)) start.covariance[row * size + row] += value;
  diffuse.forEach((state, j) => {
    start.mean[(first + j) * size + state] = 1;
    start.mean[state] += guesses[j] ?? 0;
  });
  return begin(
    course,
    start,
    [],
    diffuse.map((_, j) => first + j),
  );
}

/** Runs what a passage left to the kernel. */
export function finish(passage: Passage): Passage {
  if (passage.job) runFilter(passage.job, passage.totals);
  return passage;
}

/** The variance of the signals of the discrete parts that start in their stationary law. */
function stationaryVariance({ spans, observation, start, size }: Plan): number {
  const within = (state: number): boolean =>
    spans.some(
      ({ subsystem, from }) =>
        !subsystem.continuous && subsystem.initial === "stationary" && state >= from && state < from + subsystem.size,
    );
  return observation.reduce(
    (total, { column, value }) =>
      total + (within(column) ? value * value * start.covariance[column * size + column] : 0),
    0,
  );
}

/** The square-root filter, or `undefined` where even that cannot give the likelihood. */
export function squareRootPassage(plan: Plan, timeline: Timeline, data: Observations): Passage | undefined {
  const { size, start } = plan;
  const course = new Course(plan, timeline, data);
  const sides = sideCount(data);
  const means = Array.from({ length: sides }, (_, side) =>
    filled(size).map((_, i) => (side === 0 ? (start.mean[i] ?? 0) : 0)),
  );
  const form = new SquareRootForm(plan, means, factorOf(rowsOf(start.covariance, size)));
  const engine = new Engine(
    plan,
    form,
    new Diffuse(unitDirections(size, plan.diffuse), size),
    sides,
    SQUARE_ROOT_FLOOR,
  );
  const rounding = Number.EPSILON * stationaryVariance(plan);
  for (let row = 0; row < course.count; row++) {
    course.see(row);
    engine.observe(data, row);
    // Beside several unit roots, the stationary covariance itself has too few digits for the first rows' variances.
    if (engine.singularSteps > 0 || (row < size && Math.min(...engine.totals.least) < 1e5 * rounding)) return undefined;
    if (row + 1 === course.count) break;
    course.move(row);
    engine.predict();
  }
  return { course, totals: engine.totals, diffuseSteps: engine.diffuseSteps, diffuseSides: [] };
}
