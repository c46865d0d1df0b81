// A model's matrices as the sparse terms that every filter, plain or compiled, runs on.
import { evaluateTerms, type Moments, type SparseSystem } from "@kalmar/kernel";
import { checkLimit, LIMITS } from "../limits.ts";
import type { Step } from "../model/state-space.ts";
import { addOscillators, addPolynomial } from "./closed-form.ts";
import { Draft } from "./draft.ts";
import { addShifted, type RootMemory } from "./shifted.ts";
import { stableRoots, stationaryCovariance } from "./stationary.ts";
import { addChanging, addDiscreteControl, addDiscretised } from "./supplied.ts";
import type { StartLaw, Subsystem, System } from "./system.ts";

/** The states of one part. */
export interface Span {
  readonly subsystem: Subsystem;
  readonly from: number;
  readonly to: number;
}

/** How to lay a system out. */
export interface PlanOptions {
  /** Whether stationary parts may take their fast form, whose states are not the model's own. */
  readonly shifted: boolean;
  /** The first row, for the stationary start. With none, the start is left to the caller. */
  readonly first?: Step;
  /** The gap, when they are all equal. */
  readonly gap?: number;
  /** Leave out differencing, which the caller has applied to the data. */
  readonly differenced?: boolean;
  readonly roots?: RootMemory;
  /** A draft to fill again, which voids the plan that was last made from it. */
  readonly draft?: Draft;
}

/** A system that is ready to filter. */
export interface Plan
  extends SparseSystem,
    Readonly<Pick<Draft, "movers" | "observers" | "magnitudes" | "fastest" | "stiffness">> {
  readonly spans: readonly Span[];
  /** The law at the first row, and the states of which nothing is known. */
  readonly start: Moments;
  readonly diffuse: readonly number[];
}

/** Appends the signal's last values as states: y = z x − Σ δᵢ y[−i] is observed, and becomes the first of them. */
function addIntegration(draft: Draft, { size }: Subsystem, differencing: readonly number[], observed: number): void {
  const first = draft.size + size;
  differencing.forEach((weight, lag) => {
    if (lag > 0 && weight !== 0) draft.observation.add(0, first + lag - 1, -weight);
    if (lag > 1) draft.transition.add(first + lag - 1, first + lag - 2, 1);
  });
  for (const source of draft.observation.terms.slice(observed, draft.observation.count)) {
    const copy = draft.transition.add(first, source.column, source.value, source.factor);
    if (source.factor !== "row") continue;
    draft.movers.push(() => {
      copy.value = source.value;
    });
  }
}

/** Appends a part in its own states. */
function addOwn(draft: Draft, subsystem: Subsystem, channels: number, gap: number | undefined): void {
  const { size, dynamics, noise } = subsystem;
  const place = { row: draft.size, column: draft.size };
  addChanging(
    draft.observation,
    subsystem.observation,
    [channels, size],
    { row: 0, column: draft.size },
    draft.observers,
  );
  if (!subsystem.continuous) {
    addChanging(draft.transition, dynamics, [size, size], place, draft.movers);
    addChanging(draft.noise, noise, [size, size], { ...place, upper: true }, draft.movers);
    return;
  }
  if (typeof dynamics !== "function" && typeof noise !== "function") {
    if (!subsystem.control && (addPolynomial(draft, dynamics, noise) || addOscillators(draft, dynamics, noise))) return;
    const roots = subsystem.initial === "stationary" ? stableRoots(dynamics) : undefined;
    for (const { imaginary } of roots ?? []) draft.fastest = Math.max(draft.fastest, imaginary);
  }
  addDiscretised(draft, subsystem, gap);
}

function tryShifted(draft: Draft, subsystem: Subsystem, roots?: RootMemory): boolean {
  const { dynamics, noise, observation, initial, continuous, control } = subsystem;
  if (typeof dynamics === "function" || typeof noise === "function" || typeof observation === "function") return false;
  return (
    initial === "stationary" &&
    !(continuous && control) &&
    addShifted(draft, { subsystem, dynamics, noise, observation }, roots)
  );
}

const AT_REST: Moments = { mean: new Float64Array(0), covariance: new Float64Array(0) };

function startOf(size: number, laws: readonly (readonly [number, StartLaw])[]): Moments {
  if (laws.length === 0) return AT_REST;
  const start = { mean: new Float64Array(size), covariance: new Float64Array(size * size) };
  for (const [at, { mean, covariance }] of laws) {
    start.mean.set(mean, at);
    for (let i = 0; i < covariance.length; i++) start.covariance.set(covariance[i], (at + i) * size + at);
  }
  return start;
}

/** The plan of a system. Its parts' states follow one another. */
export function planOf({ parts, channels }: System, options: PlanOptions): Plan {
  const { shifted, first, gap, differenced, roots, draft = new Draft() } = options;
  const spans: Span[] = [];
  const diffuse: number[] = [];
  draft.begin(channels);
  const laws: [number, StartLaw][] = [];
  for (const subsystem of parts) {
    const { size, initial, observationNoise } = subsystem;
    const differencing = differenced ? undefined : subsystem.differencing;
    const from = draft.size;
    const to = from + size + (differencing ? differencing.length - 1 : 0);
    checkLimit("The number of states", to, LIMITS.states);
    if (observationNoise) {
      addChanging(
        draft.observationNoise,
        observationNoise,
        [channels, channels],
        { row: 0, column: 0, upper: true },
        draft.observers,
      );
    }
    if (size === 0) continue;
    if (!(shifted && !differencing && tryShifted(draft, subsystem, roots))) {
      const observed = draft.observation.count;
      addOwn(draft, subsystem, channels, gap);
      if (differencing) addIntegration(draft, subsystem, differencing, observed);
      if (initial !== "stationary") laws.push([from, initial]);
      else if (first) laws.push([from, { mean: [], covariance: stationaryCovariance(subsystem, first), diffuse: [] }]);
    }
    if (!subsystem.continuous) addDiscreteControl(draft, subsystem);
    if (initial !== "stationary") for (const i of initial.diffuse) diffuse.push(from + i);
    for (let i = from + size; i < to; i++) diffuse.push(i);
    spans.push({ subsystem, from, to });
    draft.size = to;
  }
  const transition = draft.transition.close();
  const noise = draft.noise.close();
  if (gap !== undefined) {
    for (const terms of [transition, noise]) {
      evaluateTerms(terms, draft.modes, { dt: gap });
      for (const term of terms) if (typeof term.factor === "object") term.factor = "constant";
    }
    draft.modes = [];
  }
  const { size, modes, movers, observers, magnitudes, fastest, stiffness } = draft;
  return {
    size,
    channels,
    modes,
    transition,
    noise,
    input: draft.input.close(),
    observation: draft.observation.close(),
    shift: draft.shift.close(),
    observationNoise: draft.observationNoise.close(),
    movers,
    observers,
    magnitudes,
    fastest,
    stiffness,
    spans,
    diffuse,
    start: startOf(size, laws),
  };
}

/** Brings the state equation's terms to a row. */
export function moveTo(plan: Plan, step: Step): void {
  for (let k = 0; k < plan.movers.length; k++) plan.movers[k](step);
  evaluateTerms(plan.transition, plan.modes, step);
  evaluateTerms(plan.noise, plan.modes, step);
}
