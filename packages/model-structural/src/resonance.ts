/** A damped oscillation that a series seems to hold. */
export interface Resonance {
  /** In cycles per unit of time. */
  readonly frequency: number;
  readonly damping: number;
  /** Larger is more evident. It is about standard normal for white noise of unit variance. */
  readonly score: number;
}

/** Rows times frequencies tried at one damping. */
const BUDGET = 1_500_000;

/**
 * The score test of white noise against a cycle, Σ yᵢ yⱼ exp(−a d) cos(ω d) over all pairs of rows a time d apart,
 * at ω = 0, a, 2a, … It is the periodogram smoothed by the cycle's own spectrum, in one pass for each ω at any times.
 */
function scores(time: Float64Array, values: Float64Array, damping: number, count: number): Float64Array {
  const gaps = time.subarray(1).map((t, k) => damping * (t - time[k]));
  const [turnReal, turnImaginary] = [gaps.map(Math.cos), gaps.map(Math.sin)];
  // exp((−a + iω) gap), which each next ω turns a little further.
  const real = gaps.map((gap) => Math.exp(-gap));
  const imaginary = new Float64Array(gaps.length);
  let [reach, pairs] = [0, 0];
  for (const decay of real) {
    reach = (reach + 1) * decay * decay;
    pairs += reach;
  }
  const spread = Math.sqrt(pairs / 2);
  return new Float64Array(count).map(() => {
    let x = 0;
    let y = 0;
    let total = 0;
    for (let k = 0; k < gaps.length; k++) {
      const c = real[k];
      const s = imaginary[k];
      const pushed = x + values[k];
      x = pushed * c - y * s;
      y = pushed * s + y * c;
      total += x * values[k + 1];
      real[k] = c * turnReal[k] - s * turnImaginary[k];
      imaginary[k] = c * turnImaginary[k] + s * turnReal[k];
    }
    return total / spread;
  });
}

/**
 * The most evident oscillations up to the frequency `highest`, best first and well apart.
 * `values` must have a mean of zero. A long series is searched for sharp peaks at low frequencies only:
 * the others show at a heavier damping too.
 */
export function findResonances(time: Float64Array, values: Float64Array, highest: number, most: number): Resonance[] {
  const span = time[time.length - 1] - time[0];
  if (!(span > 0)) return [];
  const peaks: Resonance[] = [];
  for (let damping = highest / 3; damping * span > 0.5; damping /= 4) {
    const spacing = damping / (2 * Math.PI);
    const count = Math.min(Math.floor(highest / spacing), Math.max(20, Math.floor(BUDGET / time.length)));
    const found = scores(time, values, damping, count + 2);
    for (let j = 1; j <= count; j++) {
      if (found[j] > found[j - 1] && found[j] >= found[j + 1]) {
        peaks.push({ frequency: j * spacing, damping, score: found[j] });
      }
    }
  }
  const kept: Resonance[] = [];
  for (const peak of peaks.sort((a, b) => b.score - a.score)) {
    const isNear = (other: Resonance): boolean =>
      2 * Math.PI * Math.abs(other.frequency - peak.frequency) < 1.5 * Math.max(other.damping, peak.damping);
    if (kept.length < most && !kept.some(isNear)) kept.push(peak);
  }
  return kept;
}
