import { chiSquaredTail, countPresent } from "@kalmar/numerics";
import { pairedProducts } from "../correlation/lagged-products.ts";

/** A statistic that is chi-squared on `df` degrees of freedom if all is well. A small `pValue` says that it is not. */
export interface ChiSquaredTest {
  readonly statistic: number;
  readonly df: number;
  /** `NaN` when no degree of freedom is left. */
  readonly pValue: number;
}

/** A test of all the correlations up to a lag. */
export interface Portmanteau extends ChiSquaredTest {
  /** The same test up to each lag, indexed by lag from 0. */
  readonly byLag: { readonly [Key in keyof ChiSquaredTest]: Float64Array };
}

/** What each lag adds to a portmanteau statistic, and the number of correlations in that. Lag 0 adds nothing. */
export interface LagTerms {
  readonly terms: Float64Array;
  readonly counts: Float64Array;
}

/** The test whose terms these are, less the degrees of freedom that a fit has used up by each lag. */
export function portmanteau({ terms, counts }: LagTerms, used: (lag: number) => number): Portmanteau {
  const running = (values: Float64Array): Float64Array => {
    const out = values.slice();
    for (let k = 1; k < out.length; k++) out[k] += out[k - 1];
    return out;
  };
  const statistic = running(terms);
  const df = running(counts).map((count, k) => Math.max(0, count - used(k)));
  const pValue = statistic.map((x, k) => (df[k] > 0 ? chiSquaredTail(x, df[k]) : Number.NaN));
  const last = terms.length - 1;
  return { statistic: statistic[last], df: df[last], pValue: pValue[last], byLag: { statistic, df, pValue } };
}

/**
 * The terms of Ljung and Box's n (n + 2) Σ rₖ² / (n − k) and of Box and Pierce's n Σ rₖ², for a standardised column.
 * With gaps, the number of pairs k apart stands for n − k, which keeps the tests' size.
 */
export function correlationTerms(x: Float64Array, lags: number): Record<"ljungBox" | "boxPierce", LagTerms> {
  const n = countPresent(x);
  const { sums, pairs } = pairedProducts(x, x, 0, lags);
  const counts = pairs.map((count, k) => (k > 0 && count > 0 ? 1 : 0));
  const terms = (factor: (k: number) => number): Float64Array =>
    sums.map((sum, k) => (counts[k] ? (factor(k) * sum * sum) / (n * pairs[k]) : 0));
  return {
    ljungBox: { terms: terms(() => n + 2), counts },
    boxPierce: { terms: terms((k) => Math.max(pairs[k], n - k)), counts },
  };
}

/** The terms of Hosking's n² Σₖ Σᵢⱼ rᵢⱼ(k)² / (n − k), for standardised columns that are uncorrelated at lag 0. */
export function crossCorrelationTerms(columns: readonly Float64Array[], lags: number): LagTerms {
  const [terms, counts] = [new Float64Array(lags + 1), new Float64Array(lags + 1)];
  for (const x of columns) {
    for (const y of columns) {
      const { sums, pairs } = pairedProducts(x, y, 0, lags);
      for (let k = 1; k <= lags; k++) {
        if (pairs[k] === 0) continue;
        terms[k] += sums[k] ** 2 / pairs[k];
        counts[k]++;
      }
    }
  }
  return { terms, counts };
}
