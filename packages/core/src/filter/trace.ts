import type { Recorder } from "@kalmar/kernel";
import type { Rows } from "@kalmar/numerics";
import type { Course } from "./course.ts";
import { masked } from "./diffuse.ts";
import type { Engine } from "./engine.ts";

/** What a pass keeps of each row. The arrays are laid out as the values, and are `NaN` where there is nothing. */
export class Trace {
  /** The predicted signal, and the variance of the value about it without any error bar. */
  readonly mean: Float64Array;
  readonly variance: Float64Array;
  readonly residuals: Float64Array;
  /** If it is wanted, each row's filtered mean followed by the rows of its covariance. */
  readonly states?: Float64Array;
  readonly rows: number;

  constructor({ data, plan, count }: Course, states: boolean) {
    const { length } = data.values;
    this.rows = count;
    [this.mean, this.variance, this.residuals] = [0, 1, 2].map(() => new Float64Array(length));
    this.states = states ? new Float64Array(count * plan.size * (plan.size + 1)) : undefined;
  }
}

/** Takes in a row in plain loops, and traces it. */
export function observeWithTrace(engine: Engine, course: Course, row: number, trace: Trace): void {
  const { form, diffuse } = engine;
  const { readings } = engine.row;
  const at = row * readings.length;
  engine.row.load(course.data, row);
  readings.forEach((reading, c) => {
    trace.mean[at + c] = trace.variance[at + c] = trace.residuals[at + c] = Number.NaN;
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

/** Copies a kernel's records into a trace. */
export function recorderFor({ plan, data }: Course, trace: Trace): Recorder {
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
        residuals[i] = complete || !Number.isNaN(values[i]) ? heap[at + 2] : Number.NaN;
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

function listAt(flat: Float64Array, at: number, length: number): number[] {
  if (length === 1) return [flat[at]];
  const list = new Array<number>(length);
  for (let i = 0; i < length; i++) list[i] = flat[at + i];
  return list;
}

/** The filtered mean at each of `places`, or else at every row. */
export function nestedStates({ states, rows }: Trace, size: number, places?: Int32Array): Rows {
  if (!states) return [];
  const means: Rows = new Array(places?.length ?? rows);
  for (let k = 0; k < means.length; k++) means[k] = listAt(states, (places ? places[k] : k) * size * (size + 1), size);
  return means;
}

/** The same for the filtered covariance. */
export function nestedCovariances({ states, rows }: Trace, size: number, places?: Int32Array): Rows[] {
  if (!states) return [];
  const matrices: Rows[] = new Array(places?.length ?? rows);
  for (let k = 0; k < matrices.length; k++) {
    const at = (places ? places[k] : k) * size * (size + 1) + size;
    matrices[k] = new Array(size);
    for (let i = 0; i < size; i++) matrices[k][i] = listAt(states, at + i * size, size);
  }
  return matrices;
}
