import { controllerForm, observerForm, type ReadonlyRows, type Rows } from "@kalmar/numerics";
import { KalmarError } from "../error.ts";
import type { Matrix } from "../model/state-space.ts";
import { type Fault, readMatrix, toRows } from "../system/matrices.ts";

function readPair(
  transition: Matrix,
  name: string,
  other: Matrix,
  shape: (n: number, given: ReadonlyRows) => number[],
): ReadonlyRows[] {
  const faults: Fault[] = [];
  const n = toRows(transition)?.length ?? 1;
  const [rows, columns] = shape(n, toRows(other) ?? [[0]]);
  const pair = [
    readMatrix(transition, { name: "transition", rows: n, columns: n }, faults),
    readMatrix(other, { name, rows, columns }, faults),
  ];
  if (faults.length > 0) throw new KalmarError("bad-model", `${faults.map(({ text }) => text).join("; ")}.`);
  return pair;
}

/**
 * The lower observer Hessenberg form: an orthogonal `basis` U such that Z Uᵀ stacked on U T Uᵀ is lower trapezoidal.
 *
 * @example
 * observerHessenberg([[0.5, 0.2], [0.1, 0.3]], [[1, 1]]).observation // [[-1.414…, 0]]
 */
export function observerHessenberg(
  transition: Matrix,
  observation: Matrix,
): { basis: Rows; transition: Rows; observation: Rows } {
  const [a, c] = readPair(transition, "observation", observation, (n, given) => [given.length, n]);
  const { coupling, ...rest } = observerForm(a, c);
  return { ...rest, observation: coupling };
}

/**
 * The upper controller Hessenberg form: an orthogonal `basis` U such that U B beside U T Uᵀ is upper trapezoidal.
 *
 * @example
 * controllerHessenberg([[0.5, 0.2], [0.1, 0.3]], [[1], [1]]).control // [[-1.414…], [0]]
 */
export function controllerHessenberg(
  transition: Matrix,
  control: Matrix,
): { basis: Rows; transition: Rows; control: Rows } {
  const [a, b] = readPair(transition, "control", control, (n, given) => [n, given[0]?.length ?? 0]);
  const { coupling, ...rest } = controllerForm(a, b);
  return { ...rest, control: coupling };
}
