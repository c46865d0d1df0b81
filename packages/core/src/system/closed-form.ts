// Drifts whose exponential is a short closed form in the states' own basis.
import {
  addMatrices,
  diagonal,
  filled,
  identity,
  multiply,
  type ReadonlyRows,
  scaleMatrix,
  transpose,
} from "@kalmar/numerics";
import type { Draft } from "./draft.ts";

/** A drift with the single root `rate`: its exponential is e^(rate · t) Σ tᵏ terms[k]. */
export interface SingleRoot {
  readonly rate: number;
  readonly terms: readonly ReadonlyRows[];
}

function magnitudes(a: ReadonlyRows): ReadonlyRows {
  return a.map((row) => row.map(Math.abs));
}

/** The closed form of a drift that has one root to within rounding, as a Matérn process or a polynomial trend has. */
export function singleRoot(drift: ReadonlyRows): SingleRoot | undefined {
  const n = drift.length;
  const tolerance = 4 * n * Number.EPSILON;
  if (n > 8) return undefined;
  let rate = 0;
  let square = 0;
  let size = 0;
  for (let i = 0; i < n; i++) {
    rate += drift[i][i] / n;
    for (let j = 0; j < n; j++) {
      square += drift[i][j] * drift[j][i];
      size += Math.abs(drift[i][j] * drift[j][i]);
    }
  }
  // The trace of A² is the sum of the squared roots, which turns most drifts away at once.
  if (Math.abs(square - n * rate * rate) > tolerance * size) return undefined;
  const rest = addMatrices(drift, diagonal(filled(n, rate)), -1);
  const terms: ReadonlyRows[] = [identity(n)];
  let bound = terms[0];
  for (let k = 1; k <= n; k++) {
    const term = scaleMatrix(multiply(terms[k - 1], rest), 1 / k);
    bound = scaleMatrix(multiply(bound, magnitudes(rest)), 1 / k);
    if (term.every((row, i) => row.every((x, j) => Math.abs(x) <= tolerance * bound[i][j]))) return { rate, terms };
    terms.push(term);
  }
  return undefined;
}

/** Appends the transition of a drift with a single root. */
export function addSingleRoot(draft: Draft, { rate, terms }: SingleRoot): void {
  const mode = rate === 0 ? -1 : draft.modes.push({ rate, frequency: 0 }) - 1;
  terms.forEach((term, power) => {
    const factor = mode < 0 && power === 0 ? undefined : { power, mode, imaginary: false };
    draft.transition.addMatrix(term, { row: draft.size, column: draft.size, factor });
  });
}

/** Appends the transition and noise of a drift whose roots are all zero, if this is one. Both are polynomials. */
export function addPolynomial(draft: Draft, drift: ReadonlyRows, diffusion: ReadonlyRows): boolean {
  const form = singleRoot(drift);
  if (form?.rate !== 0) return false;
  addSingleRoot(draft, form);
  const { terms } = form;
  // Q = ∫ Φ W Φᵀ ds, power by power.
  for (let power = 1; power < 2 * terms.length; power++) {
    const products = terms.flatMap((left, k) => {
      const right = terms[power - 1 - k];
      return right ? [multiply(multiply(left, diffusion), transpose(right))] : [];
    });
    const total = products.reduce((a, b) => addMatrices(a, b));
    const factor = { power, mode: -1, imaginary: false };
    draft.noise.addMatrix(scaleMatrix(total, 1 / power), { row: draft.size, column: draft.size, upper: true, factor });
  }
  return true;
}

/** Appends the transition and noise of undamped oscillators whose noise has no direction, if that is what these are. */
export function addOscillators(draft: Draft, drift: ReadonlyRows, diffusion: ReadonlyRows): boolean {
  const fits = (_: unknown, i: number): boolean =>
    drift[i].every((x, j) => (j === (i ^ 1) ? x !== 0 && x === -drift[j][i] : x === 0)) &&
    diffusion[i].every((x, j) => (j === i ? x === diffusion[i ^ 1][i ^ 1] : x === 0));
  if (drift.length % 2 !== 0 || !drift.every(fits)) return false;
  const linear = { power: 1, mode: -1, imaginary: false };
  for (let i = 0; i < drift.length; i++) {
    if (i % 2 === 0) draft.addMode(draft.size + i, 0, drift[i + 1][i]);
    draft.noise.add(draft.size + i, draft.size + i, diffusion[i][i], linear);
  }
  return true;
}
