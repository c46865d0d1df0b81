// Feeds a job's rows to its program, a chunk at a time.
import { logOfProduct } from "./elementary.ts";
import { type Job, upperPlaces } from "./job.ts";
import { reserve } from "./machine.ts";
import { type Program, type Purpose, programFor, type Regime, sameNumbers } from "./program.ts";
import { columnPlaces } from "./shape.ts";
import type { Probe } from "./smoother-step.ts";
import type { Moments, Totals } from "./system.ts";

/** Takes the records of `count` rows from row `first` on. They are `width` apart, from `at` in `heap`. */
export type Recorder = (heap: Float64Array, at: number, width: number, first: number, count: number) => void;

/** What a chunk needs in order to be run again. */
interface Checkpoint {
  readonly first: number;
  readonly count: number;
  readonly regime: Regime;
  readonly moments: Float64Array;
}

/** Once no innovation variance moves by more than this share over a chunk, the gains are held. */
const SETTLED = 2e-15;

/** Copies a chunk into the program's columns. */
function feed({ task, description }: Job, { layout, memory }: Program, first: number, count: number): Float64Array {
  const { data, system } = task;
  const { columns } = layout;
  const { supplied } = description;
  const places = columnPlaces(system, data);
  let heap = reserve(memory);
  if (supplied.length > 0) {
    // A model's own function may run a filter too, so the frame waits outside the shared memory meanwhile.
    const held = heap.slice(0, layout.records);
    for (let k = 0; k < count; k++) {
      task.supply(first + k);
      for (let t = 0; t < supplied.length; t++) held[columns[places.supplied + t] + k] = supplied[t].value;
    }
    heap = reserve(memory);
    heap.set(held);
  }
  const copy = (source: Float64Array, column: number, width: number): void => {
    if (width === 1) heap.set(source.subarray(first, first + count), columns[column]);
    else
      for (let c = 0; c < width; c++)
        for (let k = 0; k < count; k++) heap[columns[column + c] + k] = source[(first + k) * width + c];
  };
  if (description.usesGap) {
    copy(data.time, places.time, 1);
    heap[columns[places.time] + count] = data.time[Math.min(first + count, data.time.length - 1)];
  }
  copy(data.values, places.values, system.channels);
  if (data.errors) copy(data.errors, places.errors, system.channels);
  for (let j = 0; j < data.regressors.length; j++) copy(data.regressors[j], places.regressors + j, 1);
  return heap;
}

function load(job: Job, kind: Purpose["kind"], probes: readonly Probe[] = []): Program {
  const program = programFor(job.task.system, job.task.data, job.description, { kind, lowRank: job.lowRank, probes });
  const heap = reserve(program.memory);
  heap.set(program.frame);
  const { constants } = job.description;
  for (let k = 0; k < constants.length; k++) heap[program.inputs.constants + k] = constants[k];
  for (let k = 0; k < job.moments.length; k++) heap[program.inputs.means + k] = job.moments[k];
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
    checkpoints?.push({ first, count, regime, moments: heap.slice(inputs.means, inputs.end) });
    heap[tally.determinant.mantissa.detail] = heap[tally.determinant.mantissa.detail + 1] = 1;
    heap[tally.determinant.exponents.detail] = 0;
    for (const { detail } of tally.ranges) heap[detail] = heap[detail + 1] = -1e299;
    regime.forward(count);
    stillRows = collect(heap, program, count, totals) ? stillRows + count : 0;
    if (job.invariant && stillRows >= shortest) regime = program.settled;
    record?.(heap, layout.records, width, first, count);
    first += count;
  }
}

function backward(job: Job, program: Program, checkpoints: Checkpoint[], record?: Recorder): Float64Array {
  for (const { first, count, regime, moments } of checkpoints.reverse()) {
    const heap = feed(job, program, first, count);
    heap.set(moments, program.inputs.means);
    regime.replay?.(count);
    record?.(heap, program.layout.records, program.width, first, count);
  }
  return reserve(program.memory);
}

/** A vector and the symmetric matrix that follows it, from a program's variables. */
function readMoments(heap: Float64Array, vectorAt: number, matrixAt: number, size: number): Moments {
  const covariance = new Float64Array(size * size);
  upperPlaces(size).forEach((place, k) => {
    const [i, j] = [Math.floor(place / size), place % size];
    if (place >= 0 && j >= i) covariance[place] = covariance[j * size + i] = heap[matrixAt + k];
  });
  return { mean: heap.slice(vectorAt, vectorAt + size), covariance };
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
 * Gives the first-order change of that sum from this job to a nearby one, or `undefined` if its shape differs.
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
  const { constants, shape } = job.description;
  const split = constants.length + (constants.length % 2);
  const slopes = backward(job, program, checkpoints).slice(
    program.backward,
    program.backward + split + job.moments.length,
  );
  return (near) => {
    if (near.lowRank !== job.lowRank || near.task.first !== job.task.first) return undefined;
    if (!sameNumbers(near.description.shape, shape) || near.description.supplied.length > 0) return undefined;
    let change = 0;
    for (let k = 0; k < constants.length; k++) change += slopes[k] * (near.description.constants[k] - constants[k]);
    for (let k = 0; k < job.moments.length; k++) change += slopes[split + k] * (near.moments[k] - job.moments[k]);
    return change;
  };
}
