import { normalQuantile, studentQuantile } from "@kalmar/numerics";
import { lagsFrom } from "../correlation/correlations.ts";
import { type Interleaved, inverseTransform } from "../fourier/transform.ts";
import { type Circle, densityLimits, oneSided, ordinates } from "./ordinates.ts";
import type { Bounded, PairSpectrum } from "./types.ts";

/** Two channels' smoothed two-sided spectra round the circle, and what is known of their precision. */
export interface PairEstimate {
  readonly output: Float64Array;
  readonly input: Float64Array;
  readonly cross: Interleaved;
  /** More than 2. */
  readonly df: number;
  /** In cycles a step. */
  readonly bandwidth: number;
  readonly shift: number;
}

function bounded(estimate: Float64Array, limit: (value: number, side: -1 | 1, i: number) => number): Bounded {
  return { estimate, lower: estimate.map((x, i) => limit(x, -1, i)), upper: estimate.map((x, i) => limit(x, 1, i)) };
}

/** The inverse transform of cross / input, whose variance is the mean of noise / input over the effective length. */
function impulseResponse(
  { output, input, cross, df, bandwidth, shift }: PairEstimate,
  coherency: Float64Array,
  z: number,
): PairSpectrum["impulseResponse"] {
  const size = input.length;
  const response = inverseTransform(cross.map((x, i) => (input[i >> 1] > 0 ? x / input[i >> 1] : 0)));
  let ratio = 0;
  for (let k = 0; k < size; k++) if (input[k] > 0) ratio += (output[k] * (1 - coherency[k])) / input[k] / size;
  const margin = z * Math.sqrt((2 * bandwidth * ratio) / (df - 2));
  const reach = Math.min((size - 1) >> 1, Math.ceil(0.5 / bandwidth - 1e-9));
  const lag = lagsFrom(shift - reach, shift + reach);
  const estimate = lag.map((k) => response[2 * (((k % size) + size) % size)]);
  return { lag, ...bounded(estimate, (x, side) => x + side * margin) };
}

/** All that two channels' spectra say of their relation. Each frequency is a complex regression on df − 2 degrees. */
export function pairSpectrum(
  circle: Circle,
  pair: PairEstimate,
  level: number,
): Omit<PairSpectrum, "channel" | "other"> {
  const { output, input, cross, df } = pair;
  const modulus = input.map((_, k) => Math.hypot(cross[2 * k], cross[2 * k + 1]));
  const shares = modulus.map((x, k) =>
    input[k] > 0 && output[k] > 0 ? Math.min(1, (x / input[k]) * (x / output[k])) : 0,
  );
  const coherency = ordinates(circle, (k) => shares[k]);
  const noise = (k: number): number => output[k] * (1 - shares[k]);
  const gain = ordinates(circle, (k) => (input[k] > 0 ? modulus[k] / input[k] : 0));

  const z = normalQuantile((1 + level) / 2);
  const t = studentQuantile((1 + level) / 2, df - 2);
  // The radius of the response's error, which bounds its modulus and its angle alike.
  const radius = ordinates(circle, (k) => (input[k] > 0 ? t * Math.sqrt(noise(k) / input[k] / (df - 2)) : Infinity));
  const spread = oneSided(circle, (k) => z * Math.sqrt((output[k] * input[k] + modulus[k] ** 2) / df));
  return {
    amplitude: bounded(
      oneSided(circle, (k) => modulus[k]),
      (x, side, i) => Math.max(0, x + side * spread[i]),
    ),
    // Fisher's transform of the coherency's root has a variance that does not depend on it.
    coherency: bounded(
      coherency,
      (x, side) => Math.max(0, Math.tanh(Math.atanh(Math.sqrt(x)) + (side * z) / Math.sqrt(df - 2))) ** 2,
    ),
    coherencyThreshold: 1 - (1 - level) ** (2 / (df - 2)),
    phase: bounded(
      ordinates(circle, (k) => Math.atan2(2 * k === circle.size ? 0 : cross[2 * k + 1], cross[2 * k])),
      (x, side, i) => x + side * (radius[i] < gain[i] ? Math.asin(radius[i] / gain[i]) : Math.PI),
    ),
    gain: bounded(gain, (x, side, i) => Math.max(0, x + side * radius[i])),
    noise: densityLimits(circle, oneSided(circle, noise), df, level, 2),
    impulseResponse: impulseResponse(pair, shares, z),
  };
}
