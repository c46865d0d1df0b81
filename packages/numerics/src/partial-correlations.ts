import { filled } from "./matrix.ts";

/**
 * The coefficients a of the autoregression y = Σ aᵢ Bⁱ y + ε that has these partial autocorrelations.
 * It is stationary exactly when they all lie in (−1, 1).
 */
export function fromPartialCorrelations(partials: ArrayLike<number>): number[] {
  const a = filled(partials.length);
  for (let k = 0; k < a.length; k++) a[k] = partials[k];
  return stepUp(a);
}

/** `fromPartialCorrelations`, in place. */
export function stepUp(a: number[]): number[] {
  for (let k = 1; k < a.length; k++) {
    const partial = a[k];
    for (let i = 0, j = k - 1; i <= j; i++, j--) {
      const early = a[i];
      const late = a[j];
      a[i] = early - partial * late;
      a[j] = late - partial * early;
    }
  }
  return a;
}

/** The inverse of `fromPartialCorrelations`, or `undefined` when the autoregression is not stationary. */
export function toPartialCorrelations(coefficients: ArrayLike<number>): number[] | undefined {
  const a = filled(coefficients.length);
  for (let k = 0; k < a.length; k++) a[k] = coefficients[k];
  return stepDown(a, a.length) ? a : undefined;
}

/** `toPartialCorrelations` on the first `order` entries, in place. Says whether the autoregression is stationary. */
export function stepDown(a: number[] | Float64Array, order: number): boolean {
  for (let k = order - 1; k >= 0; k--) {
    const last = a[k];
    if (!(Math.abs(last) < 1)) return false;
    // (aᵢ + k aⱼ) / (1 − k²) cancels beside a unit root; by their sum and difference it does not.
    const evenShare = 0.5 / (1 - last);
    const oddShare = 0.5 / (1 + last);
    for (let i = 0, j = k - 1; i <= j && last !== 0; i++, j--) {
      const even = (a[i] + a[j]) * evenShare;
      const odd = (a[i] - a[j]) * oddShare;
      a[i] = even + odd;
      a[j] = even - odd;
    }
  }
  return true;
}
