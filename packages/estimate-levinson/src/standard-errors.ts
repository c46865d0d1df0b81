import type { Autoregression, Estimate, Values } from "@kalmar/core";
import {
  addMatrices,
  blockDiagonal,
  congruence,
  identity,
  indices,
  invert,
  type Rows,
  scaleMatrix,
  submatrix,
} from "@kalmar/numerics";
import type { Solution } from "./method.ts";

/** For each entry of `coefficients.flat(2)`: its equation, and its regressor among the lagged values, latest first. */
export function coefficientPlaces(order: number, channels: number): { row: number; regressor: number }[] {
  return indices(order * channels * channels).map((place) => ({
    row: Math.floor(place / channels) % channels,
    regressor: Math.floor(place / channels ** 2) * channels + (place % channels),
  }));
}

/** The row and column of each entry in a lower triangle. */
function lowerTriangle(size: number): [number, number][] {
  return indices(size).flatMap((i) => indices(i + 1).map((j): [number, number] => [i, j]));
}

/** A model's parameters at the given entries: the coefficients, then the lower triangle of the covariance. */
function parametersAt(hook: Autoregression, entries: readonly number[], k: number): Values {
  const matrix = (entry: (i: number, j: number) => number): Rows =>
    indices(k).map((i) => indices(k).map((j) => entries[entry(i, j)]));
  const below = (i: number, j: number): number => (i >= j ? hook.order * k * k + (i * (i + 1)) / 2 + j : below(j, i));
  return hook.parameters(
    indices(hook.order).map((lag) => matrix((i, j) => (lag * k + i) * k + j)),
    matrix(below),
  );
}

/**
 * The place among the entries of each parameter that simply is one of them, as all the built-in models' are.
 * The hook is shown a valid model whose entries all differ, and these parameters come back unchanged.
 */
export function plainParameters(hook: Autoregression, channels: number): Map<string, number> {
  const count = hook.order * channels * channels;
  const small = (place: number): number => 1 / (Math.PI * (count + channels) + place);
  const marks = [
    ...indices(count).map(small),
    ...lowerTriangle(channels).map(([i, j], n) => +(i === j) + small(count + n)),
  ];
  const places = new Map(marks.map((mark, place) => [mark, place]));
  const plain = new Map<string, number>();
  for (const [name, value] of Object.entries(parametersAt(hook, marks, channels))) {
    const place = places.get(value);
    if (place !== undefined) plain.set(name, place);
  }
  return plain;
}

/** The covariance of the named parameters, given that of the entries. */
function carried(hook: Autoregression, solution: Solution, names: readonly string[], ofEntries: Rows): Rows {
  const k = solution.covariance.length;
  const plain = plainParameters(hook, k);
  const places = names.flatMap((name) => plain.get(name) ?? []);
  if (places.length === names.length) return submatrix(ofEntries, places);
  // The delta method, with each step a small part of its entry's standard error.
  const entries = [...solution.coefficients.flat(2), ...lowerTriangle(k).map(([i, j]) => solution.covariance[i][j])];
  const slopes = entries.map((entry, place) => {
    const step = 1e-4 * Math.sqrt(ofEntries[place][place]);
    const [above, below] = [step, -step].map((by) => parametersAt(hook, entries.with(place, entry + by), k));
    return names.map((name) => (step > 0 ? (above[name] - below[name]) / (2 * step) : 0));
  });
  return congruence(
    names.map((_, n) => slopes.map((slope) => slope[n])),
    ofEntries,
  );
}

/**
 * The large-sample covariance of a stationary estimate: of the model's parameters `names`, then of the sample means
 * of `complete` rows, whose names by channel are `means`. The coefficients, Σ and the means are uncorrelated.
 */
export function estimateCovariance(
  hook: Autoregression,
  solution: Solution,
  names: readonly string[],
  means: ReadonlyMap<number, string>,
  complete: number,
): Estimate["covariance"] {
  const { coefficients, covariance: S, rows } = solution;
  const triangle = lowerTriangle(S.length);
  // cov(Σᵢⱼ, Σₖₗ) = (Σᵢₖ Σⱼₗ + Σᵢₗ Σⱼₖ) / n
  const ofCovariance = triangle.map(([i, j]) =>
    triangle.map(([k, l]) => (S[i][k] * S[j][l] + S[i][l] * S[j][k]) / rows),
  );
  const ofParameters = carried(hook, solution, names, blockDiagonal([solution.coefficientCovariance(), ofCovariance]));
  // cov(mean) = A(1)⁻¹ Σ A(1)⁻ᵀ / n
  const gain = invert(coefficients.reduce((total, matrix) => addMatrices(total, matrix, -1), identity(S.length)));
  if (!gain) return { names, matrix: ofParameters };
  const ofMeans = submatrix(scaleMatrix(congruence(gain, S), 1 / complete), [...means.keys()]);
  return { names: [...names, ...means.values()], matrix: blockDiagonal([ofParameters, ofMeans]) };
}
