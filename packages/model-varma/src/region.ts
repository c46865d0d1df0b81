import type { ParameterBlock } from "@kalmar/core";
import { cholesky, multiply, transpose } from "@kalmar/numerics";
import { fromStationary, toStationary } from "./ansley-kohn.ts";
import { fromEntries, negated, toEntries, type VarmaShape } from "./matrices.ts";

/**
 * Keeps a VARMA stationary and invertible, with a positive definite covariance.
 *
 * It is one block because a coefficient has the units of one channel over another's, which only the covariance knows.
 * Row i of the covariance's Cholesky factor is exp(xᵢᵢ) (xᵢ₁, xᵢ₂, …, 1), so a change of units only shifts the xᵢᵢ.
 */
export function varmaRegion<Name extends string>(shape: VarmaShape, names: readonly Name[]): ParameterBlock<Name> {
  return {
    names,
    requirement: `stationary${shape.q > 0 ? " and invertible" : ""}, with a positive definite covariance`,
    searchOnly: shape.q > 0,
    constrain(free) {
      const { ar, ma, covariance } = fromEntries(shape, free);
      const root = covariance.map((row, i) => {
        const size = Math.exp(Math.max(-300, Math.min(300, row[i])));
        return row.map((x, j) => (j < i ? x * size : j === i ? size : 0));
      });
      return toEntries({
        ar: toStationary(ar, root),
        ma: negated(toStationary(ma, root)),
        covariance: multiply(root, transpose(root)),
      });
    },
    unconstrain(values) {
      const given = fromEntries(shape, values);
      const root = cholesky(given.covariance);
      if (!root) return undefined;
      const [ar, ma] = [fromStationary(given.ar, root), fromStationary(negated(given.ma), root)];
      const covariance = root.map((row, i) => row.map((x, j) => (j === i ? Math.log(x) : x / row[i])));
      return ar && ma && toEntries({ ar, ma, covariance });
    },
  };
}
