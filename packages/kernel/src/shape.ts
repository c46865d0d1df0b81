// A system splits into a shape, which selects a program, and constants, which that program reads.
import { matricesOf, type Observations, ROLES, type SparseSystem, type Term } from "./system.ts";

/** What the systems and data that one program can run have in common. Equal shapes are one object. */
export interface Shape {
  readonly id: number;
  readonly key: Int32Array;
  /** The numbers of constants, and of terms that the caller supplies for each row. */
  readonly constants: number;
  readonly supplied: number;
  readonly usesGap: boolean;
}

const [TRANSITION, OBSERVATION] = [ROLES.indexOf("transition"), ROLES.indexOf("observation")];

/** A term's number when it is not a closed form, and its coefficient when it is. */
export function numberOf(term: Term): number {
  return term.factor === "constant" ? term.value : term.coefficient;
}

/** Ones and minus ones are part of the shape where they are structure, and not a variance that happens to be 1. */
export function isStructural(role: number, term: Term): boolean {
  return (role === TRANSITION || role === OBSERVATION) && Math.abs(numberOf(term)) === 1;
}

/** The most shapes that are kept. The oldest is dropped, so memory stays flat. */
const KEPT = 256;
const shapes = new Map<number, Shape>();
let shapesMade = 0;
let latest: Shape | undefined;
/** The key in hand. A search asks for one at every evaluation, and nearly always for the latest. */
let key = new Int32Array(256);

function isKey(known: Int32Array, length: number): boolean {
  if (known.length !== length) return false;
  for (let k = 0; k < length; k++) if (known[k] !== key[k]) return false;
  return true;
}

/** The one shape that has the key in hand. */
function intern(length: number, constants: number, supplied: number, usesGap: boolean): Shape {
  let hash = 0;
  for (let k = 0; k < length; k++) hash = (Math.imul(hash, 1_000_003) + key[k]) & 0x3fffffff;
  const known = shapes.get(hash);
  if (known && isKey(known.key, length)) return known;
  const shape = { id: shapesMade++, key: key.slice(0, length), constants, supplied, usesGap };
  if (shapes.size >= KEPT) shapes.delete(shapes.keys().next().value ?? hash);
  shapes.set(hash, shape);
  return shape;
}

/** The shape of a system and its data. */
export function shapeOf(system: SparseSystem, data: Observations): Shape {
  const { size, channels, modes } = system;
  const { intercepts } = data;
  const matrices = matricesOf(system);
  let room = 6 + intercepts.length + modes.length;
  for (let role = 0; role < matrices.length; role++) room += 1 + 2 * matrices[role].length;
  if (key.length < room) key = new Int32Array(2 * room);

  const into = key;
  into[0] = size;
  into[1] = channels;
  into[2] = (data.complete ? 1 : 0) + (data.errors ? 2 : 0);
  into[3] = data.regressors.length;
  into[4] = intercepts.length;
  into[5] = modes.length;
  let at = 6;
  for (let j = 0; j < intercepts.length; j++) into[at++] = intercepts[j];
  for (let m = 0; m < modes.length; m++)
    into[at++] = (modes[m].rate === 0 ? 1 : 0) + (modes[m].frequency === 0 ? 2 : 0);
  let constants = channels + 2 * modes.length;
  let supplied = 0;
  let usesGap = false;
  for (let role = 0; role < matrices.length; role++) {
    const terms = matrices[role];
    into[at++] = terms.length;
    for (let t = 0; t < terms.length; t++) {
      const term = terms[t];
      const { factor } = term;
      let kind = 0;
      if (factor === "row") supplied++;
      else if (isStructural(role, term)) kind = numberOf(term) > 0 ? 1 : 2;
      else {
        kind = 3;
        constants++;
      }
      if (typeof factor === "object") {
        usesGap = true;
        kind += 4 * (1 + (factor.imaginary ? 1 : 0) + 2 * factor.power + 256 * (factor.mode + 1));
      }
      into[at++] = term.row * (size + channels) + term.column;
      into[at++] = kind;
    }
  }

  if (!latest || !isKey(latest.key, room)) latest = intern(room, constants, supplied, usesGap);
  return latest;
}

/** Writes the constants of a system and its data, from the place `from` on. */
export function writeConstants(
  system: SparseSystem,
  { offsets }: Observations,
  into: Float64Array,
  from: number,
): void {
  const { modes } = system;
  let at = from;
  for (let c = 0; c < offsets.length; c++) into[at++] = offsets[c];
  for (let m = 0; m < modes.length; m++) {
    into[at++] = modes[m].rate * Math.LOG2E;
    into[at++] = modes[m].frequency / Math.PI;
  }
  const matrices = matricesOf(system);
  for (let role = 0; role < matrices.length; role++) {
    const terms = matrices[role];
    for (let t = 0; t < terms.length; t++) {
      if (terms[t].factor !== "row" && !isStructural(role, terms[t])) into[at++] = numberOf(terms[t]);
    }
  }
}

/** The terms that the caller supplies for each row, in the order of their columns. */
export function suppliedTerms(system: SparseSystem): Term[] {
  return matricesOf(system).flatMap((terms) => terms.filter(({ factor }) => factor === "row"));
}

/** The number of a program's first column of each kind. */
export type ColumnPlaces = Record<"time" | "nextTime" | "values" | "errors" | "regressors" | "supplied", number>;

/** The order of a program's columns. */
export function columnPlaces({ channels }: SparseSystem, data: Observations): ColumnPlaces {
  const errors = 2 + channels;
  const regressors = errors + (data.errors ? channels : 0);
  return { time: 0, nextTime: 1, values: 2, errors, regressors, supplied: regressors + data.regressors.length };
}
