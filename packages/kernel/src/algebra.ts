// Linear algebra on expressions, with two neighbouring states in each node.
import type { Graph, Node } from "./graph.ts";

/** Entries 2J and 2J + 1 are the lanes of node J. An odd length is padded with zero. */
export type Vector = readonly Node[];

/** A matrix of scalars, with `graph.zero` at its structural zeros. */
export type Scalars = readonly (readonly Node[] | undefined)[];

/** A symmetric matrix: the pair of columns J of row i. Only the pairs that reach the diagonal or beyond are asked. */
export type Symmetric = (i: number, J: number) => Node;

/** One term of a pair of rows: `coefficient` times the entries `first` and `second`. −1 stands for none. */
interface PairedTerm {
  readonly coefficient: Node;
  readonly first: number;
  readonly second: number;
}

/** A sparse square matrix, laid out for products from either side. */
export interface Operator {
  readonly rows: readonly (readonly (readonly [number, Node])[])[];
  readonly pairs: readonly (readonly PairedTerm[])[];
}

/** Joins the terms of two rows so that few need a shuffle or a product. */
function zip(g: Graph, upper: Operator["rows"][number], lower: Operator["rows"][number]): PairedTerm[] {
  const [left, right] = [new Map(upper), new Map(lower)];
  const terms: PairedTerm[] = [];
  const take = (first: number, second: number): void => {
    const [a, b] = [left.get(first), right.get(second)];
    terms.push({ coefficient: g.pair(a ?? b ?? g.zero, b ?? a ?? g.zero), first, second });
    left.delete(first);
    right.delete(second);
  };
  for (const [column] of upper) if (column % 2 === 0 && right.has(column + 1)) take(column, column + 1);
  const units = (row: Map<number, Node>): number[] => [...row.keys()].filter((column) => row.get(column) === g.one);
  const [leftUnits, rightUnits] = [units(left), units(right)];
  for (let k = 0; k < Math.min(leftUnits.length, rightUnits.length); k++) take(leftUnits[k], rightUnits[k]);
  while (left.size + right.size > 0) take(left.keys().next().value ?? -1, right.keys().next().value ?? -1);
  return terms;
}

/** The operator with these entries. Rows may be sparse arrays. */
export function operator(g: Graph, entries: Scalars, size: number): Operator {
  const rows = Array.from({ length: size + (size % 2) }, (_, i) =>
    (entries[i] ?? []).flatMap((value, j) => (value === g.zero ? [] : [[j, value] as const])),
  );
  return { rows, pairs: Array.from({ length: rows.length / 2 }, (_, J) => zip(g, rows[2 * J], rows[2 * J + 1])) };
}

/** The vector of these scalars. */
export function vectorOf(g: Graph, scalars: readonly Node[] | undefined, size: number): Vector {
  return Array.from({ length: Math.ceil(size / 2) }, (_, J) =>
    g.pair(scalars?.[2 * J] ?? g.zero, scalars?.[2 * J + 1] ?? g.zero),
  );
}

/** Entry i as a scalar. */
export function entry(g: Graph, x: Vector, i: number): Node {
  return g.lane(x[i >> 1], i & 1);
}

/** x + factor · y. */
export function addScaled(g: Graph, x: Vector, factor: Node, y: Vector): Vector {
  return x.map((pair, J) => g.add(pair, g.multiply(factor, y[J])));
}

/** xᵀy as a scalar. */
export function dot(g: Graph, x: Vector, y: Vector): Node {
  if (x.every((pair) => g.lane(pair, 1) === g.zero)) {
    return g.lane(g.sum(x.map((pair, J) => g.multiply(g.lane(pair, 0), y[J]))), 0);
  }
  const lanes = g.sum(x.map((pair, J) => g.multiply(pair, y[J])));
  return g.add(g.lane(lanes, 0), g.lane(lanes, 1));
}

function applyPair(g: Graph, terms: readonly PairedTerm[], x: (J: number) => Node): Node {
  const lane = (i: number): readonly [Node, number] => (i < 0 ? [g.zero, 0] : [x(i >> 1), i & 1]);
  return g.sum(terms.map((term) => g.multiply(term.coefficient, g.shuffle(lane(term.first), lane(term.second)))));
}

/** A x. */
export function apply(g: Graph, a: Operator, x: Vector): Vector {
  return a.pairs.map((terms) => applyPair(g, terms, (J) => x[J]));
}

/** Any pair of any row. Everything is read from the upper triangle, so rounding cannot build up an asymmetry. */
export function mirrored(g: Graph, s: Symmetric, i: number, J: number): Node {
  const at = (j: number): readonly [Node, number] => (j >= i ? [s(i, J), j & 1] : [s(j, i >> 1), i & 1]);
  return g.shuffle(at(2 * J), at(2 * J + 1));
}

/** A function of a row and a pair of columns, each value of which is worked out once. */
export function memoized(s: Symmetric): Symmetric {
  const rows: Node[][] = [];
  return (i, J) => {
    rows[i] ??= [];
    rows[i][J] ??= s(i, J);
    return rows[i][J];
  };
}

/** S x. */
export function applySymmetric(g: Graph, s: Symmetric, x: Vector): Vector {
  const weights = x.flatMap((pair) => [g.lane(pair, 0), g.lane(pair, 1)]);
  return x.map((_, J) => g.sum(weights.map((w, i) => (w === g.zero ? w : g.multiply(w, mirrored(g, s, i, J))))));
}

/** A S Aᵀ. */
export function congruence(g: Graph, a: Operator, s: Symmetric): Symmetric {
  const half = memoized((i, J) => g.sum(a.rows[i].map(([k, value]) => g.multiply(value, mirrored(g, s, k, J)))));
  return memoized((i, J) => applyPair(g, a.pairs[J], (K) => half(i, K)));
}

/** S + x yᵀ, where the sum of all such terms is symmetric. */
export function addOuter(g: Graph, s: Symmetric, x: Vector, y: Vector): Symmetric {
  return memoized((i, J) => g.add(s(i, J), g.multiply(entry(g, x, i), y[J])));
}

/** A symmetric matrix of new variables, and the list of them with their places. */
export function symmetricVariables(g: Graph, size: number): [Symmetric, (readonly [number, number, Node])[]] {
  const list: [number, number, Node][] = [];
  const rows = Array.from({ length: size }, (_, i) => {
    const row: Node[] = [];
    for (let J = i >> 1; 2 * J < size; J++) {
      row[J] = g.variable();
      list.push([i, J, row[J]]);
    }
    return row;
  });
  return [(i, J) => rows[i]?.[J] ?? g.zero, list];
}
