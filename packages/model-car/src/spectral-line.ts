// The autoregression behind a czar lives on the frequency θ = 2 atan(ω / κ), where it is like any discrete one.
import { dot, fromPartialCorrelations } from "@kalmar/numerics";

/** At the lag after `partials`: the correlation that they alone imply, and the share of variance that they leave. */
function extension(partials: readonly number[], correlations: readonly number[]): [number, number] {
  const implied = dot(fromPartialCorrelations(partials), correlations.toReversed());
  return [implied, partials.reduce((left, r) => left * (1 - r * r), 1)];
}

/**
 * The partial autocorrelations, up to `order`, of an autoregression to which a sinusoid at the angle θ is added that has
 * `share` of its variance. Multiplying φ by a resonant factor would tilt the whole spectrum; this only raises a peak.
 */
export function withSpectralLine(partials: readonly number[], order: number, angle: number, share: number): number[] {
  const before: number[] = [];
  const after: number[] = [];
  const grown: number[] = [];
  const padded = Array.from({ length: order }, (_, k) => partials[k] ?? 0);
  for (let k = 0; k < order; k++) {
    const [implied, left] = extension(padded.slice(0, k), before);
    before.push(implied + padded[k] * left);
    const [expected, unexplained] = extension(grown, after);
    after.push((before[k] + share * Math.cos((k + 1) * angle)) / (1 + share));
    grown.push((after[k] - expected) / unexplained);
  }
  return grown;
}
