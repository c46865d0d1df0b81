// Puts the loops for one shape and purpose together, and keeps the recent ones.

import { adjointLoop } from "./adjoint.ts";
import { chandrasekharStep, riccatiStep } from "./filter-step.ts";
import { Graph } from "./graph.ts";
import type { Job, Purpose } from "./job.ts";
import { encodeLoop, type Layout, type Loop, type Taping } from "./loop.ts";
import { instantiate } from "./machine.ts";
import { addTally, productsOf, recordsOf, type Tally } from "./outputs.ts";
import { type ColumnPlaces, columnPlaces } from "./shape.ts";
import { type Probe, smootherStep } from "./smoother-step.ts";
import { tapeOf } from "./tape.ts";

/** A loop that is compiled when it first runs. */
export type Run = (count: number) => void;

/** The loops for one regime: while the covariance moves, or once it has settled. */
export interface Regime {
  readonly forward: Run;
  /** For a two-way pass: the forward loop writing the tape, and the backward loop that reads it. */
  readonly taped?: Run;
  readonly backward?: Run;
}

/** A compiled filter, and the places of its variables in the frame. */
export interface Program {
  readonly frame: Float64Array;
  readonly layout: Layout;
  readonly places: ColumnPlaces;
  readonly memory: number;
  readonly chunk: number;
  /** The doubles in one row's record. */
  readonly width: number;
  readonly moving: Regime;
  readonly settled: Regime;
  /** The stretch of the frame that holds the constants, the means and the spread, in that order. */
  readonly inputs: {
    readonly constants: number;
    readonly means: number;
    readonly spread: number;
    readonly end: number;
  };
  readonly tally: Tally;
  /** Where the smoother's r and N start, or the derivatives by the means, the spread and the constants. */
  readonly backward: number;
  /** Where the derivative of the objective by each product goes. */
  readonly weights: number;
}

function build({ task: { system, data }, shape, lowRank }: Job, purpose: Purpose, probes: readonly Probe[]): Program {
  const g = new Graph();
  const step = (lowRank ? chandrasekharStep : riccatiStep)(g, system, data);
  const means = step.means.flat();
  const nextMeans = step.nextMeans.flat();
  const steady = new Map(means.map((variable, k) => [variable, nextMeans[k]]));
  const tally = addTally(g, step, system, steady);
  const records = recordsOf(g, step, system, purpose);
  const forwards: Loop[] = [new Map([...steady, ...step.spread]), steady].map((next) => ({ next, records }));

  const weights = tally.products.map(() => g.variable(true));
  let backward = g.frame.length;
  let backwards: Loop[] = [];
  if (purpose === "gradient") {
    // Both lanes of a scalar carry half of its derivative.
    const seeds = productsOf(g, step).map((term, k) => [term, g.multiply(weights[k], g.literal(0.5))] as const);
    seeds.push(
      ...step.updates.map(({ variance, precision }) => [variance, g.multiply(precision, g.literal(0.5))] as const),
    );
    backward = g.frame.length;
    const adjoints = new Map([...step.bound.constants, ...means, ...step.spread.keys()].map((v) => [v, g.variable()]));
    backwards = forwards.map((forward) => adjointLoop(g, forward, seeds, adjoints));
  } else if (purpose === "smooth" && step.full) {
    const loop = smootherStep(g, step, step.full.predicted, system.size, probes);
    backwards = [loop, loop];
  }

  const tapes = backwards.map((loop, k) => tapeOf(g, forwards[k], loop, weights));
  const tapeWidth = 2 * Math.max(0, ...tapes.map((tape) => tape.length));
  const width = 2 * (backwards[0]?.records.length ?? records.length);
  const places = columnPlaces(system, data);
  const count = places.supplied + shape.supplied;
  // A chunk's columns, records and tape stay in the processor's cache.
  const chunk = Math.max(32, Math.min(1024, Math.floor(32_768 / (count + width + tapeWidth))));
  const columns = Array.from({ length: count }, (_, c) => g.frame.length + (c < 2 ? c : (c - 1) * (chunk + 10)));
  const recordsAt = g.frame.length + count * (chunk + 10) + ((count * chunk) % 2);
  const layout = { columns, records: recordsAt, tape: recordsAt + chunk * width };

  const lazily = (loop: Loop, taping?: Taping): Run => {
    let run: Run | undefined;
    return (rows) => {
      run ??= instantiate(encodeLoop(g, loop, layout, taping));
      run(rows);
    };
  };
  const [moving, settled] = forwards.map((forward, k): Regime => {
    if (!backwards[k]) return { forward: lazily(forward) };
    return {
      forward: lazily(forward),
      taped: lazily(forward, { nodes: tapes[k], backward: false }),
      backward: lazily(backwards[k], { nodes: tapes[k], backward: true }),
    };
  });
  const meansAt = means[0]?.detail ?? 0;
  const spread = meansAt + 2 * means.length;
  const inputs = {
    constants: step.bound.constants[0].detail,
    means: meansAt,
    spread,
    end: spread + 2 * step.spread.size,
  };
  const memory = layout.tape + chunk * tapeWidth;
  const frame = Float64Array.from(g.frame);
  return {
    frame,
    layout,
    places,
    memory,
    chunk,
    width,
    moving,
    settled,
    inputs,
    tally,
    backward,
    weights: weights[0].detail,
  };
}

const KINDS = ["totals", "predictions", "states", "smooth", "gradient"];
const KEPT = 256;
const programs = new Map<number | string, Program>();

/** The program for a job and a purpose. The oldest is dropped when there are many, so memory stays flat. */
export function programFor(job: Job, purpose: Purpose, probes?: readonly Probe[]): Program {
  const number = 2 * (job.shape.id * KINDS.length + KINDS.indexOf(purpose)) + (job.lowRank ? 1 : 0);
  const key = probes ? [number, ...probes.flatMap(({ channel, from, to }) => [channel, from, to])].join() : number;
  const known = programs.get(key);
  if (known) return known;
  const program = build(job, purpose, probes ?? []);
  if (programs.size >= KEPT) programs.delete(programs.keys().next().value ?? key);
  programs.set(key, program);
  return program;
}
