// Reads and checks the columns of a series. These loops see every row of every call, so they are kept tight.
import { checkOptions, quote } from "../checks.ts";
import { KalmarError } from "../error.ts";
import { checkLimit, LIMITS } from "../limits.ts";

/** The error for a fault in a series. */
export function fault(message: string): KalmarError {
  return new KalmarError("bad-series", message);
}

/** Whether a value is an array, plain or typed. */
export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

/** A column as doubles, with `NaN` where it is missing. */
export function toFloats(what: string, column: unknown, borrow: boolean): Float64Array {
  if (!isList(column)) throw fault(`${what} must be an array of numbers; got ${quote(column)}.`);
  checkLimit("The number of rows", column.length, LIMITS.rows);
  if (column instanceof Float64Array) return borrow ? column : column.slice();
  const out = new Float64Array(column.length);
  for (let i = 0; i < out.length; i++) {
    const x = column[i];
    if (typeof x === "number") out[i] = x;
    else if (x === null || x === undefined) out[i] = Number.NaN;
    else throw fault(`${what} has ${quote(x)} in row ${i + 1}; use numbers, with null or NaN for a missing one.`);
  }
  return out;
}

/** Refuses a column of another length than the values. */
export function checkLength(what: string, length: number, rows: number): void {
  if (length !== rows) throw fault(`${what} has ${length} rows, but values has ${rows}.`);
}

/** Any layout of channels as one array, row by row. Named columns follow `order` when it is given. */
export function interleave(what: string, given: unknown, borrow: boolean, order?: string[]): [Float64Array, string[]] {
  if (typeof given !== "object" || given === null || (isList(given) && !isList(given[0]))) {
    return [toFloats(what, given, borrow), ["value"]];
  }
  if (isList(given)) {
    const width = (given[0] as ArrayLike<unknown>).length;
    const out = new Float64Array(given.length * width);
    for (let k = 0; k < given.length; k++) {
      const row = toFloats(`Row ${k + 1} of ${what}`, given[k], true);
      if (row.length !== width) throw fault(`Row ${k + 1} of ${what} has ${row.length} entries; row 1 has ${width}.`);
      out.set(row, k * width);
    }
    return [out, Array.from({ length: width }, (_, c) => `value${c + 1}`)];
  }
  if (order) checkOptions(what, given, order);
  const named = new Map(Object.entries(given));
  const names = order ?? [...named.keys()];
  const columns = names.map((name) => toFloats(`${what} column ${quote(name)}`, named.get(name), true));
  const out = new Float64Array((columns[0]?.length ?? 0) * names.length);
  columns.forEach((column, c) => {
    checkLength(`${what} column ${quote(names[c])}`, column.length, columns[0].length);
    for (let k = 0; k < column.length; k++) out[k * names.length + c] = column[k];
  });
  return [out, names];
}

/** Whether every entry is finite, as it is when their sum is. Four sums keep the loop pipelined. */
function allFinite(x: Float64Array): boolean {
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  const whole = x.length & ~3;
  for (let i = 0; i < whole; i += 4) {
    a += x[i];
    b += x[i + 1];
    c += x[i + 2];
    d += x[i + 3];
  }
  for (let i = whole; i < x.length; i++) a += x[i];
  return Number.isFinite(a + b + c + d) || x.every(Number.isFinite);
}

/** The number of missing entries. An infinite one is refused. */
export function countMissing(what: string, values: Float64Array, width: number): number {
  if (allFinite(values)) return 0;
  let missing = 0;
  for (let i = 0; i < values.length; i++) {
    if (Number.isNaN(values[i])) missing++;
    else if (!Number.isFinite(values[i])) throw fault(`${what} has ${values[i]} in row ${Math.floor(i / width) + 1}.`);
  }
  return missing;
}

/** Whether every entry is finite and not negative, as it is when every |x| − x is zero. */
function allUsable(x: Float64Array): boolean {
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  const whole = x.length & ~3;
  for (let i = 0; i < whole; i += 4) {
    a += Math.abs(x[i]) - x[i];
    b += Math.abs(x[i + 1]) - x[i + 1];
    c += Math.abs(x[i + 2]) - x[i + 2];
    d += Math.abs(x[i + 3]) - x[i + 3];
  }
  for (let i = whole; i < x.length; i++) a += Math.abs(x[i]) - x[i];
  return a + b + c + d === 0;
}

/** Refuses error bars that are negative, or missing beside a value. */
export function checkErrors(errors: Float64Array, values: Float64Array, width: number): void {
  if (errors.length !== values.length) {
    throw fault(`errors has ${errors.length} entries, but values has ${values.length}.`);
  }
  if (allUsable(errors)) return;
  for (let i = 0; i < errors.length; i++) {
    const error = errors[i];
    if ((error >= 0 && error < Infinity) || Number.isNaN(values[i])) continue;
    const found = Number.isNaN(error) ? "missing" : error;
    throw fault(
      `The error in row ${Math.floor(i / width) + 1} is ${found}; each value needs a standard deviation ≥ 0.`,
    );
  }
}

/** Whether the times are in order. They are then all finite too. */
export function inOrder(time: Float64Array): boolean {
  let before = time[0];
  for (let i = 1; i < time.length; i++) {
    const now = time[i];
    if (!(now >= before)) return false;
    before = now;
  }
  return Number.isFinite(time[0]) && Number.isFinite(before);
}
