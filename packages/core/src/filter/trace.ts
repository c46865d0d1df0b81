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

/** Copies `count` numbers that are `width` apart to places that are `stride` apart. */
function transfer(
  heap: Float64Array,
  from: number,
  width: number,
  count: number,
  target: Float64Array,
  to: number,
  stride: number,
): void {
  for (let at = from, i = to, end = to + count * stride; i < end; at += width, i += stride) target[i] = heap[at];
}

/** Copies a kernel's records into a trace. */
export function recorderFor({ plan, data }: Course, { mean, variance, residuals, states }: Trace): Recorder {
  const { size, channels } = plan;
  const stride = size * (size + 1);
  return (heap, start, width, first, count) => {
    for (let c = 0; c < channels; c++) {
      [mean, variance, residuals].forEach((target, j) => {
        transfer(heap, start + 4 * c + j, width, count, target, first * channels + c, channels);
      });
    }
    if (!data.complete) {
      for (let i = first * channels; i < (first + count) * channels; i++)
        if (Number.isNaN(data.values[i])) residuals[i] = Number.NaN;
    }
    for (let j = 0; states && j < stride; j++) {
      // In a record, the mean and each row of the covariance are padded to an even length.
      const place = 4 * channels + j + (size % 2) * Math.floor(j / size);
      transfer(heap, start + place, width, count, states, first * stride + j, stride);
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
