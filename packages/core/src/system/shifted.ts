// Stationary parts for a filter that carries P − P∞. They need no noise term, only the covariance P∞ Zᵀ of the state
// with the signal. A continuous part moves to its real modal basis, where a prediction is a few decays and turns.
import {
  type Complex,
  complex,
  eigensystem,
  evaluatePolynomial,
  invert,
  modulus,
  multiply,
  over,
  type ReadonlyRows,
  times,
  transpose,
} from "@kalmar/numerics";
import { addSingleRoot, singleRoot } from "./closed-form.ts";
import { Discretisation } from "./discretisation.ts";
import type { Draft } from "./draft.ts";
import { firstColumn } from "./harvey.ts";
import { allDecay, companionRoots, discreteLyapunov, isShift, notStationary } from "./stationary.ts";
import type { Subsystem } from "./system.ts";

/** The constant matrices of a stationary part. */
export interface Steady {
  readonly subsystem: Subsystem;
  readonly dynamics: ReadonlyRows;
  readonly noise: ReadonlyRows;
  readonly observation: ReadonlyRows;
}

/** The roots that each part last had, from which the next are found. It lasts for one search. */
export type RootMemory = Map<object, readonly Complex[]>;

/** Appends Z and Z P∞. A zero in the latter is an accident, not structure, so it keeps its term. */
function addObserved(draft: Draft, observation: ReadonlyRows, shift: ReadonlyRows): void {
  draft.observation.addMatrix(observation, { row: 0, column: draft.size });
  for (let c = 0; c < shift.length; c++) {
    for (let i = 0; i < shift[c].length; i++) {
      draft.shift.add(c, draft.size + i, shift[c][i]);
      draft.magnitudes[c] += Math.abs(observation[c][i] * shift[c][i]);
    }
  }
}

function observesFirstState(observation: ReadonlyRows): boolean {
  for (let i = 0; i < observation[0].length; i++) if (observation[0][i] !== (i === 0 ? 1 : 0)) return false;
  return observation.length === 1;
}

/** Harvey's form, whose entries need no search and whose signal is its first state. */
function addHarvey(draft: Draft, { subsystem, dynamics, noise }: Steady): void {
  const found = firstColumn(dynamics, noise);
  if (!found) throw notStationary(subsystem);
  const { transition, shift, size: at } = draft;
  for (let i = 0; i < dynamics.length; i++) {
    if (dynamics[i][0] !== 0) transition.add(at + i, at, dynamics[i][0]);
    if (i + 1 < dynamics.length) transition.add(at + i, at + i + 1, 1);
    shift.add(0, at + i, found.column[i]);
  }
  draft.observation.add(0, at, 1);
  draft.magnitudes[0] += found.magnitude;
}

function addDiscrete(draft: Draft, { subsystem, dynamics, noise, observation }: Steady): void {
  draft.transition.addMatrix(dynamics, { row: draft.size, column: draft.size });
  const covariance = discreteLyapunov(dynamics, noise);
  if (!covariance) throw notStationary(subsystem);
  addObserved(draft, observation, multiply(observation, covariance));
}

function noteRoots(draft: Draft, roots: readonly Complex[]): void {
  let largest = 0;
  let slowest = Infinity;
  for (const { real, imaginary } of roots) {
    largest = Math.max(largest, imaginary - real);
    slowest = Math.min(slowest, -real);
    draft.fastest = Math.max(draft.fastest, imaginary);
  }
  draft.stiffness = Math.max(draft.stiffness, largest / slowest);
}

/** Appends one mode of a single channel, scaled so that its autocovariance is Re(weight · e^(root · lag)). */
function addWeightedMode(draft: Draft, at: number, root: Complex, weight: Complex): number {
  draft.observation.add(0, at, 1);
  draft.shift.add(0, at, weight.real);
  if (root.imaginary !== 0) draft.shift.add(0, at + 1, weight.imaginary);
  return draft.addMode(at, root.real, root.imaginary);
}

