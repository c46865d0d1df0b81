import { checkModel, type Fit, KalmarError } from "@kalmar/core";
import { applyMatrix, cholesky, choleskyInverse, submatrix, transpose } from "@kalmar/numerics";

/** The result of `orderStatistics`. Entry d − 1 of each list belongs to the order d. */
export interface OrderStatistics {
  readonly order: number[];
  /** About standard normal beyond the true order. */
  readonly t: number[];
  /** 2d − Σ t² up to the order d: the AIC of that order, less that of order 0. */
  readonly aic: number[];
  /** The order with the least `aic`. */
  readonly best: number;
}

/**
 * Belcher's t-statistics, which judge every lower order from one large `czar` fit: t = Lᵀφ, where L Lᵀ is the inverse
 * of φ's covariance. For those of R's cts, fit with `information: "gauss-newton"`.
 *
 * @example
 * orderStatistics(fit(czar(14, { scale: 0.2 }), { time, values }, { information: "gauss-newton" })).best
 */
export function orderStatistics(fit: Fit): OrderStatistics {
  checkModel(fit?.model);
  const parts = fit.model.parts.filter(({ definition }) => definition.family?.czar);
  if (parts.length !== 1 || !fit.covariance) {
    throw new KalmarError("unsupported", `The t-statistics need a fit with one czar part; got ${fit.model.formula}.`);
  }
  const names = parts[0].names.slice(0, -1);
  const places = names.map((name) => fit.covariance.names.indexOf(name));
  const factor = places.includes(-1) ? undefined : cholesky(submatrix(fit.covariance.matrix, places));
  const lower = factor && cholesky(choleskyInverse(factor));
  if (!lower) {
    throw new KalmarError(
      "singular",
      "The t-statistics need a standard error for every phi. Fix none of them, and use Gauss-Newton information or a lower order.",
    );
  }
  const t = applyMatrix(
    transpose(lower),
    names.map((name) => fit.parameters[name]),
  );
  let total = 0;
  const aic = t.map((statistic) => (total += 2 - statistic ** 2));
  return { order: t.map((_, d) => d + 1), t, aic, best: aic.indexOf(Math.min(...aic)) + 1 };
}
