/** A dense matrix, as its rows. */
export type Rows = number[][];

/** A matrix that is only read. */
export type ReadonlyRows = readonly (readonly number[])[];

/** Zeros to cut from. Begun with a fraction, the engine stores them as plain doubles with no holes, and its slices too. */
const ZEROS = [0.5];
ZEROS[0] = 0;

/** `length` copies of `value`. */
export function filled(length: number, value = 0): number[] {
  while (ZEROS.length < Math.min(length, 2048)) ZEROS.push(0);
  const out = ZEROS.slice(0, length);
  while (out.length < length) out.push(0);
  // A loop, because Array.prototype.fill costs more than the short rows that it would fill.
  if (value !== 0) for (let i = 0; i < length; i++) out[i] = value;
  return out;
}

/** A matrix of zeros, square unless `columns` is given. */
export function zeros(rows: number, columns = rows): Rows {
  const out: Rows = new Array(rows);
  for (let i = 0; i < rows; i++) out[i] = i === 0 ? filled(columns) : out[0].slice();
  return out;
}

/** The square matrix with `entries` on its diagonal. */
export function diagonal(entries: ArrayLike<number>): Rows {
  const out = zeros(entries.length);
  for (let i = 0; i < entries.length; i++) out[i][i] = entries[i];
  return out;
}

/** The identity matrix. */
export function identity(size: number): Rows {
  return diagonal(filled(size, 1));
}

/** The rows of recent sizes, up to this many numbers in all. */
const KEPT_UNITS = 1_000_000;
const units = new Map<number, ReadonlyRows>();

/** The rows of the identity, and then a row of zeros. Sparse matrices share them, so they must not be changed. */
export function unitRows(size: number): ReadonlyRows {
  const known = units.get(size);
  if (known) return known;
  if ([...units.keys()].reduce((total, n) => total + n * n, 0) > KEPT_UNITS) units.clear();
  const rows = [...identity(size), filled(size)];
  units.set(size, rows);
  return rows;
}

/** Aᵀ. */
export function transpose(a: ReadonlyRows): Rows {
  return (a[0] ?? []).map((_, j) => a.map((row) => row[j]));
}

/** xᵀy, over the length of x. */
export function dot(x: ArrayLike<number>, y: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < x.length; i++) total += x[i] * y[i];
  return total;
}

/** A x. */
export function applyMatrix(a: ReadonlyRows, x: ArrayLike<number>): number[] {
  const out = filled(a.length);
  for (let i = 0; i < a.length; i++) out[i] = dot(a[i], x);
  return out;
}

/** A B. Zeros of A cost nothing. */
export function multiply(a: ReadonlyRows, b: ReadonlyRows): Rows {
  const columns = b[0]?.length ?? 0;
  const out = zeros(a.length, columns);
  for (let i = 0; i < a.length; i++) {
    const target = out[i];
    for (let k = 0; k < b.length; k++) {
      const factor = a[i][k];
      if (factor === 0) continue;
      const source = b[k];
      for (let j = 0; j < columns; j++) target[j] += factor * source[j];
    }
  }
  return out;
}

/** A + factor · B. */
export function addMatrices(a: ReadonlyRows, b: ReadonlyRows, factor = 1): Rows {
  return a.map((row, i) => row.map((x, j) => x + factor * b[i][j]));
}

/** factor · A. */
export function scaleMatrix(a: ReadonlyRows, factor: number): Rows {
  return a.map((row) => row.map((x) => factor * x));
}

/** A S Aᵀ for a symmetric S, exactly symmetric. */
export function congruence(a: ReadonlyRows, s: ReadonlyRows): Rows {
  if (s.length === 0) return zeros(a.length);
  const out = multiply(a, transpose(multiply(a, s)));
  for (let i = 0; i < out.length; i++) for (let j = 0; j < i; j++) out[i][j] = out[j][i];
  return out;
}

/** The square matrix with the square `blocks` along its diagonal. */
export function blockDiagonal(blocks: readonly ReadonlyRows[]): Rows {
  const out = zeros(blocks.reduce((size, block) => size + block.length, 0));
  let at = 0;
  for (const block of blocks) {
    for (let i = 0; i < block.length; i++) for (let j = 0; j < block.length; j++) out[at + i][at + j] = block[i][j];
    at += block.length;
  }
  return out;
}

/** The entries of A in the given rows and columns. */
export function submatrix(a: ReadonlyRows, rows: readonly number[], columns: readonly number[] = rows): Rows {
  return rows.map((i) => columns.map((j) => a[i][j]));
}

/** The largest sum of magnitudes along a row. */
export function infinityNorm(a: ReadonlyRows): number {
  let largest = 0;
  for (const row of a) {
    let total = 0;
    for (let j = 0; j < row.length; j++) total += Math.abs(row[j]);
    largest = Math.max(largest, total);
  }
  return largest;
}

/** 0, 1, …, count − 1. */
export function indices(count: number): number[] {
  const out: number[] = [];
  for (let i = 0; i < count; i++) out.push(i);
  return out;
}
