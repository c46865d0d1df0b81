import { pairedProducts } from "./lagged-products.ts";

/** One channel's correlations with its own past, indexed by lag from 0. */
export interface Autocorrelations {
  /** `NaN` at a lag that no two values are apart. */
  readonly acf: Float64Array;
  /** 1 at lag 0. `NaN` from any lag at which gaps leave the correlations those of no process. */
  readonly pacf: Float64Array;
  /** White noise keeps both within ± this, with probability `level` at each lag. */
  readonly band: number;
  /** Bartlett's band for `acf` at each lag, if the series were a moving average of one order less. */
  readonly bartlettBand: Float64Array;
}

/**
 * The correlations of x[t + k] with y[t], for standardised columns and k = first … last. As in R, a sum is divided by
 * its number of pairs plus |k|, which is n when nothing is missing.
 */
export function laggedCorrelations(x: Float64Array, y: Float64Array, first: number, last: number): Float64Array {
  const { sums, pairs } = pairedProducts(x, y, first, last);
  return sums.map((sum, i) =>
    pairs[i] > 0 ? Math.max(-1, Math.min(1, sum / (pairs[i] + Math.abs(first + i)))) : Number.NaN,
  );
}

/** Durbin's recursion, keeping only the latest order so that thousands of lags take little memory. */
function partialCorrelations(acf: Float64Array): Float64Array {
  const pacf = new Float64Array(acf.length).fill(Number.NaN);
  const a = new Float64Array(acf.length);
  pacf[0] = 1;
  for (let m = 1, variance = 1; m < acf.length; m++) {
    let unexplained = acf[m];
    for (let i = 1; i < m; i++) unexplained -= a[i] * acf[m - i];
    const k = unexplained / variance;
    if (!(Math.abs(k) <= 1)) break;
    for (let i = 1, j = m - 1; i <= j; i++, j--) {
      const low = a[i];
      a[i] = low - k * a[j];
      if (i < j) a[j] -= k * low;
    }
    pacf[m] = a[m] = k;
    variance *= (1 - k) * (1 + k);
  }
  return pacf;
}

/** The correlations of a standardised column up to `lags`, given the half-width of white noise's band. */
export function autocorrelations(x: Float64Array, lags: number, band: number): Autocorrelations {
  const acf = laggedCorrelations(x, x, 0, lags).fill(1, 0, 1);
  const bartlettBand = new Float64Array(lags + 1);
  for (let k = 1, spread = 1; k <= lags; k++) {
    bartlettBand[k] = band * Math.sqrt(spread);
    spread += 2 * (acf[k] ** 2 || 0);
  }
  return { acf, pacf: partialCorrelations(acf), band, bartlettBand };
}

/** Says why correlations are missing, if any are. */
export function missingCorrelations(label: string, { acf, pacf }: Autocorrelations): string[] {
  const lag = pacf.findIndex(Number.isNaN);
  if (lag < 0) return [];
  const cause = Number.isNaN(acf[lag])
    ? `no two values that are ${lag} apart`
    : `correlations that no process has at lag ${lag}, as gaps can cause`;
  return [`${label} has ${cause}, so the partial correlations end there.`];
}
