// A system splits into a shape, which selects a program, and constants, which that program reads.
import { exp2, turn } from "./elementary.ts";
import type { Graph, Node } from "./graph.ts";
import { type Observations, ROLES, type SparseSystem, type Term } from "./system.ts";

type Role = (typeof ROLES)[number];

/** A system and its data, taken apart. */
export interface Description {
  /** Equal for any two systems that one program can run. */
  readonly shape: number[];
  readonly constants: number[];
  /** The terms that the caller supplies for each row. */
  readonly supplied: Term[];
  readonly usesGap: boolean;
}

/** A term's number when it is not a closed form, and its coefficient when it is. */
function numberOf(term: Term): number {
  return term.factor === "constant" ? term.value : term.coefficient;
}

/** Ones and minus ones are part of the shape where they are structure, and not a variance that happens to be 1. */
function isStructural(role: Role, term: Term): boolean {
  return (role === "transition" || role === "observation") && Math.abs(numberOf(term)) === 1;
}

/** The shape and constants of a system. `bind` reads them back in the same order. */
export function describe(system: SparseSystem, data: Observations): Description {
  const { intercepts, regressors } = data;
  const shape = [system.size, system.channels, +data.complete, +!data.errors, regressors.length, intercepts.length];
  for (const channel of intercepts) shape.push(channel);
  shape.push(system.modes.length);
  const constants = data.offsets.slice();
  const supplied: Term[] = [];
  let usesGap = false;
  for (const { rate, frequency } of system.modes) {
    shape.push(+(rate === 0) + 2 * +(frequency === 0));
    constants.push(rate * Math.LOG2E, frequency / Math.PI);
  }
  for (const role of ROLES) {
    shape.push(system[role].length);
    for (const term of system[role]) {
      const { factor } = term;
      let kind = 0;
      if (factor === "row") supplied.push(term);
      else if (isStructural(role, term)) kind = numberOf(term) > 0 ? 1 : 2;
      else {
        kind = 3;
        constants.push(numberOf(term));
      }
      if (typeof factor === "object") {
        usesGap = true;
        kind += 4 * (1 + +factor.imaginary + 2 * factor.power + 256 * (factor.mode + 1));
      }
      shape.push(term.row * (system.size + system.channels) + term.column, kind);
    }
  }
  return { shape, constants, supplied, usesGap };
}

/** The order of a program's columns. */
export function columnPlaces(
  { channels }: SparseSystem,
  data: Observations,
): Record<"time" | "nextTime" | "values" | "errors" | "regressors" | "supplied", number> {
  const errors = 2 + channels;
  const regressors = errors + (data.errors ? channels : 0);
  return { time: 0, nextTime: 1, values: 2, errors, regressors, supplied: regressors + data.regressors.length };
}

/** A system as expressions: sparse arrays of scalars. */
export type Bound = Record<Role, Node[][]> & { readonly offsets: Node[]; readonly constants: Node[] };

/** Builds the expressions for a system's entries, on new variables for its constants. */
export function bind(g: Graph, system: SparseSystem, data: Observations): Bound {
  const count = describe(system, data).constants.length;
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

  const expression = (role: Role, term: Term): Node => {
    const { factor } = term;
    if (factor === "row") return g.column(nextColumn++);
    let value = isStructural(role, term) ? g.literal(numberOf(term)) : nextConstant();
    if (factor === "constant") return value;
    for (let k = 0; k < factor.power; k++) value = g.multiply(value, gap);
    return factor.mode < 0 ? value : g.multiply(value, g.lane(waves[factor.mode], +factor.imaginary));
  };
  const matrices = ROLES.map((role) => {
    const rows: Node[][] = [];
    for (const term of system[role]) {
      rows[term.row] ??= [];
      rows[term.row][term.column] = g.add(rows[term.row][term.column] ?? g.zero, expression(role, term));
    }
    return [role, rows];
  });
  return { ...Object.fromEntries(matrices), offsets, constants };
}
