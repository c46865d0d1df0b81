// A stationary discrete model as one constant system, and its Kalman filter once that has settled.
import { KalmarError, type Subsystem, type System } from "@kalmar/core";
import {
  addMatrices,
  balanced,
  balancingScales,
  blockDiagonal,
  cholesky,
  choleskySolve,
  congruence,
  eigensystem,
  indices,
  modulus,
  multiply,
  type Rows,
  transpose,
  zeros,
} from "@kalmar/numerics";

/** x[t + 1] = T x[t] + noise of covariance Q;  y = Z x + noise of covariance H. */
export interface SteadySystem {
  readonly T: Rows;
  readonly Q: Rows;
  readonly Z: Rows;
  readonly H: Rows;
}

function checkSteady({ part, size, continuous, varying, differencing, dynamics }: Subsystem): void {
  const { name } = part.definition;
  if (continuous) {
    throw new KalmarError(
      "unsupported",
      `A cross-spectrum needs a discrete model, such as varma(1, 1); ${name} is continuous.`,
    );
  }
  if (varying)
    throw new KalmarError(
      "unsupported",
      `A cross-spectrum needs constant matrices, but those of ${name} vary with the step.`,
    );
  if (differencing || (size > 0 && eigensystem(dynamics as Rows).values.some((value) => !(modulus(value) < 1)))) {
    throw new KalmarError(
      "not-stationary",
      "A model that is not stationary has no spectrum; fit one to the differenced series.",
    );
  }
}

/** The sum of a model's parts, in states whose scales are alike. */
export function steadySystem({ parts, channels }: System): SteadySystem {
  parts.forEach(checkSteady);
  const signals = parts.filter(({ size }) => size > 0);
  const T = blockDiagonal(signals.map(({ dynamics }) => dynamics as Rows));
  const scales = balancingScales(T);
  return {
    T: balanced(T, scales),
    Q: blockDiagonal(signals.map(({ noise }) => noise as Rows)).map((row, i) =>
      row.map((x, j) => x / scales[i] / scales[j]),
    ),
    Z: indices(channels).map((c) =>
      signals.flatMap(({ observation }) => (observation as Rows)[c]).map((x, j) => x * scales[j]),
    ),
    H: parts.reduce(
      (total, { observationNoise }) => (observationNoise ? addMatrices(total, observationNoise as Rows) : total),
      zeros(channels),
    ),
  };
}

/**
 * The steady Kalman filter: the covariance F of the one-step errors, and the gain K that carries them to the state.
 * The Riccati recursion starts from Q, which is already its fixed point for a VARMA.
 */
export function innovationsForm({ T, Q, Z, H }: SteadySystem): { F: Rows; K: Rows; settled: boolean } {
  let P = Q;
  for (let step = 0; ; step++) {
    const F = addMatrices(congruence(Z, P), H);
    const root = cholesky(F);
    if (!root && step > T.length) {
      throw new KalmarError(
        "singular",
        "Some combination of the channels is predicted without error; add noise() to the model.",
      );
    }
    // K = T P Zᵀ F⁻¹,  P ← (T − K Z) P (T − K Z)ᵀ + K H Kᵀ + Q. No gain until the noise has reached every channel.
    const K = root
      ? multiply(T, multiply(P, transpose(Z))).map((row) => choleskySolve(root, row))
      : zeros(T.length, Z.length);
    const next = addMatrices(addMatrices(congruence(addMatrices(T, multiply(K, Z), -1), P), congruence(K, H)), Q);
    const settled = next.every((row, i) => Math.abs(row[i] - P[i][i]) <= 1e-12 * row[i]);
    if (root && (settled || step * T.length ** 3 > 1e8 || step > 20_000)) return { F, K, settled };
    P = next;
  }
}
