import { laggedDot, present, standardised } from "@kalmar/numerics";

/** The result of `kpss`. */
export interface Kpss {
  readonly statistic: number;
  readonly lags: number;
  /** Interpolated in the authors' table, and so kept within 0.01 to 0.1. A small one speaks for differencing. */
  readonly pValue: number;
}

const CRITICAL_VALUES = [0.347, 0.463, 0.574, 0.739];
const TAILS = [0.1, 0.05, 0.025, 0.01];

function tail(statistic: number): number {
  const above = CRITICAL_VALUES.findIndex((value) => value >= statistic);
  if (above <= 0) return above === 0 ? TAILS[0] : TAILS[TAILS.length - 1];
  const share = (statistic - CRITICAL_VALUES[above - 1]) / (CRITICAL_VALUES[above] - CRITICAL_VALUES[above - 1]);
  return TAILS[above - 1] + share * (TAILS[above] - TAILS[above - 1]);
}

/**
 * Kwiatkowski, Phillips, Schmidt and Shin's test that values are stationary about a level. `NaN` values are left out.
 * `lags` defaults to ⌊3 √n / 13⌋, as in `ndiffs` of R's forecast package. A constant is stationary.
 */
export function kpss(values: ArrayLike<number>, lags?: number): Kpss {
  const x = standardised(present(values)) ?? new Float64Array(0);
  const n = x.length;
  const used = lags ?? Math.floor((3 * Math.sqrt(n)) / 13);
  let running = 0;
  let squares = 0;
  for (let t = 0; t < n; t++) {
    running += x[t];
    squares += running * running;
  }
  // n times the long-run variance, by Bartlett's window.
  let longRun = n;
  for (let k = 1; k <= used; k++) longRun += 2 * (1 - k / (used + 1)) * laggedDot(x, x, k);
  const statistic = n > 0 ? squares / (n * longRun) : 0;
  return { statistic, lags: used, pValue: tail(statistic) };
}
