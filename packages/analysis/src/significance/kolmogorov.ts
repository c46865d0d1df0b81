import { indices, logGamma } from "@kalmar/numerics";

/** Up to this many values the law is computed exactly. Beyond it the corrected limit is within 0.0003. */
const EXACT_UP_TO = 100;

/** P(D < d) by Durbin's matrix, as Marsaglia, Tsang and Wang set it out: n! / nⁿ times the middle entry of Hⁿ. */
function exactProbability(d: number, n: number): number {
  const k = Math.floor(n * d) + 1;
  const [size, h] = [2 * k - 1, k - n * d];
  const inverseFactorial = indices(size + 1).map((i) => Math.exp(-logGamma(i + 1)));
  const H = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < Math.min(size, i + 2); j++) {
      const edges = +(j === 0) + +(i === size - 1);
      const cut = edges === 0 ? 0 : edges * h ** (i - j + 1) - (edges === 2 ? Math.max(0, 2 * h - 1) ** size : 0);
      H[i * size + j] = (1 - cut) * inverseFactorial[i - j + 1];
    }
  }
  let [column, next] = [new Float64Array(size).fill(1, k - 1, k), new Float64Array(size)];
  for (let power = 1; power <= n; power++) {
    for (let i = 0; i < size; i++) {
      let total = 0;
      for (let j = 0, end = Math.min(size, i + 2); j < end; j++) total += H[i * size + j] * column[j];
      next[i] = (total * power) / n;
    }
    [column, next] = [next, column];
  }
  return column[k - 1];
}

/** Kolmogorov's limiting P(√n D > x). */
function limitingTail(x: number): number {
  if (x < 0.1) return 1;
  let total = 0;
  for (let j = 50; j >= 1; j--) total = 2 * Math.exp(-2 * (j * x) ** 2) - total;
  return Math.min(1, total);
}

/** P(D ≥ d) for the largest distance D between the distribution of n uniform values and their law. */
export function kolmogorovTail(d: number, n: number): number {
  if (d <= 0.5 / n) return 1;
  if (d >= 1) return 0;
  const x = d * Math.sqrt(n);
  // 1 − P(D < d) has no digits left far out in the tail.
  if (n <= EXACT_UP_TO && x < 3) return Math.max(0, 1 - exactProbability(d, n));
  // Vrbik's correction for a finite n.
  return limitingTail(x + 1 / (6 * Math.sqrt(n)) + (x - 1) / (4 * n));
}
