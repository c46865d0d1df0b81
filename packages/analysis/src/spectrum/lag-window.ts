import { laggedProducts } from "../correlation/lagged-products.ts";
import { fourierTransform } from "../fourier/transform.ts";
import type { Smoother } from "./frequency-window.ts";

/** Each window's weight at the share u of the way to its end. */
export const LAG_WINDOWS = {
  bartlett: (u: number): number => 1 - u,
  tukey: (u: number): number => (1 + Math.cos(Math.PI * u)) / 2,
  parzen: (u: number): number => (u <= 0.5 ? 1 - 6 * u * u * (1 - u) : 2 * (1 - u) ** 3),
};

/** Blackman and Tukey's estimate: the transform of the covariances, weighted down to nothing at ± `lags`. */
export function lagWindow(
  columns: readonly Float64Array[],
  size: number,
  shape: keyof typeof LAG_WINDOWS,
  lags: number,
): Smoother {
  const weights = Float64Array.from({ length: 2 * lags - 1 }, (_, i) =>
    LAG_WINDOWS[shape](Math.abs(i + 1 - lags) / lags),
  );
  return {
    bandwidth: Math.max(1 / columns[0].length, 1 / weights.reduce((total, w) => total + w * w, 0)),
    cross(channel, other, shift) {
      const first = shift + 1 - lags;
      const covariances = laggedProducts(columns[channel], columns[other], first, shift + lags - 1);
      // Lags that are `size` apart look the same at these frequencies.
      const folded = new Float64Array(size);
      for (let i = 0; i < weights.length; i++)
        folded[(((first + i) % size) + size) % size] += weights[i] * covariances[i];
      return fourierTransform(folded);
    },
  };
}
