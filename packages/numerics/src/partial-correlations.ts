/**
 * The coefficients a of the autoregression y = Σ aᵢ Bⁱ y + ε that has these partial autocorrelations.
 * It is stationary exactly when they all lie in (−1, 1).
 */
export function fromPartialCorrelations(partials: ArrayLike<number>): number[] {
  let a: number[] = [];
  for (let k = 0; k < partials.length; k++) {
    const next: number[] = [];
    for (let j = 0; j < k; j++) next.push(a[j] - partials[k] * a[k - 1 - j]);
    next.push(partials[k]);
    a = next;
  }
  return a;
}

/** The inverse of `fromPartialCorrelations`, or `undefined` when the autoregression is not stationary. */
export function toPartialCorrelations(coefficients: ArrayLike<number>): number[] | undefined {
  const a = Array.from(coefficients);
  for (let k = a.length - 1; k >= 0; k--) {
    const last = a[k];
    if (!(Math.abs(last) < 1)) return undefined;
    // (aᵢ + k aⱼ) / (1 − k²) cancels beside a unit root; by their sum and difference it does not.
    for (let i = 0, j = k - 1; i <= j && last !== 0; i++, j--) {
      const even = (a[i] + a[j]) / (2 * (1 - last));
      const odd = (a[i] - a[j]) / (2 * (1 + last));
      a[i] = even + odd;
      a[j] = even - odd;
    }
  }
  return a;
}
