// One forward pass in any form, on the kernel where that pays.
import {
  jobFor,
  type Moments,
  type Recorder,
  runFilter,
  runToEnd,
  type SparseSystem,
  type Totals,
} from "@kalmar/kernel";
import { filled } from "@kalmar/numerics";
import type { Course, Departure } from "./course.ts";
import { CovarianceForm } from "./covariance.ts";
import { Diffuse } from "./diffuse.ts";
import { factorOf } from "./dynamics.ts";
import { Engine, noteMagnitudes, SQUARE_ROOT_FLOOR } from "./engine.ts";
import { type FilterForm, type Law, type Recursion, rowsOf } from "./form.ts";
import { SquareRootForm } from "./square-root.ts";

/** What a pass keeps of each row. The arrays are laid out as the values, and are `NaN` where there is nothing. */
export class Trace {
  /** The predicted signal, and the variance of the value about it without any error bar. */
  readonly mean: Float64Array;
  readonly variance: Float64Array;
  readonly residuals: Float64Array;
  /** If it is wanted, each row's filtered mean followed by the rows of its covariance. */
  readonly states?: Float64Array;

  constructor({ data, plan, count }: Course, states: boolean) {
    const { length } = data.values;
    [this.mean, this.variance, this.residuals] = [0, 1, 2].map(() => new Float64Array(length).fill(Number.NaN));
    this.states = states ? new Float64Array(count * plan.size * (plan.size + 1)) : undefined;
  }
}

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

/** The law with `NaN` for each state that is still unknown. */
export function masked({ mean, covariance }: Law, diffuse: Diffuse): Law {
  if (!diffuse.active) return { mean, covariance };
  const unknown = mean.map((_, i) => diffuse.reaches(i));
  return {
    mean: mean.map((x, i) => (unknown[i] ? Number.NaN : x)),
    covariance: covariance.map((row, i) => row.map((x, j) => (unknown[i] || unknown[j] ? Number.NaN : x))),
  };
}

function observeWithTrace(engine: Engine, course: Course, row: number, trace: Trace): void {
  const { form, diffuse } = engine;
  const { readings } = engine.row;
  const at = row * readings.length;
  engine.row.load(course.data, row);
  readings.forEach((reading, c) => {
    if (diffuse.seenBy(reading.observation)) return;
    const error = (reading.present && course.data.errors?.[at + c]) || 0;
    form.project(reading);
    trace.mean[at + c] = reading.expected[0];
    trace.variance[at + c] = reading.signalVariance + (reading.noise - error * error);
  });
  engine.listener = ({ sides, expected, signalVariance, noise }, c, identification) => {
    if (!identification) trace.residuals[at + c] = (sides[0] - expected[0]) / Math.sqrt(signalVariance + noise);
  };
  engine.update();
  if (!trace.states) return;
  const { mean, covariance } = masked(form.law(), diffuse);
  trace.states.set(mean.concat(...covariance), row * mean.length * (mean.length + 1));
}

function recorderFor({ plan, data }: Course, trace: Trace): Recorder {
  const { size, channels } = plan;
  const { mean, variance, residuals, states } = trace;
  const { values, complete } = data;
  // Where each number of a row's mean and covariance stands in its record.
  const places = new Int32Array(states ? size * (size + 1) : 0);
  for (let i = 0; i < places.length; i++) places[i] = 4 * channels + i + (size % 2) * Math.floor(i / size);
  return (heap, start, width, first, count) => {
    for (let c = 0; c < channels; c++) {
      for (let k = 0, at = start + 4 * c, i = first * channels + c; k < count; k++, at += width, i += channels) {
        mean[i] = heap[at];
        variance[i] = heap[at + 1];
        if (complete || !Number.isNaN(values[i])) residuals[i] = heap[at + 2] / Math.sqrt(heap[at + 3]);
      }
    }
    if (!states) return;
    const stride = places.length;
    for (let j = 0; j < stride; j++) {
      for (let k = 0, at = start + places[j], to = first * stride + j; k < count; k++, at += width, to += stride) {
        states[to] = heap[at];
      }
    }
  };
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
