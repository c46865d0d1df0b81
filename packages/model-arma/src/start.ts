import { type Context, type Series, sampling, type Values } from "@kalmar/core";
import { cholesky, choleskySolve, dot, filled, indices, laggedDot, type Rows } from "@kalmar/numerics";
import { type ArimaName, degreeOf, type Factor, type Orders } from "./orders.ts";
import { rootsWithin, shrinkRoots } from "./region.ts";

/** Start values gain nothing from more points than this. */
const MOST_POINTS = 20_000;

/** The differenced series on its grid, less its mean, with 0 where it is unknown; and the share that is known. */
function centredDifferences(series: Series, { step }: Context, delta: readonly number[]): [Float64Array, number] {
  const { time, values } = series;
  const y = new Float64Array(Math.min(sampling(series).grid?.points ?? time.length, MOST_POINTS)).fill(Number.NaN);
  for (let k = 0, point = 0; k < time.length && point < y.length; k++) {
    y[point] = values[k * series.channels.length];
    point += Math.round((time[k + 1] - time[k]) / step);
  }
  const w = new Float64Array(Math.max(y.length - delta.length + 1, 0));
  for (let j = 0; j < delta.length; j++) {
    if (delta[j] !== 0) for (let t = 0; t < w.length; t++) w[t] += delta[j] * y[t + delta.length - 1 - j];
  }
  let total = 0;
  let known = 0;
  for (let t = 0; t < w.length; t++) {
    if (Number.isNaN(w[t])) continue;
    total += w[t];
    known++;
  }
  const mean = delta.length > 1 ? 0 : total / known;
  for (let t = 0; t < w.length; t++) w[t] = Number.isNaN(w[t]) ? 0 : w[t] - mean;
  return [w, known];
}

/** Σ w[t] w[t + lag · spacing] for each lag up to `lags`. */
function laggedProducts(w: Float64Array, lags: number, spacing: number): number[] {
  const products = filled(lags + 1);
  for (let lag = 0; lag <= lags; lag++) products[lag] = laggedDot(w, w, lag * spacing);
  return products;
}

/** cov(y[t + j], ε[t]) for j = 0, 1, …, where ε are innovations of unit variance: the innovations algorithm. */
function shockCovariances(gamma: readonly number[]): number[] | undefined {
  const lags = indices(gamma.length);
  return cholesky(lags.map((i) => lags.map((j) => gamma[Math.abs(i - j)])))
    ?.at(-1)
    ?.reverse();
}

/** Hannan and Rissanen's regression of y on its own past and past innovations, from moments alone. */
function regressOnPast(gamma: readonly number[], shock: readonly number[], ar: Factor, ma: Factor): number[] {
  const cross = (i: number, j: number): number => (j >= i ? shock[j - i] : 0);
  const moments: Rows = [
    ...ar.lags.map((i) => [...ar.lags.map((j) => gamma[Math.abs(i - j)]), ...ma.lags.map((j) => cross(i, j))]),
    ...ma.lags.map((j) => [...ar.lags.map((i) => cross(i, j)), ...ma.lags.map((i) => +(i === j))]),
  ];
  // Past values and past innovations of white noise are the same regressors; a little ridge splits them evenly.
  if (ma.lags.length > 0) for (let i = 0; i < moments.length; i++) moments[i][i] *= 1.002;
  const factor = cholesky(moments);
  if (!factor) return filled(moments.length);
  const solved = choleskySolve(factor, [...ar.lags.map((i) => gamma[i]), ...ma.lags.map((j) => shock[j])]);
  return solved.map((x, i) => (i < ar.lags.length ? x : x / shock[0]));
}

/** Values inside a factor's region, and off zero, which is a saddle point when gaps hide the first lag. */
function admissible(factor: Factor, values: readonly number[]): number[] {
  const radius = (factor.sign < 0 ? 0.999 : 0.95) ** (1 / factor.lags.length);
  let inside = values.map((value) => value || 0.1 / values.length);
  while (!rootsWithin(factor, inside, radius)) inside = shrinkRoots(factor, inside, radius);
  return inside;
}

/** Starts for one pair of factors, and the share of the variance that they leave unexplained. */
function pairStarts(w: Float64Array, ar: Factor, ma: Factor): [Values[], number] {
  const [p, q] = [degreeOf(ar), degreeOf(ma)];
  if (p + q === 0) return [[{}], 1];
  const depth = Math.min(Math.ceil(Math.sqrt(w.length / ar.spacing)), 3 * (p + q) + 2);
  const products = laggedProducts(w, q === 0 ? p : Math.max(p + q, depth), ar.spacing);
  const gamma = products.map((product, lag) => (lag === 0 ? 1 : product / products[0] || 0));
  const shock = shockCovariances(gamma) ?? [1, ...filled(gamma.length)];
  const none = { ...ma, lags: [] };
  const sets = [regressOnPast(gamma, shock, ar, ma)];
  if (p > 0 && q > 0) {
    sets.push([...regressOnPast(gamma, shock, ar, none), ...filled(ma.lags.length)]);
    sets.push([...filled(ar.lags.length), ...regressOnPast(gamma, shock, none, ma)]);
  }
  const names = [...ar.names, ...ma.names];
  const starts = sets.map((set) => {
    const values = [...admissible(ar, set.slice(0, ar.lags.length)), ...admissible(ma, set.slice(ar.lags.length))];
    return Object.fromEntries(names.map((name, i) => [name, values[i]]));
  });
  return [starts, shock[0] ** 2];
}

/**
 * Start values from the autocovariances of the differenced series: the plain factors from neighbouring lags, and the
 * seasonal ones from multiples of the period. A mixed model also starts from each of its halves.
 */
export function arimaStarts(orders: Orders, series: Series, context: Context): Partial<Values<ArimaName>>[] {
  const [w, known] = centredDifferences(series, context, orders.differencing);
  const [plain, plainShare] = pairStarts(w, orders.ar, orders.ma);
  const [seasonal, seasonalShare] = pairStarts(w, orders.sar, orders.sma);
  const sigma2 = (dot(w, w) / known) * plainShare * seasonalShare;
  const scale = sigma2 > 0 && sigma2 < Infinity ? { sigma2 } : {};
  return [
    ...plain.map((values) => ({ ...values, ...seasonal[0], ...scale })),
    ...seasonal.slice(1).map((values) => ({ ...plain[0], ...values, ...scale })),
  ];
}
