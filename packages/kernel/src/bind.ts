import { exp2, turn } from "./elementary.ts";
import type { Graph, Node } from "./graph.ts";
import { columnPlaces, isStructural, numberOf, shapeOf } from "./shape.ts";
import { matricesOf, type Observations, ROLES, type SparseSystem, type Term } from "./system.ts";

/** A system as expressions: sparse arrays of scalars. */
export type Bound = Record<(typeof ROLES)[number], Node[][]> & { readonly offsets: Node[]; readonly constants: Node[] };

/** Builds the expressions for a system's entries, on new variables for its constants, in `writeConstants`' order. */
export function bind(g: Graph, system: SparseSystem, data: Observations): Bound {
  const count = shapeOf(system, data).constants;
  const constants = Array.from({ length: Math.ceil(count / 2) }, () => g.variable());
  let taken = 0;
  const nextConstant = (): Node => g.lane(constants[taken >> 1], taken++ & 1);
  const places = columnPlaces(system, data);
  let nextColumn = places.supplied;

  const offsets = data.offsets.map(nextConstant);
  const gap = g.subtract(g.column(places.nextTime), g.column(places.time));
  const modes = system.modes.map((mode) => ({ mode, rate: nextConstant(), frequency: nextConstant(), decay: g.one }));
  const decaying = modes.filter(({ mode }) => mode.rate !== 0);
  for (let k = 0; k < decaying.length; k += 2) {
    const [first, second = first] = decaying.slice(k, k + 2);
    const both = exp2(g, g.multiply(g.pair(first.rate, second.rate), gap));
    [first.decay, second.decay] = [g.lane(both, 0), g.lane(both, 1)];
  }
  const waves = modes.map(({ mode, frequency, decay }) =>
    mode.frequency === 0 ? decay : g.multiply(decay, turn(g, g.multiply(frequency, gap))),
  );

  const expression = (role: number, term: Term): Node => {
    const { factor } = term;
    if (factor === "row") return g.column(nextColumn++);
    let value = isStructural(role, term) ? g.literal(numberOf(term)) : nextConstant();
    if (factor === "constant") return value;
    for (let k = 0; k < factor.power; k++) value = g.multiply(value, gap);
    return factor.mode < 0 ? value : g.multiply(value, g.lane(waves[factor.mode], +factor.imaginary));
  };
  const matrices = matricesOf(system).map((terms, role) => {
    const rows: Node[][] = [];
    for (const term of terms) {
      rows[term.row] ??= [];
      rows[term.row][term.column] = g.add(rows[term.row][term.column] ?? g.zero, expression(role, term));
    }
    return [ROLES[role], rows];
  });
  return { ...Object.fromEntries(matrices), offsets, constants };
}
