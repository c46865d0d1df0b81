import { modulus } from "./complex.ts";
import { eigensystem } from "./eigen.ts";
import { identity, type ReadonlyRows } from "./matrix.ts";

/** The largest modulus among the inverse roots of det(I − Σ Aᵢ zⁱ), which are its companion matrix's eigenvalues. */
export function largestInverseRoot(lags: readonly ReadonlyRows[]): number {
  const channels = lags[0]?.length ?? 0;
  const top = (lags[0] ?? []).map((_, i) => lags.flatMap((matrix) => matrix[i]));
  const companion = [...top, ...identity(channels * lags.length).slice(0, -channels)];
  return Math.max(0, ...eigensystem(companion).values.map(modulus));
}
