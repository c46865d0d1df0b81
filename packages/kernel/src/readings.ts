import { addScaled, type Vector, vectorOf } from "./algebra.ts";
import type { Bound } from "./bind.ts";
import type { Graph, Node } from "./graph.ts";
import { columnPlaces } from "./shape.ts";
import type { Observations, SparseSystem } from "./system.ts";

/** One channel of a row, as a scalar observation whose noise is independent of the channels before it. */
export interface Reading {
  readonly observation: Vector;
  readonly shift: Vector;
  readonly noise: Node;
  /** The value, then each regressor. */
  readonly sides: readonly Node[];
  /** Its argument where the value is present, and zero elsewhere. */
  present(x: Node): Node;
  /** 1 where the value is missing, and zero elsewhere. */
  readonly absent: Node;
}

/** A row's channels, with correlated noise taken apart by Gaussian elimination. There is no branch in it. */
export function readings(g: Graph, system: SparseSystem, data: Observations, bound: Bound): Reading[] {
  const { size, channels } = system;
  const places = columnPlaces(system, data);
  const noise = Array.from({ length: channels }, (_, c) =>
    Array.from({ length: channels }, (_, d) => bound.observationNoise[c]?.[d] ?? g.zero),
  );
  const rows = noise.map((_, c) => {
    const value = g.column(places.values + c);
    const mask = g.binary("equal", value, value);
    const present = (x: Node): Node => (data.complete || x === g.zero ? x : g.binary("keep", x, mask));
    const error = data.errors ? present(g.column(places.errors + c)) : g.zero;
    noise[c][c] = g.add(noise[c][c], g.multiply(error, error));
    return {
      observation: vectorOf(g, bound.observation[c], size),
      shift: vectorOf(g, bound.shift[c], size),
      sides: [
        g.subtract(present(value), bound.offsets[c]),
        ...data.intercepts.map((channel) => (channel === c ? g.one : g.zero)),
        ...data.regressors.map((_, j) => present(g.column(places.regressors + j))),
      ] as readonly Node[],
      present,
      absent: data.complete ? g.zero : g.subtract(g.one, present(g.one)),
    };
  });
  rows.forEach((pivot, c) => {
    const divisor = g.subtract(g.zero, g.add(noise[c][c], g.literal(1e-300)));
    for (let d = c + 1; d < channels; d++) {
      if (noise[c][d] === g.zero) continue;
      const factor = g.binary("divide", pivot.present(noise[c][d]), divisor);
      for (const key of ["observation", "shift", "sides"] as const) {
        rows[d][key] = addScaled(g, rows[d][key], factor, pivot[key]);
      }
      for (let e = d; e < channels; e++) noise[d][e] = g.add(noise[d][e], g.multiply(factor, noise[c][e]));
    }
  });
  return rows.map((row, c) => ({ ...row, noise: noise[c][c] }));
}