/** α′(λ) α(−λ) at root k, as a product over the roots, so that it belongs to exactly the roots that are used. */
function residueDivisor(roots: readonly Complex[], k: number): Complex {
  const { real: x, imaginary: y } = roots[k];
  const squareReal = x * x - y * y;
  const squareImaginary = 2 * x * y;
  // Each other root μ gives μ² − λ², and λ itself gives −2λ.
  let real = -2 * x;
  let imaginary = -2 * y;
  for (let j = 0; j < roots.length; j++) {
    const other = roots[j];
    for (let side = other.imaginary === 0 ? 1 : -1; side <= (j === k ? -1 : 1); side += 2) {
      const a = other.real * other.real - other.imaginary * other.imaginary - squareReal;
      const b = 2 * side * other.real * other.imaginary - squareImaginary;
      const next = real * a - imaginary * b;
      imaginary = real * b + imaginary * a;
      real = next;
    }
  }
  return complex(real, imaginary);
}

/** A companion drift, by the residues σ² β(λ) β(−λ) / (α′(λ) α(−λ)) of its spectrum. */
function addCompanion(draft: Draft, { subsystem, dynamics, noise, observation }: Steady, memory?: RootMemory): void {
  const roots = companionRoots(dynamics, memory?.get(subsystem.part));
  if (!allDecay(roots)) throw notStationary(subsystem);
  memory?.set(subsystem.part, roots);
  noteRoots(draft, roots);
  const beta = observation[0];
  const variance = noise[noise.length - 1][noise.length - 1];
  // After an odd number of states, a real root goes first to keep each pair within one vector.
  const lead = draft.size % 2 === 1 && roots[roots.length - 1].imaginary === 0 ? roots.length - 1 : 0;
  for (let count = 0, at = draft.size; count < roots.length; count++) {
    const k = (lead + count) % roots.length;
    const root = roots[k];
    const mirrored = evaluatePolynomial(beta, complex(-root.real, -root.imaginary));
    const factor = times(
      complex(root.imaginary === 0 ? variance : 2 * variance),
      over(mirrored, residueDivisor(roots, k)),
    );
    at += addWeightedMode(draft, at, root, times(factor, evaluatePolynomial(beta, root)));
    const size = modulus(root);
    let bound = 0;
    for (let i = beta.length - 1; i >= 0; i--) bound = bound * size + Math.abs(beta[i]);
    draft.magnitudes[0] += bound * modulus(factor);
  }
}

function stationaryShift({ subsystem, dynamics, noise, observation }: Steady): ReadonlyRows {
  const covariance = new Discretisation(dynamics, noise).stationaryCovariance();
  if (!covariance) throw notStationary(subsystem);
  return multiply(observation, covariance);
}

function addEigenmodes(draft: Draft, steady: Steady): boolean {
  const { values, vectors } = eigensystem(steady.dynamics);
  if (!allDecay(values, 1e-15 * Math.max(...values.map(modulus)))) throw notStationary(steady.subsystem);
  const inverse = invert(vectors);
  if (!inverse) return false;
  noteRoots(draft, values);
  const observation = multiply(steady.observation, vectors);
  const shift = multiply(stationaryShift(steady), transpose(inverse));
  const single = observation.length === 1;
  if (!single) addObserved(draft, observation, shift);
  let i = 0;
  for (const root of values) {
    const second = (row: readonly number[]): number => (root.imaginary === 0 ? 0 : row[i + 1]);
    const weight = times(complex(observation[0][i], -second(observation[0])), complex(shift[0][i], second(shift[0])));
    if (single) draft.magnitudes[0] += modulus(weight);
    const at = draft.size + i;
    i += single ? addWeightedMode(draft, at, root, weight) : draft.addMode(at, root.real, root.imaginary);
  }
  return true;
}

function drivesLastState(noise: ReadonlyRows): boolean {
  for (let i = 0; i < noise.length - 1; i++) if (noise[i][i] !== 0) return false;
  return true;
}

/** Appends a stationary part, unless it has no modal basis. */
export function addShifted(draft: Draft, steady: Steady, memory?: RootMemory): boolean {
  const { subsystem, dynamics, noise, observation } = steady;
  if (!subsystem.continuous) {
    if (observesFirstState(observation) && isShift(dynamics, "first column")) addHarvey(draft, steady);
    else addDiscrete(draft, steady);
    return true;
  }
  const repeated = dynamics.length > 1 ? singleRoot(dynamics) : undefined;
  if (repeated) {
    if (!(repeated.rate < 0)) throw notStationary(subsystem);
    addSingleRoot(draft, repeated);
    addObserved(draft, observation, stationaryShift(steady));
  } else if (observation.length === 1 && isShift(dynamics, "last row") && drivesLastState(noise)) {
    addCompanion(draft, steady, memory);
  } else return addEigenmodes(draft, steady);
  return true;
}
