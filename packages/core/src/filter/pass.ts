// One forward pass in any form, on the kernel where that pays.
import { jobFor, type Moments, runFilter, runToEnd, type SparseSystem, type Totals } from "@kalmar/kernel";
import { filled } from "@kalmar/numerics";
import type { Course, Departure } from "./course.ts";
import { CovarianceForm } from "./covariance.ts";
import { Diffuse } from "./diffuse.ts";
import { factorOf } from "./dynamics.ts";
import { Engine, noteMagnitudes, SQUARE_ROOT_FLOOR } from "./engine.ts";
import { type FilterForm, type Law, type Recursion, rowsOf } from "./form.ts";
import { SquareRootForm } from "./square-root.ts";
import { observeWithTrace, recorderFor, type Trace } from "./trace.ts";

/** What a pass ends with. */
export interface Arrival {
  readonly totals: Totals;
  readonly diffuseSteps: number;
  readonly singularSteps: number;
  readonly diffuse: Diffuse;
  /** The filtered law after the last row. A pass with a trace does not have it. */
  law(): Law;
}

/** Moments as nested arrays. */
export function lawOf({ mean, covariance }: Moments, size: number): Law {
  return { mean: filled(size).map((_, i) => mean[i] ?? 0), covariance: rowsOf(covariance, size) };
}

/** Makes a form of the filter at its start. */
export type FormMaker = (form: FilterForm, system: SparseSystem, start: Moments, diffuse: Diffuse) => Recursion;

/** The two forms that Kalmar chooses between by itself. The others are apart, so that a bundle can leave them out. */
export const plainForms: FormMaker = (form, system, start) => {
  if (form === "covariance") return new CovarianceForm(system, start, 1);
  const { mean, covariance } = lawOf(start, system.size);
  return new SquareRootForm(system, [mean], factorOf(covariance));
};

/** Whether so much work is left that compiling a kernel for it pays. */
export function worthCompiling({ plan, count }: Course, row: number): boolean {
  return (count - row) * (40 + plan.size ** 2) > 40_000;
}

/** Filters every row. */
export function filterPass(
  { course, start, directions }: Departure,
  form: FilterForm,
  trace?: Trace,
  make = plainForms,
): Arrival {
  const { plan, data, count } = course;
  const unknown = new Diffuse(directions, plan.size);
  const engine = new Engine(
    plan,
    make(form, plan, start, unknown),
    unknown,
    1,
    form === "covariance" ? 0 : SQUARE_ROOT_FLOOR,
  );
  let compilable = engine.form instanceof CovarianceForm ? engine.form : undefined;
  for (let row = 0; row < count; row++) {
    if (compilable && !engine.diffuse.active) {
      const from = row === 0 ? start : compilable;
      const task = course.task(from, row, trace ? count : count - 1);
      const job = worthCompiling(course, row) && row < task.end ? jobFor(task, !trace || !!trace.states) : undefined;
      if (job && row > 0) noteMagnitudes(plan, compilable, engine.totals);
      if (job && trace) {
        runFilter(job, engine.totals, trace.states ? "states" : "predictions", recorderFor(course, trace));
        break;
      }
      if (job) {
        const { mean, covariance } = runToEnd(job, engine.totals);
        compilable.mean.set(mean);
        compilable.covariance.set(covariance);
        row = count - 1;
      }
      compilable = undefined;
    }
    course.see(row);
    if (trace) observeWithTrace(engine, course, row, trace);
    else engine.observe(data, row);
    if (row + 1 === count) break;
    course.move(row);
    engine.predict();
  }
  const { totals, diffuseSteps, singularSteps, diffuse } = engine;
  return { totals, diffuseSteps, singularSteps, diffuse, law: () => engine.form.law() };
}

/** The log-likelihood of a pass over `present` values, and the number of them that count. */
export function likelihoodOf(
  { totals, diffuseSteps, singularSteps }: Arrival,
  present: number,
): { logLikelihood: number; observations: number } {
  const observations = present - diffuseSteps;
  const value = -0.5 * (observations * Math.log(2 * Math.PI) + totals.logDeterminant + totals.products[0]);
  return { logLikelihood: singularSteps > 0 || Number.isNaN(value) ? -Infinity : value, observations };
}
