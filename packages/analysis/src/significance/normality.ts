import { chiSquaredTail, normalQuantile } from "@kalmar/numerics";
import type { ChiSquaredTest } from "./portmanteau.ts";

/** Jarque and Bera's test that values are normal, whose skewness is 0 and kurtosis 3. */
export interface JarqueBera extends ChiSquaredTest {
  readonly skewness: number;
  readonly kurtosis: number;
}

/** Sorted values against the normal quantiles of their ranks. */
export interface QuantilePoints {
  readonly theoretical: Float64Array;
  readonly sample: Float64Array;
}

/** n (S² / 6 + (K − 3)² / 24) of complete, standardised values. */
export function jarqueBera(x: Float64Array): JarqueBera {
  const skewness = x.reduce((total, value) => total + value * value * value, 0) / x.length;
  const kurtosis = x.reduce((total, value) => total + (value * value) ** 2, 0) / x.length;
  const statistic = x.length * (skewness ** 2 / 6 + (kurtosis - 3) ** 2 / 24);
  return { statistic, df: 2, pValue: chiSquaredTail(statistic, 2), skewness, kurtosis };
}

/** The points of a normal QQ plot of complete values, at R's plotting positions. */
export function quantilePoints(values: Float64Array): QuantilePoints {
  const n = values.length;
  const offset = n <= 10 ? 3 / 8 : 1 / 2;
  return {
    theoretical: values.map((_, i) => normalQuantile((i + 1 - offset) / (n + 1 - 2 * offset))),
    sample: values.slice().sort(),
  };
}
