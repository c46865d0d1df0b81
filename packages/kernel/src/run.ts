// Feeds a job's rows to its program, a chunk at a time.
import { logOfProduct } from "./elementary.ts";
import type { Job, Purpose } from "./job.ts";
import { reserve } from "./machine.ts";
import { readMoments, writeStart } from "./moments.ts";
import { type Program, programFor, type Regime } from "./program.ts";
import { suppliedTerms, writeConstants } from "./shape.ts";
import type { Probe } from "./smoother-step.ts";
import type { Moments, Totals } from "./system.ts";

/** Takes the records of `count` rows from row `first` on. They are `width` apart, from `at` in `heap`. */
export type Recorder = (heap: Float64Array, at: number, width: number, first: number, count: number) => void;

/** What a chunk needs in order to be run again. */
interface Checkpoint {
  readonly first: number;
  readonly count: number;
  readonly regime: Regime;
  /** The last chunk needs none: its tape is written the first time. */
  readonly moments?: Float64Array;
}

/** Once no innovation variance moves by more than this share over a chunk, the gains are held. */
const SETTLED = 2e-15;

/** Works out a chunk's supplied terms. A model's own function may run a filter too, so the frame waits outside meanwhile. */
function supply({ task }: Job, { layout, places, memory }: Program, first: number, count: number): void {
  const terms = suppliedTerms(task.system);
  const held = reserve(memory).slice(0, layout.records);
  for (let k = 0; k < count; k++) {
    task.supply(first + k);
    for (let t = 0; t < terms.length; t++) held[layout.columns[places.supplied + t] + k] = terms[t].value;
  }
  reserve(memory).set(held);
}

/** Copies `count` entries of an array, which are `stride` apart. */
function copy(source: Float64Array, from: number, stride: number, count: number, heap: Float64Array, to: number): void {
  if (stride === 1) heap.set(count === source.length ? source : source.subarray(from, from + count), to);
  else for (let k = 0; k < count; k++) heap[to + k] = source[from + k * stride];
}

/** Copies a chunk into the program's columns. */
function feed(job: Job, program: Program, first: number, count: number): Float64Array {
  const { time, values, errors, regressors } = job.task.data;
  const { channels } = job.task.system;
  const { places } = program;
  const { columns } = program.layout;
  if (job.shape.supplied > 0) supply(job, program, first, count);
  const heap = reserve(program.memory);
  if (job.shape.usesGap) {
    copy(time, first, 1, count, heap, columns[places.time]);
    heap[columns[places.time] + count] = time[Math.min(first + count, time.length - 1)];
  }
  for (let c = 0; c < channels; c++) {
    copy(values, first * channels + c, channels, count, heap, columns[places.values + c]);
    if (errors) copy(errors, first * channels + c, channels, count, heap, columns[places.errors + c]);
  }
  for (let j = 0; j < regressors.length; j++)
    copy(regressors[j], first, 1, count, heap, columns[places.regressors + j]);
  return heap;
}

function load(job: Job, purpose: Purpose, probes?: readonly Probe[]): Program {
  const program = programFor(job, purpose, probes);
  const heap = reserve(program.memory);
  heap.set(program.frame);
  writeConstants(job.task.system, job.task.data, heap, program.inputs.constants);
  writeStart(job, heap, program.inputs.means);
  return program;
}

/** Moves one chunk's totals out of the frame, and says whether the variances stood still. */
function collect(heap: Float64Array, { tally }: Program, count: number, totals: Totals): boolean {
  totals.logDeterminant += logOfProduct(heap, tally.determinant, count * tally.ranges.length);
  for (let k = 0; k < tally.products.length; k++) {
    totals.products[k] += heap[tally.products[k].detail];
    heap[tally.products[k].detail] = 0;
  }
  let still = true;
  for (let c = 0; c < tally.ranges.length; c++) {
    const greatest = heap[tally.ranges[c].detail];
    const least = -heap[tally.ranges[c].detail + 1];
    totals.least[c] = Math.min(totals.least[c], least);
    totals.greatest[c] = Math.max(
      totals.greatest[c],
      greatest,
      c < tally.peaks.length ? heap[tally.peaks[c].detail] : 0,
    );
    still &&= greatest - least <= SETTLED * greatest;
  }
  return still;
}

