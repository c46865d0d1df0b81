// Polynomials whose roots all have negative real parts, constant term first.
import { type Complex, convolve, polynomialRoots } from "@kalmar/numerics";

/**
 * Π (s² + a s + b), times (s + c) for an odd degree. Each factor has the coordinates log(a · gap) and
 * log(√b · gap), which for a sharp spectral peak are its width and its place, and so hardly interact.
 */
export function fromFactors(free: readonly number[], gap: number): number[] {
  let product = free.length % 2 === 1 ? [Math.exp(free[free.length - 1]) / gap, 1] : [1];
  for (let i = 0; i + 1 < free.length; i += 2) {
    product = convolve(product, [(Math.exp(free[i + 1]) / gap) ** 2, Math.exp(free[i]) / gap, 1]);
  }
  return product;
}

/** The inverse of `fromFactors`, or `undefined` unless every root lies in the left half plane. */
export function toFactors(polynomial: readonly number[], gap: number): number[] | undefined {
  if (!polynomial.every((c) => c > 0 && c < Infinity)) return undefined;
  const roots = polynomialRoots(polynomial.map((c, i) => c / gap ** i));
  if (!roots.every(({ real }) => real < 0)) return undefined;
  const free = roots
    .filter(({ imaginary }) => imaginary !== 0)
    .flatMap(({ real, imaginary }) => [Math.log(-2 * real), Math.log(Math.hypot(real, imaginary))]);
  const rates = realRates(roots);
  // Only roots that share a factor can meet and become an oscillation, so the nearest ones are put together.
  while (rates.length > 1) {
    const ratios = rates.slice(1).map((rate, i) => rate / rates[i]);
    const [slow, fast] = rates.splice(ratios.indexOf(Math.min(...ratios)), 2);
    free.push(Math.log(slow + fast), Math.log(slow * fast) / 2);
  }
  return [...free, ...rates.map(Math.log)];
}

function realRates(roots: readonly Complex[]): number[] {
  return roots.flatMap(({ real, imaginary }) => (imaginary === 0 ? [-real] : [])).sort((a, b) => a - b);
}

/**
 * The variance of Y in α(D) Y = β(D) ε for unit noise, ∫ |β(iω) / α(iω)|² dω / 2π, by Åström's reduction along the
 * Routh table. It is +∞ unless α is stable.
 */
export function rationalVariance(alpha: readonly number[], beta: readonly number[]): number {
  const a = alpha.slice();
  const b = beta.slice();
  while (b.length < a.length - 1) b.push(0);
  let variance = 0;
  for (let k = a.length - 1; k > 0; k--) {
    if (!(a[k - 1] > 0)) return Infinity;
    const ratio = a[k] / a[k - 1];
    const weight = b[k - 1] / a[k - 1];
    variance += (weight * weight) / (2 * ratio);
    for (let j = k - 3; j >= 0; j -= 2) {
      a[j + 1] -= ratio * a[j];
      b[j] -= weight * a[j];
    }
  }
  return variance;
}
