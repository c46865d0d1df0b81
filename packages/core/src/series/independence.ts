import { cholesky, choleskySolve, dot, indices, submatrix } from "@kalmar/numerics";
import { quote } from "../checks.ts";
import { KalmarError } from "../error.ts";

/** Names the first channel that is a constant plus a linear combination of those before it. */
export function checkIndependent(columns: readonly Float64Array[], channels: readonly string[]): void {
  const spread = columns.map((column) => {
    const mean = column.reduce((total, x) => total + x, 0) / column.length;
    return column.map((x) => x - mean);
  });
  const products = spread.map((a) => spread.map((b) => dot(a, b)));
  for (let c = 1; c < channels.length; c++) {
    const factor = cholesky(submatrix(products, indices(c)));
    if (!factor) return;
    const weights = choleskySolve(factor, products[c]);
    if (products[c][c] - dot(weights, products[c]) > 1e-12 * products[c][c]) continue;
    const others = channels.filter((_, j) => j < c && weights[j] ** 2 * products[j][j] > 1e-12 * products[c][c]);
    if (others.length === 0) continue;
    throw new KalmarError(
      "collinear",
      `Column ${quote(channels[c])} is a linear combination of ${others.map(quote).join(", ")}; leave one of them out.`,
    );
  }
}
