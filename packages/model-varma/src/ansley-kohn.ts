import {
  addMatrices,
  cholesky,
  choleskyInverse,
  congruence,
  forwardSubstitute,
  identity,
  indices,
  infinityNorm,
  multiply,
  type Rows,
  submatrix,
  transpose,
} from "@kalmar/numerics";
import { varmaSystem } from "./matrices.ts";

/** Whittle's recursion at one order: the forward and backward models, with Cholesky factors of their errors. */
interface Lattice {
  readonly forward: readonly Rows[];
  readonly backward: readonly Rows[];
  readonly forwardRoot: Rows;
  readonly backwardRoot: Rows;
}

/** A free entry this large puts a partial correlation within 5e-9 of 1. Beyond it I + X Xᵀ would lose its I. */
const LARGEST = 1e4;

/** L⁻¹ for a lower triangular L. */
function lowerInverse(lower: Rows): Rows {
  return transpose(identity(lower.length).map((unit) => forwardSubstitute(lower, unit)));
}

function product(...factors: Rows[]): Rows {
  return factors.reduce((left, right) => multiply(left, right));
}

/** The Cholesky factor of I + X Xᵀ, which always has one. */
function rootOfOnePlusSquare(X: Rows): Rows {
  return cholesky(addMatrices(identity(X.length), multiply(X, transpose(X)))) ?? identity(X.length);
}

/** The next order, whose partial correlation is P = S⁻¹ X with S Sᵀ = I + X Xᵀ. Its singular values are below 1. */
function raise({ forward, backward, forwardRoot, backwardRoot }: Lattice, X: Rows): Lattice {
  // The factors of I − P Pᵀ = S⁻¹ S⁻ᵀ and of I − Pᵀ P = (I + Xᵀ X)⁻¹, with no cancellation.
  const forwardShrink = lowerInverse(rootOfOnePlusSquare(X));
  const backwardShrink = cholesky(choleskyInverse(rootOfOnePlusSquare(transpose(X)))) ?? identity(X.length);
  const P = multiply(forwardShrink, X);
  const lastForward = product(forwardRoot, P, lowerInverse(backwardRoot));
  const lastBackward = product(backwardRoot, transpose(P), lowerInverse(forwardRoot));
  const m = forward.length;
  return {
    forward: [...forward.map((A, i) => addMatrices(A, multiply(lastForward, backward[m - 1 - i]), -1)), lastForward],
    backward: [...backward.map((B, i) => addMatrices(B, multiply(lastBackward, forward[m - 1 - i]), -1)), lastBackward],
    forwardRoot: multiply(forwardRoot, forwardShrink),
    backwardRoot: multiply(backwardRoot, backwardShrink),
  };
}

function orderZero(root: Rows): Lattice {
  return { forward: [], backward: [], forwardRoot: root, backwardRoot: root };
}

/** T A T⁻¹ at every lag: the same autoregression for the channels T y, where T is lower triangular. */
function inBasis(T: Rows, lags: readonly Rows[]): Rows[] {
  const inverse = lowerInverse(T);
  return lags.map((A) => product(T, A, inverse));
}

/**
 * Ansley and Kohn's (1986) one-to-one map from any square matrices to the stationary autoregressions whose
 * innovations have the covariance root · rootᵀ. The free matrices have no units.
 */
export function toStationary(free: readonly Rows[], root: Rows): Rows[] {
  const bounded = free.map((X) => X.map((row) => row.map((x) => Math.max(-LARGEST, Math.min(LARGEST, x)))));
  const { forward, forwardRoot } = bounded.reduce(raise, orderZero(identity(root.length)));
  return inBasis(multiply(root, lowerInverse(forwardRoot)), forward);
}

/** The autocovariances to lag p of an autoregression with unit innovations; nothing unless it is stationary. */
function autocovariances(ar: readonly Rows[]): Rows[] | undefined {
  const k = ar[0].length;
  const { transition, stateNoise } = varmaSystem({ ar, ma: [], covariance: identity(k) });
  // P = Σ Tʲ Q Tʲᵀ, with twice as many terms at each step.
  let [P, power] = [stateNoise, transition];
  for (let step = 0; !(infinityNorm(power) < 1e-9); step++) {
    if (step === 45) return undefined;
    [P, power] = [addMatrices(P, congruence(power, P)), multiply(power, power)];
  }
  let withFirst = submatrix(P, indices(P.length), indices(k));
  return indices(ar.length + 1).map((lag) => {
    if (lag > 0) withFirst = multiply(transition, withFirst);
    return withFirst.slice(0, k);
  });
}

/** The inverse of `toStationary`, or `undefined` for an autoregression that is not stationary. */
export function fromStationary(coefficients: readonly Rows[], root: Rows): Rows[] | undefined {
  if (coefficients.length === 0) return [];
  const C = autocovariances(inBasis(lowerInverse(root), coefficients));
  const first = C && cholesky(C[0]);
  if (!first) return undefined;
  const free: Rows[] = [];
  for (let m = 0, lattice = orderZero(first); m < coefficients.length; m++) {
    const W = lattice.forward.reduce((rest, A, i) => addMatrices(rest, multiply(A, C[m - i]), -1), C[m + 1]);
    const P = product(lowerInverse(lattice.forwardRoot), W, transpose(lowerInverse(lattice.backwardRoot)));
    const shrink = cholesky(addMatrices(identity(P.length), multiply(P, transpose(P)), -1));
    if (!shrink) return undefined;
    free.push(multiply(lowerInverse(shrink), P));
    lattice = raise(lattice, free[m]);
  }
  return free;
}
