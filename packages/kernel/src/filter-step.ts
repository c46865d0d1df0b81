// One row of the Kalman filter, written once as expressions: observe the row, then predict the next.
import {
  addOuter,
  addScaled,
  apply,
  applySymmetric,
  congruence,
  dot,
  entry,
  type Operator,
  operator,
  type Symmetric,
  symmetricVariables,
  type Vector,
  vectorOf,
} from "./algebra.ts";
import { type Bound, bind } from "./bind.ts";
import type { Graph, Node } from "./graph.ts";
import { type Reading, readings } from "./readings.ts";
import { type Observations, type SparseSystem, sideCount } from "./system.ts";

/** One channel's update. */
export interface Update {
  readonly reading: Reading;
  /** M = P z. */
  readonly covariance: Vector;
  /** F, or 1 where the value is missing. */
  readonly variance: Node;
  /** 1 / F, or 0 where the value is missing. */
  readonly precision: Node;
  /** v, for each side. */
  readonly innovations: readonly Node[];
}

/** The expressions of one row. */
export interface FilterStep {
  readonly bound: Bound;
  /** The variables that hold each side's predicted mean. */
  readonly means: readonly Vector[];
  /** The variables that hold the second moments, with their values for the next row. */
  readonly spread: ReadonlyMap<Node, Node>;
  readonly nextMeans: readonly Vector[];
  readonly updates: readonly Update[];
  /** D before the row, with its variables' places, and the moments after the row. The low-rank step has none. */
  readonly full?: {
    readonly predicted: Symmetric;
    readonly places: readonly (readonly [number, number, Node])[];
    readonly filtered: Symmetric;
    readonly filteredMean: Vector;
  };
}

function vectorVariable(g: Graph, size: number): Vector {
  return Array.from({ length: Math.ceil(size / 2) }, () => g.variable());
}

function scaled(g: Graph, factor: Node, x: Vector): Vector {
  return x.map((pair) => g.multiply(factor, pair));
}

function innovationsOf(g: Graph, { observation, sides }: Reading, means: readonly Vector[]): Node[] {
  return means.map((x, side) => g.subtract(sides[side], dot(g, observation, x)));
}

/** x ← Φ x + c + (Φ M / F) v. Φ x does not wait for the innovation. */
function predictMeans(
  g: Graph,
  phi: Operator,
  input: Vector,
  means: readonly Vector[],
  gain: Vector,
  v: readonly Node[],
): Vector[] {
  return means.map((x, side): Vector => {
    const moved = addScaled(g, apply(g, phi, x), side === 0 ? g.one : g.zero, input);
    return addScaled(g, moved, v[side], gain);
  });
}

/** The step that carries the whole covariance. */
export function riccatiStep(g: Graph, system: SparseSystem, data: Observations): FilterStep {
  const { size } = system;
  const bound = bind(g, system, data);
  const means = Array.from({ length: sideCount(data) }, () => vectorVariable(g, size));
  const [predicted, places] = symmetricVariables(g, size);

  // M = D z + P₀ z, F = zᵀM + r, x ← x + M v / F, D ← D − M Mᵀ / F, one channel after another.
  let after = { means, covariance: predicted };
  let before = after;
  const updates = readings(g, system, data, bound).map((reading): Update => {
    before = after;
    const covariance = addScaled(g, applySymmetric(g, before.covariance, reading.observation), g.one, reading.shift);
    const variance = g.add(
      reading.present(g.add(dot(g, reading.observation, covariance), reading.noise)),
      reading.absent,
    );
    const precision = reading.present(g.binary("divide", g.one, variance));
    const innovations = innovationsOf(g, reading, before.means);
    const gain = scaled(g, precision, covariance);
    after = {
      means: before.means.map((x, side) => addScaled(g, x, innovations[side], gain)),
      covariance: addOuter(g, before.covariance, scaled(g, g.literal(-1), covariance), gain),
    };
    return { reading, covariance, variance, precision, innovations };
  });

  // D ← Φ D Φᵀ + Q − (Φ M)(Φ M)ᵀ / F for the last channel, so that the large product overlaps the division.
  const last = updates[updates.length - 1];
  const phi = operator(g, bound.transition, size);
  const carried = apply(g, phi, last.covariance);
  const gain = scaled(g, last.precision, carried);
  const moved = congruence(g, phi, before.covariance);
  const noise = Array.from({ length: size }, (_, i) => vectorOf(g, bound.noise[i], size));
  const next = (i: number, J: number): Node =>
    g.subtract(g.add(moved(i, J), noise[i][J]), g.multiply(entry(g, carried, i), gain[J]));
  return {
    bound,
    means,
    spread: new Map(places.map(([i, J, variable]) => [variable, next(i, J)])),
    nextMeans: predictMeans(g, phi, vectorOf(g, bound.input[0], size), before.means, gain, last.innovations),
    updates,
    full: { predicted, places, filtered: after.covariance, filteredMean: after.means[0] },
  };
}

/**
 * The Chandrasekhar step, for constant matrices, one complete channel and a stationary start. The covariance then
 * changes by −W Wᵀ / F from row to row, so it is enough to carry F, K = Φ P z and W, in that order.
 */
export function chandrasekharStep(g: Graph, system: SparseSystem, data: Observations): FilterStep {
  const { size } = system;
  const bound = bind(g, system, data);
  const means = Array.from({ length: sideCount(data) }, () => vectorVariable(g, size));
  const [variance, carried, change] = [g.variable(true), vectorVariable(g, size), vectorVariable(g, size)];
  const [reading] = readings(g, system, data, bound);
  const phi = operator(g, bound.transition, size);
  const precision = g.binary("divide", g.one, variance);
  const innovations = innovationsOf(g, reading, means);

  // With t = −zᵀW / F: F ← F + t zᵀW, K ← K + t Φ W, W ← Φ W + t K.
  const seen = dot(g, reading.observation, change);
  const t = g.multiply(g.subtract(g.zero, seen), precision);
  const moved = apply(g, phi, change);
  const next = [
    g.add(variance, g.multiply(t, seen)),
    ...addScaled(g, carried, t, moved),
    ...addScaled(g, moved, t, carried),
  ];
  const input = vectorOf(g, bound.input[0], size);
  return {
    bound,
    means,
    spread: new Map([variance, ...carried, ...change].map((variable, k) => [variable, next[k]])),
    nextMeans: predictMeans(g, phi, input, means, scaled(g, precision, carried), innovations),
    updates: [{ reading, covariance: [], variance, precision, innovations }],
  };
}
