// Generalised least squares on the products of innovations that a filter has summed.
import { choleskyInverse, filled, type Rows, zeros } from "@kalmar/numerics";

/** The regression of side 0 on some other sides. */
export interface Regression {
  /** The sides, in the order of the rest. */
  readonly sides: readonly number[];
  /** The Cholesky factor of their products. */
  readonly lower: Rows;
  readonly coefficients: number[];
  /** The weighted sum of squared residuals. */
  readonly residual: number;
  /** The share of each side's square that the sides before it leave unexplained. */
  readonly shares: number[];
}

/** The least share that the products can resolve. A smaller one is raised to it. */
export const RESOLUTION = 1e-13;

/** The place of a product in `Totals.products`. */
export function placeOf(i: number, j: number): number {
  return i >= j ? (i * (i + 1)) / 2 + j : (j * (j + 1)) / 2 + i;
}

/** Solves the normal equations. */
export function regress(products: readonly number[], sides: readonly number[]): Regression {
  const count = sides.length;
  const lower = zeros(count);
  const coefficients = filled(count);
  const shares = filled(count);
  let residual = products[0];
  for (let i = 0; i < count; i++) {
    const row = lower[i];
    let along = products[placeOf(sides[i], 0)];
    for (let j = 0; j <= i; j++) {
      const whole = products[placeOf(sides[i], sides[j])];
      let rest = whole;
      for (let k = 0; k < j; k++) rest -= row[k] * lower[j][k];
      if (j < i) {
        row[j] = rest / lower[j][j];
        along -= row[j] * coefficients[j];
      } else {
        shares[i] = rest / whole || 0;
        row[i] = Math.sqrt(Math.max(rest, RESOLUTION * whole, 1e-300));
      }
    }
    coefficients[i] = along / row[i];
    residual -= coefficients[i] ** 2;
  }
  for (let i = count - 1; i >= 0; i--) {
    for (let k = i + 1; k < count; k++) coefficients[i] -= lower[k][i] * coefficients[k];
    coefficients[i] /= lower[i][i];
  }
  // Nearly dependent sides get huge coefficients that cancel. Adding their rounding keeps a search from gaining by it.
  let size = 0;
  for (let i = 0; i < count; i++) size += Math.abs(coefficients[i]) * Math.sqrt(products[placeOf(sides[i], sides[i])]);
  residual += 16 * Number.EPSILON * Math.max(size * size - 1e3 * products[0], 0);
  return { sides, lower, coefficients, residual: Math.max(residual, RESOLUTION * products[0]), shares };
}

/** The part of the factor that belongs to the sides from `from` up to `to`, given those before them. */
export function factorBlock({ lower }: Regression, from: number, to = lower.length): Rows {
  return lower.slice(from, to).map((row) => row.slice(from, to));
}

/** The derivative by each product of residual / scale plus the log determinant over the first `integrated` sides. */
export function productWeights(regression: Regression, scale: number, integrated: number): number[] {
  const sides = [0, ...regression.sides];
  const mix = [1, ...regression.coefficients.map((x) => -x)];
  const inverse = choleskyInverse(factorBlock(regression, 0, integrated));
  const weights = filled(placeOf(sides.length, 0));
  sides.forEach((first, i) => {
    sides.forEach((second, j) => {
      weights[placeOf(first, second)] += (mix[i] * mix[j]) / scale + (inverse[i - 1]?.[j - 1] ?? 0);
    });
  });
  return weights;
}
