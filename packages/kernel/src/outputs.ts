import { dot, mirrored } from "./algebra.ts";
import { multiplyInto, type Product } from "./elementary.ts";
import type { FilterStep } from "./filter-step.ts";
import type { Graph, Node } from "./graph.ts";
import type { Purpose } from "./job.ts";
import { probeVectors } from "./smoother-step.ts";
import type { SparseSystem } from "./system.ts";

/** The variables that add up the totals. */
export interface Tally {
  readonly determinant: Product;
  readonly products: readonly Node[];
  /** For each channel, the pair of the greatest F and minus the least. */
  readonly ranges: readonly Node[];
  /** With several channels, the greatest variance of each before the others explain it. */
  readonly peaks: readonly Node[];
}

/** One row's vᵢ vⱼ / F, for j ≤ i. */
export function productsOf(g: Graph, { updates }: FilterStep): Node[] {
  return updates[0].innovations.flatMap((_, i, all) =>
    all
      .slice(0, i + 1)
      .map((_, j) =>
        g.sum(updates.map(({ innovations: v, precision }) => g.multiply(v[i], g.multiply(v[j], precision)))),
      ),
  );
}

/** Each channel's predicted signal, and its variance with the observation noise. */
export function predictions(g: Graph, step: FilterStep, { size }: SparseSystem): Node[][] {
  return step.updates.map(({ reading, variance }, channel) => {
    if (!step.full) return [dot(g, reading.observation, step.means[0]), variance];
    const [c, p] = probeVectors(g, step, step.full.predicted, size, { channel, from: 0, to: size });
    return [dot(g, c, step.means[0]), g.add(dot(g, c, p), step.bound.observationNoise[channel]?.[channel] ?? g.zero)];
  });
}

/** Adds the variables of the totals to a loop. */
export function addTally(g: Graph, step: FilterStep, system: SparseSystem, next: Map<Node, Node>): Tally {
  const running = (update: (old: Node) => Node): Node => {
    const variable = g.variable();
    next.set(variable, update(variable));
    return variable;
  };
  const determinant = { mantissa: g.variable(), exponents: g.variable() };
  const product = step.updates.reduce<Product>((all, { variance }) => multiplyInto(g, all, variance), determinant);
  next.set(determinant.mantissa, product.mantissa).set(determinant.exponents, product.exponents);
  const ranges = step.updates.map(({ variance, reading }) => {
    const signed = g.multiply(variance, g.literal(1, -1));
    return running((old) => g.binary("max", old, g.subtract(signed, g.multiply(reading.absent, g.literal(1e300)))));
  });
  const priors = system.channels > 1 ? predictions(g, step, system) : [];
  const peaks = priors.map(([, variance]) => running((old) => g.binary("max", old, variance)));
  return {
    determinant,
    ranges,
    peaks,
    products: productsOf(g, step).map((term) => running((old) => g.add(old, term))),
  };
}

/** What is written for each row. */
export function recordsOf(g: Graph, step: FilterStep, system: SparseSystem, kind: Purpose): Node[] {
  if (kind !== "predictions" && kind !== "states") return [];
  const records = predictions(g, step, system).flatMap(([mean, variance], c) => {
    const { innovations, precision } = step.updates[c];
    return [g.pair(mean, variance), g.multiply(innovations[0], g.unary("root", precision))];
  });
  const { full } = step;
  if (kind === "predictions" || !full) return records;
  records.push(...full.filteredMean);
  for (let i = 0; i < system.size; i++)
    records.push(...full.filteredMean.map((_, J) => mirrored(g, full.filtered, i, J)));
  return records;
}
