// Reads the matrices that a model gives, and says what is wrong with them.
import { type ReadonlyRows, semidefiniteFactor } from "@kalmar/numerics";
import { quote } from "../checks.ts";

/** A fault of a matrix. One of its `values` may go away at other parameters; one of its shape will not. */
export interface Fault {
  readonly text: string;
  readonly values: boolean;
}

/** What a matrix must be. */
export interface Requirement {
  readonly name: string;
  readonly rows: number;
  readonly columns: number;
  /** For a covariance: whether to prove it one, or only to look at its diagonal. */
  readonly covariance?: "proved" | "diagonal";
}

/** Nested arrays from nested arrays, typed rows or an ml-matrix `Matrix`; `undefined` from anything else. */
export function toRows(given: unknown): ReadonlyRows | undefined {
  if (!Array.isArray(given)) {
    const { to2DArray } = (given ?? {}) as { to2DArray?: () => number[][] };
    return typeof to2DArray === "function" ? to2DArray.call(given) : undefined;
  }
  for (let i = 0; i < given.length; i++) {
    if (Array.isArray(given[i])) continue;
    const usable = given.every((row) => Array.isArray(row) || ArrayBuffer.isView(row));
    return usable ? given.map((row) => Array.from(row as ArrayLike<number>)) : undefined;
  }
  return given;
}

function covarianceFault(a: ReadonlyRows, proved: boolean): string | undefined {
  for (let i = 0; i < a.length; i++) if (a[i][i] < 0) return `has the negative variance ${a[i][i]}`;
  if (!proved) return undefined;
  let coupled = false;
  for (let i = 0; i < a.length; i++) {
    for (let j = 0; j < i; j++) {
      if (a[i][j] === 0 && a[j][i] === 0) continue;
      coupled = true;
      const allowed = 1e-8 * Math.sqrt(a[i][i]) * Math.sqrt(a[j][j]);
      if (Math.abs(a[i][j] - a[j][i]) > allowed) return `is not symmetric in row ${i + 1}, column ${j + 1}`;
    }
  }
  return coupled && !semidefiniteFactor(a) ? "is not a covariance: it has a direction of negative variance" : undefined;
}

function allFinite(row: readonly number[]): boolean {
  for (let j = 0; j < row.length; j++) if (!Number.isFinite(row[j])) return false;
  return true;
}

function faultOf(a: ReadonlyRows, { rows, columns, covariance }: Requirement): Fault | undefined {
  if (a.length !== rows) {
    return { text: `must be ${rows}×${columns}, but is ${a.length}×${a[0]?.length ?? 0}`, values: false };
  }
  for (let i = 0; i < rows; i++) {
    const row = a[i];
    if (row.length !== columns) {
      return { text: `must be ${rows}×${columns}, but its row ${i + 1} has ${row.length} entries`, values: false };
    }
    // A sparse matrix may use one array for all its rows of zeros.
    if ((i > 0 && row === a[i - 1]) || allFinite(row)) continue;
    const j = row.findIndex((entry) => !Number.isFinite(entry));
    return { text: `has ${quote(row[j])} in row ${i + 1}, column ${j + 1}`, values: typeof row[j] === "number" };
  }
  const text = covariance && covarianceFault(a, covariance === "proved");
  return text ? { text, values: true } : undefined;
}

/** The matrix as nested arrays. What is wrong with it goes to `faults`. */
export function readMatrix(given: unknown, requirement: Requirement, faults: Fault[]): ReadonlyRows {
  const { name, rows, columns } = requirement;
  const a = toRows(given);
  const fault = a
    ? faultOf(a, requirement)
    : { text: `must be a ${rows}×${columns} matrix, as nested arrays; got ${quote(given)}`, values: false };
  if (fault) faults.push({ text: `${name} ${fault.text}`, values: fault.values });
  return a ?? [];
}
