import { dot, type ReadonlyRows, type Rows, zeros } from "@kalmar/numerics";

/** Rows that are reflected at once: enough to pay for a square root, and few enough to stay in the cache. */
const BLOCK = 128;

/** Applies the reflection I − u uᵀ / h to column j. u is `head` in R's row and `pivot` in the block. */
function reflectOne(
  top: number[],
  block: Float64Array,
  count: number,
  pivot: number,
  j: number,
  head: number,
  h: number,
): void {
  const [u, a] = [pivot * count, j * count];
  let sum = head * top[j];
  for (let t = 0; t < count; t++) sum += block[u + t] * block[a + t];
  sum /= h;
  top[j] -= sum * head;
  for (let t = 0; t < count; t++) block[a + t] -= sum * block[u + t];
}

/** The same for the columns j to j + 3, whose independent sums keep the processor's pipeline full. */
function reflectFour(
  top: number[],
  block: Float64Array,
  count: number,
  pivot: number,
  j: number,
  head: number,
  h: number,
): void {
  const u = pivot * count;
  const a = j * count;
  const b = a + count;
  const c = b + count;
  const d = c + count;
  let sumA = head * top[j];
  let sumB = head * top[j + 1];
  let sumC = head * top[j + 2];
  let sumD = head * top[j + 3];
  for (let t = 0; t < count; t++) {
    const x = block[u + t];
    sumA += x * block[a + t];
    sumB += x * block[b + t];
    sumC += x * block[c + t];
    sumD += x * block[d + t];
  }
  sumA /= h;
  sumB /= h;
  sumC /= h;
  sumD /= h;
  top[j] -= sumA * head;
  top[j + 1] -= sumB * head;
  top[j + 2] -= sumC * head;
  top[j + 3] -= sumD * head;
  for (let t = 0; t < count; t++) {
    const x = block[u + t];
    block[a + t] -= sumA * x;
    block[b + t] -= sumB * x;
    block[c + t] -= sumC * x;
    block[d + t] -= sumD * x;
  }
}

/** Householder's reduction of R with `count` more rows under it, in place. `block` has them column by column. */
function absorb(R: Rows, block: Float64Array, count: number): void {
  for (let pivot = 0; pivot < R.length; pivot++) {
    const top = R[pivot];
    let below = 0;
    for (let t = pivot * count; t < (pivot + 1) * count; t++) below += block[t] * block[t];
    if (below === 0) continue;
    // The new diagonal takes the opposite sign, so that `head` is a sum and not a difference.
    const diagonal = (top[pivot] > 0 ? -1 : 1) * Math.sqrt(top[pivot] ** 2 + below);
    const head = top[pivot] - diagonal;
    let j = pivot + 1;
    for (; j + 4 <= R.length; j += 4) reflectFour(top, block, count, pivot, j, head, -diagonal * head);
    for (; j < R.length; j++) reflectOne(top, block, count, pivot, j, head, -diagonal * head);
    top[pivot] = diagonal;
  }
}

/**
 * Adds rows of an autoregression to its triangle, in place. The triangle is the R with RᵀR = XᵀX, where row t of X is
 * y[t − 1], …, y[t − order] and then y[t], each with all its channels. X itself is never formed.
 */
export function absorbRows(R: Rows, columns: readonly Float64Array[], rows: Uint32Array): void {
  const k = columns.length;
  const order = R.length / k - 1;
  const block = new Float64Array(R.length * Math.min(BLOCK, rows.length));
  for (let from = 0; from < rows.length; from += BLOCK) {
    const count = Math.min(BLOCK, rows.length - from);
    for (let j = 0; j < R.length; j++) {
      const column = columns[j % k];
      const lag = (Math.floor(j / k) + 1) % (order + 1);
      for (let t = 0; t < count; t++) block[j * count + t] = column[rows[from + t] - lag];
    }
    absorb(R, block, count);
  }
}

/** The triangle of the given rows of an autoregression. */
export function lagTriangle(columns: readonly Float64Array[], order: number, rows: Uint32Array): Rows {
  const R = zeros(columns.length * (order + 1));
  absorbRows(R, columns, rows);
  return R;
}

/** The triangle of any matrix, which is given by its columns. */
export function triangleOf(columns: readonly ArrayLike<number>[]): Rows {
  const R = zeros(columns.length);
  const count = columns[0].length;
  const block = new Float64Array(columns.length * count);
  for (let j = 0; j < columns.length; j++) block.set(columns[j], j * count);
  absorb(R, block, count);
  return R;
}

/** The triangle of two triangles' rows together. */
export function pooledTriangle(first: ReadonlyRows, second: ReadonlyRows): Rows {
  const R = first.map((row) => row.slice());
  const block = new Float64Array(R.length * R.length);
  for (let i = 0; i < R.length; i++) for (let j = i; j < R.length; j++) block[j * R.length + i] = second[i][j];
  absorb(R, block, R.length);
  return R;
}

/** Whether column j is, to rounding, a linear combination of those before it. */
export function isDependent(R: ReadonlyRows, j: number): boolean {
  let squares = 0;
  for (let i = 0; i <= j; i++) squares += R[i][j] ** 2;
  return R[j][j] ** 2 <= 1e-24 * squares;
}

/** The x with R x = b, for the leading part of R that b's length picks. */
export function backSubstitute(R: ReadonlyRows, b: readonly number[]): number[] {
  const x = b.map(() => 0);
  for (let i = b.length - 1; i >= 0; i--) x[i] = (b[i] - dot(x, R[i])) / R[i][i];
  return x;
}

/** The least-squares coefficients of column `target` on the first `count` columns. */
export function regressionOn(R: ReadonlyRows, count: number, target: number): number[] {
  return backSubstitute(
    R,
    R.slice(0, count).map((row) => row[target]),
  );
}
