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
    const shrink = (1 - last) * (1 + last);
    for (let i = 0, j = k - 1; i <= j && last !== 0; i++, j--) {
      [a[i], a[j]] = [(a[i] + last * a[j]) / shrink, (a[j] + last * a[i]) / shrink];
    }
  }
  return a;
}
