import { identity, multiply, type ReadonlyRows, type Rows, transpose } from "./matrix.ts";

/** A Householder reflection I − weight · v vᵀ, by the entries of v that are not zero. */
interface Reflection {
  readonly places: readonly number[];
  readonly vector: readonly number[];
  readonly weight: number;
}

/** Gathers the entries of a row from `pivot` on into that one, in place. Gives the reflection, if one was needed. */
function gather(row: number[], pivot: number): Reflection | undefined {
  const places = [pivot];
  let largest = Math.abs(row[pivot]);
  for (let j = pivot + 1; j < row.length; j++) {
    if (row[j] === 0) continue;
    places.push(j);
    largest = Math.max(largest, Math.abs(row[j]));
  }
  if (places.length === 1) return undefined;
  const vector: number[] = [];
  let square = 0;
  for (const j of places) {
    vector.push(row[j] / largest);
    square += (row[j] / largest) ** 2;
    row[j] = 0;
  }
  const length = vector[0] < 0 ? -Math.sqrt(square) : Math.sqrt(square);
  vector[0] += length;
  row[pivot] = -length * largest;
  return { places, vector, weight: 1 / (length * vector[0]) };
}

function reflect(row: number[], { places, vector, weight }: Reflection): void {
  let along = 0;
  for (let k = 0; k < places.length; k++) along += row[places[k]] * vector[k];
  if (along === 0) return;
  along *= weight;
  for (let k = 0; k < places.length; k++) row[places[k]] -= along * vector[k];
}

/**
 * Makes the first `count` rows of A lower triangular by reflections of its columns, in place, which leaves A Aᵀ as it
 * is. Each reflection touches only the columns in which its row is not zero, so structure costs nothing.
 */
export function triangularise(a: Rows, count = a.length): Rows {
  for (let i = 0; i < count && i < a[i].length; i++) {
    const reflection = gather(a[i], i);
    if (reflection) for (let k = i + 1; k < a.length; k++) reflect(a[k], reflection);
  }
  return a;
}

/** A system in another orthonormal basis: the new state is `basis` times the old. */
export interface Reduction {
  readonly basis: Rows;
  /** basis · A · basisᵀ. */
  readonly transition: Rows;
  /** C · basisᵀ, or basis · B. */
  readonly coupling: Rows;
}

/** The basis in which C stacked on A is lower trapezoidal. */
export function observerForm(a: ReadonlyRows, c: ReadonlyRows): Reduction {
  const n = a.length;
  const stack = [...c, ...a].map((row) => row.slice());
  const turned = identity(n);
  for (let i = 0; i < n - 1 && c.length > 0; i++) {
    const reflection = gather(stack[i], i);
    if (!reflection) continue;
    for (const row of [...stack.slice(i + 1), ...turned]) reflect(row, reflection);
    // From the left it mixes only rows of A that are still to be reduced.
    const columns = transpose(stack.slice(c.length));
    for (const column of columns) reflect(column, reflection);
    stack.splice(c.length, n, ...transpose(columns));
  }
  return { basis: transpose(turned), transition: stack.slice(c.length), coupling: stack.slice(0, c.length) };
}

/** The basis in which B beside A is upper trapezoidal. */
export function controllerForm(a: ReadonlyRows, b: ReadonlyRows): Reduction {
  const { basis, transition, coupling } = observerForm(transpose(a), transpose(b));
  return {
    basis,
    transition: transpose(transition),
    coupling: coupling.length > 0 ? transpose(coupling) : multiply(basis, b),
  };
}
