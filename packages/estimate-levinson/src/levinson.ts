import { checkWhole, KalmarError, quote } from "@kalmar/core";

/** The autoregressions of every order that belong to one autocovariance function. */
export interface LevinsonResult {
  /** [order][lag − 1]: the a of y = Σ aᵢ Bⁱ y + ε. Order 0 has none. */
  readonly coefficients: number[][];
  /** [order]: the variance of ε. */
  readonly variances: number[];
  /** [order − 1]: each order's last coefficient. */
  readonly partialCorrelations: number[];
}

/**
 * Raises the order one step at a time, asking `partialCorrelation` for each new last coefficient.
 * It stops short of `order` at the first one that is not inside (−1, 1).
 */
export function raiseOrder(
  variance: number,
  order: number,
  partialCorrelation: (coefficients: readonly number[], variance: number) => number,
): LevinsonResult {
  const result: LevinsonResult = { coefficients: [[]], variances: [variance], partialCorrelations: [] };
  for (let m = 0; m < order; m++) {
    const a = result.coefficients[m];
    const k = partialCorrelation(a, result.variances[m]);
    if (!(Math.abs(k) < 1 - 4 * Number.EPSILON)) break;
    // aᵢ ← aᵢ − k aₘ₊₁₋ᵢ,  σ² ← σ² (1 − k²)
    result.coefficients.push([...a.map((x, i) => x - k * a[m - 1 - i]), k]);
    result.variances.push(result.variances[m] * (1 - k) * (1 + k));
    result.partialCorrelations.push(k);
  }
  return result;
}

/** `levinson` without its checks: it stops short at the lag where the sequence is no longer positive definite. */
export function levinsonWhileDefinite(autocovariance: ArrayLike<number>, order: number): LevinsonResult {
  return raiseOrder(autocovariance[0], order, (a, variance) => {
    // k = (Cₘ₊₁ − Σ aᵢ Cₘ₊₁₋ᵢ) / σ²
    let unexplained = autocovariance[a.length + 1];
    for (let i = 0; i < a.length; i++) unexplained -= a[i] * autocovariance[a.length - i];
    return unexplained / variance;
  });
}

/** Refuses an order for which `autocovariance` has too few lags. */
function checkLags(autocovariance: ArrayLike<unknown>, order: number): void {
  checkWhole("The order", order, 0, 10_000);
  if (typeof autocovariance === "object" && autocovariance?.length > order) return;
  const given = typeof autocovariance === "object" ? autocovariance?.length : undefined;
  throw new KalmarError(
    "bad-option",
    `Order ${order} needs a list of ${order + 1} autocovariances, from lag 0; got ${given ?? quote(autocovariance)}.`,
  );
}

/** The error for autocovariances that no stationary process has up to `lag`. */
function indefinite(lag: number): KalmarError {
  const advice = lag > 0 ? `Use an order below ${lag}, or sample` : "Use sample";
  return new KalmarError(
    "singular",
    `The autocovariances are not positive definite at lag ${lag}. ${advice} autocovariances divided by n.`,
  );
}

/**
 * Levinson's recursion: the AR coefficients of every order up to `order`, in O(order²).
 *
 * @example
 * levinson([1, 0.5, 0.25], 2).partialCorrelations // [0.5, 0]
 */
export function levinson(autocovariance: ArrayLike<number>, order: number): LevinsonResult {
  checkLags(autocovariance, order);
  for (let lag = 0; lag <= order; lag++) {
    if (Number.isFinite(autocovariance[lag])) continue;
    const found = quote(autocovariance[lag]);
    throw new KalmarError("bad-option", `The autocovariance at lag ${lag} must be a finite number; got ${found}.`);
  }
  if (autocovariance[0] <= 0) throw indefinite(0);
  const result = levinsonWhileDefinite(autocovariance, order);
  if (result.variances.length <= order) throw indefinite(result.variances.length);
  return result;
}
