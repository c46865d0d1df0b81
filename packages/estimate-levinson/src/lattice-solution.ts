import { type Rows, zeros } from "@kalmar/numerics";
import type { LevinsonResult } from "./levinson.ts";
import type { Solution } from "./method.ts";

/**
 * σ² Γ⁻¹ / n, where Γ is the covariance of as many successive values as there are coefficients.
 * By Gohberg and Semencul's formula it needs only the coefficients, and no inversion.
 */
function largeSampleCovariance(coefficients: readonly number[], rows: number): Rows {
  const p = coefficients.length;
  const a = [1, ...coefficients.map((x) => -x)];
  const G = zeros(p);
  // Gᵢⱼ = Gᵢ₋₁,ⱼ₋₁ + (aᵢ aⱼ − aₚ₋ᵢ aₚ₋ⱼ) / n
  for (let i = 0; i < p; i++) {
    for (let j = 0; j < p; j++) {
      G[i][j] = (i > 0 && j > 0 ? G[i - 1][j - 1] : 0) + (a[i] * a[j] - a[p - i] * a[p - j]) / rows;
    }
  }
  return G;
}

/** One order of a recursion on partial correlations, which were estimated from `rows` values. */
export function latticeSolution({ coefficients, variances }: LevinsonResult, order: number, rows: number): Solution {
  return {
    coefficients: coefficients[order].map((x) => [[x]]),
    covariance: [[variances[order]]],
    rows,
    stationary: true,
    coefficientCovariance: () => largeSampleCovariance(coefficients[order], rows),
  };
}
