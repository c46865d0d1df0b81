import betaincinv from "@stdlib/math-base-special-betaincinv";
import erfc from "@stdlib/math-base-special-erfc";
import erfcinv from "@stdlib/math-base-special-erfcinv";
import gammainc from "@stdlib/math-base-special-gammainc";
import gammaincinv from "@stdlib/math-base-special-gammaincinv";

export { default as digamma } from "@stdlib/math-base-special-digamma";
export { default as logGamma } from "@stdlib/math-base-special-gammaln";

/** P(Z ≤ x) for a standard normal Z. */
export function normalProbability(x: number): number {
  return erfc(-x / Math.SQRT2) / 2;
}

/** The x with P(Z ≤ x) = p. */
export function normalQuantile(p: number): number {
  return -Math.SQRT2 * erfcinv(2 * p);
}

/** P(X > x) for a chi-squared X. */
export function chiSquaredTail(x: number, degrees: number): number {
  return x <= 0 ? 1 : gammainc(x / 2, degrees / 2, true, true);
}

/** The x with P(X ≤ x) = p for a chi-squared X. */
export function chiSquaredQuantile(p: number, degrees: number): number {
  return 2 * gammaincinv(p, degrees / 2);
}

/** The x with P(X ≤ x) = p for an F-distributed X. */
export function fisherQuantile(p: number, numerator: number, denominator: number): number {
  const share = betaincinv(p, numerator / 2, denominator / 2);
  return (denominator * share) / (numerator * betaincinv(p, denominator / 2, numerator / 2, true));
}

/** The x with P(T ≤ x) = p for Student's T. */
export function studentQuantile(p: number, degrees: number): number {
  return Math.sign(p - 0.5) * Math.sqrt(fisherQuantile(Math.abs(2 * p - 1), 1, degrees));
}