function forward(job: Job, program: Program, totals: Totals, record?: Recorder, checkpoints?: Checkpoint[]): void {
  const { inputs, tally, chunk, layout, width } = program;
  const { end, system } = job.task;
  // A variance can stand still for as many rows as there are states and then move again.
  const shortest = 2 * system.size + 30;
  let regime = program.moving;
  let stillRows = 0;
  let length = job.invariant && end - job.task.first > 8 * shortest ? shortest : chunk;
  for (let first = job.task.first; first < end; length = regime === program.moving ? Math.ceil(1.25 * length) : chunk) {
    const count = Math.min(length, chunk, end - first);
    const heap = feed(job, program, first, count);
    const isLast = first + count === end;
    checkpoints?.push({ first, count, regime, moments: isLast ? undefined : heap.slice(inputs.means, inputs.end) });
    heap[tally.determinant.mantissa.detail] = heap[tally.determinant.mantissa.detail + 1] = 1;
    heap[tally.determinant.exponents.detail] = 0;
    for (let c = 0; c < tally.ranges.length; c++)
      heap[tally.ranges[c].detail] = heap[tally.ranges[c].detail + 1] = -1e299;
    if (isLast && regime.taped) regime.taped(count);
    else regime.forward(count);
    stillRows = collect(heap, program, count, totals) ? stillRows + count : 0;
    if (job.invariant && stillRows >= shortest) regime = program.settled;
    record?.(heap, layout.records, width, first, count);
    first += count;
  }
}

function backward(job: Job, program: Program, checkpoints: Checkpoint[], record?: Recorder): Float64Array {
  for (const { first, count, regime, moments } of checkpoints.reverse()) {
    if (moments) {
      feed(job, program, first, count).set(moments, program.inputs.means);
      regime.taped?.(count);
    }
    regime.backward?.(count);
    record?.(reserve(program.memory), program.layout.records, program.width, first, count);
  }
  return reserve(program.memory);
}

/** Filters the rows and adds to `totals`. With `kind`, each row's record goes to `record`. */
export function runFilter(
  job: Job,
  totals: Totals,
  kind: "totals" | "predictions" | "states" = "totals",
  record?: Recorder,
): void {
  forward(job, load(job, kind), totals, record);
}

/** Filters the rows of a job that keeps its covariance, and gives the predicted law of the row that follows. */
export function runToEnd(job: Job, totals: Totals): Moments {
  const program = load(job, "totals");
  forward(job, program, totals);
  return readMoments(reserve(program.memory), program.inputs.means, program.inputs.spread, job.task.system.size);
}

/**
 * Smooths the rows of a job that keeps its covariance. A row's record has each probe's mean and variance.
 * Gives the score r and the information N of all these rows about the first one's predicted state.
 */
export function runSmoother(job: Job, totals: Totals, probes: readonly Probe[], record: Recorder): Moments {
  const { size } = job.task.system;
  const program = load(job, "smooth", probes);
  const checkpoints: Checkpoint[] = [];
  forward(job, program, totals, undefined, checkpoints);
  return readMoments(
    backward(job, program, checkpoints, record),
    program.backward,
    program.backward + size + (size % 2),
    size,
  );
}

/**
 * Differentiates logDeterminant + Σ weights · products by an adjoint pass. `weigh` is called once `totals` is whole.
 * No term may be supplied by the row. Gives the first-order change of that sum from this job to a nearby one, or
 * `undefined` if its shape differs.
 */
export function runAdjoint(
  job: Job,
  totals: Totals,
  weigh: () => readonly number[],
): (near: Job) => number | undefined {
  const program = load(job, "gradient");
  const checkpoints: Checkpoint[] = [];
  forward(job, program, totals, undefined, checkpoints);
  weigh().forEach((weight, k) => {
    reserve(program.memory).fill(weight, program.weights + 2 * k, program.weights + 2 * k + 2);
  });
  // The derivatives lie as the constants do, padded to pairs, and then as the start does.
  const { shape, lowRank } = job;
  const { first } = job.task;
  const split = shape.constants + (shape.constants % 2);
  const length = split + program.inputs.end - program.inputs.means;
  const store = new Float64Array(3 * length);
  const write = (source: Job, at: number): void => {
    writeConstants(source.task.system, source.task.data, store, at);
    writeStart(source, store, at + split);
  };
  store.set(backward(job, program, checkpoints).subarray(program.backward, program.backward + length));
  write(job, length);
  return (near) => {
    if (near.shape !== shape || near.lowRank !== lowRank || near.task.first !== first) return undefined;
    store.fill(0, 2 * length);
    write(near, 2 * length);
    let change = 0;
    for (let k = 0; k < length; k++) change += store[k] * (store[2 * length + k] - store[length + k]);
    return change;
  };
}
