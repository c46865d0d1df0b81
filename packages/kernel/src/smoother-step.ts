import {
  addOuter,
  addScaled,
  apply,
  applySymmetric,
  congruence,
  dot,
  operator,
  type Symmetric,
  symmetricVariables,
  type Vector,
  vectorOf,
} from "./algebra.ts";
import type { FilterStep } from "./filter-step.ts";
import type { Graph, Node } from "./graph.ts";
import type { Loop } from "./loop.ts";

/** The part of one channel's signal that comes from the states `from` up to `to`. */
export interface Probe {
  readonly channel: number;
  readonly from: number;
  readonly to: number;
}

/** A probe's vector c, and P c before the row's update. P₀ must not couple the probe's states with others. */
export function probeVectors(
  g: Graph,
  { bound }: FilterStep,
  predicted: Symmetric,
  size: number,
  probe: Probe,
): [Vector, Vector] {
  const part = (row: readonly Node[] | undefined): Vector =>
    vectorOf(
      g,
      row?.map((value, i) => (i >= probe.from && i < probe.to ? value : g.zero)),
      size,
    );
  const weights = part(bound.observation[probe.channel]);
  return [weights, addScaled(g, applySymmetric(g, predicted, weights), g.one, part(bound.shift[probe.channel]))];
}

/** One row of Durbin and Koopman's smoother. Its variables are r and then N. It records each probe's mean and variance. */
export function smootherStep(
  g: Graph,
  step: FilterStep,
  predicted: Symmetric,
  size: number,
  probes: readonly Probe[],
): Loop {
  const score = step.means[0].map(() => g.variable());
  const [later, information] = symmetricVariables(g, size);
  const transposed: Node[][] = Array.from({ length: size }, () => []);
  step.bound.transition.forEach((row, i) => {
    row.forEach((value, j) => {
      transposed[j][i] = value;
    });
  });
  const back = operator(g, transposed, size);

  // r ← Φᵀ r and N ← Φᵀ N Φ. Then with L = I − k zᵀ for each channel: r ← Lᵀ r + z v / F, N ← Lᵀ N L + z zᵀ / F.
  let r = apply(g, back, score);
  let n = congruence(g, back, later);
  for (const { reading, covariance, precision, innovations } of step.updates.toReversed()) {
    const z = reading.observation;
    const gain = covariance.map((pair) => g.multiply(precision, pair));
    const pulled = applySymmetric(g, n, gain);
    const half = g.multiply(g.literal(0.5), g.add(precision, dot(g, gain, pulled)));
    const side = z.map((pair, J) => g.subtract(g.multiply(half, pair), pulled[J]));
    r = addScaled(g, r, g.subtract(g.multiply(innovations[0], precision), dot(g, gain, r)), z);
    n = addOuter(g, addOuter(g, n, z, side), side, z);
  }

  const records = probes.map((probe) => {
    const [c, p] = probeVectors(g, step, predicted, size, probe);
    const mean = g.add(dot(g, c, step.means[0]), dot(g, p, r));
    return g.pair(mean, g.subtract(dot(g, c, p), dot(g, p, applySymmetric(g, n, p))));
  });
  const next = new Map<Node, Node>(score.map((variable, J) => [variable, r[J]]));
  for (const [i, J, variable] of information) next.set(variable, n(i, J));
  return { next, records };
}
