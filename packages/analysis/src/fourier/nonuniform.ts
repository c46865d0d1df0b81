import { type Interleaved, powerOfTwoFrom, radixTransform } from "./transform.ts";

/** The frequencies first, first + step, …, in cycles per unit of time. */
export interface FrequencyGrid {
  readonly first: number;
  readonly step: number;
  readonly count: number;
}

/** Mesh points on each side of a time. On a mesh twice as fine as the modes, each gains nearly a digit. */
const REACH = 13;
/** The Gaussian is exp(−SHARPNESS · d²) at a distance of d mesh points, which balances its tail against its aliases. */
const SHARPNESS = (0.75 * Math.PI) / REACH;
const BELL = Float64Array.from({ length: 2 * REACH }, (_, i) => Math.exp(-SHARPNESS * (i + 1 - REACH) ** 2));
/** Long runs of frequencies go in blocks of this many, or of about as many as there are times, to stay in cache. */
const BLOCK = 1 << 13;

/** The frequencies of a grid. */
export function frequenciesOf({ first, step, count }: FrequencyGrid): Float64Array {
  const frequency = new Float64Array(count);
  for (let k = 0; k < count; k++) frequency[k] = first + k * step;
  return frequency;
}

/** Spreads the values, shifted down in frequency by `centre`, over a circular mesh whose period is 1 / step. */
function spread(
  time: ArrayLike<number>,
  values: ArrayLike<number>,
  centre: number,
  step: number,
  padded: Interleaved,
): Interleaved {
  const size = padded.length / 2 - 2 * REACH;
  padded.fill(0);
  for (let j = 0; j < time.length; j++) {
    const turns = centre * time[j];
    const angle = 2 * Math.PI * (turns - Math.round(turns));
    const position = (step * time[j] - Math.floor(step * time[j])) * size;
    const cell = Math.min(Math.floor(position), size - 1) | 0;
    const offset = position - cell;
    // exp(−s (m − offset)²) = exp(−s m²) · exp(2 s offset)ᵐ · exp(−s offset²), from m = 1 − REACH upwards.
    const ratio = Math.exp(2 * SHARPNESS * offset);
    let height = values[j] * Math.exp(SHARPNESS * offset * (2 - 2 * REACH - offset));
    const cos = Math.cos(angle);
    const sin = Math.sin(angle);
    for (let i = 0, at = 2 * (cell + 1); i < 2 * REACH; i++, at += 2) {
      const share = height * BELL[i];
      padded[at] += share * cos;
      padded[at + 1] -= share * sin;
      height *= ratio;
    }
  }
  for (let i = 0; i < 2 * REACH; i++) {
    padded[2 * size + i] += padded[i];
    padded[2 * REACH + i] += padded[2 * (size + REACH) + i];
  }
  return padded.subarray(2 * REACH, 2 * (size + REACH));
}

/**
 * Σⱼ values[j] exp(−2πi f time[j]) at each frequency f of a grid, for any times, to about 10⁻¹² of Σ |values|.
 * It takes O(n + m log m) for n times and m frequencies, by Greengard and Lee's Gaussian gridding.
 */
export function nonuniformTransform(
  time: ArrayLike<number>,
  values: ArrayLike<number>,
  { first, step, count }: FrequencyGrid,
): Interleaved {
  const modes = powerOfTwoFrom(Math.max(2 * REACH, Math.min(count, Math.max(BLOCK, 2 * time.length))));
  const size = 2 * modes;
  const transform = radixTransform(size);
  const padded = new Float64Array(2 * (size + 2 * REACH));
  const blurred = new Float64Array(2 * size);
  const sharpen = new Float64Array(modes / 2 + 1);
  for (let k = 0; k < sharpen.length; k++) {
    sharpen[k] = Math.sqrt(SHARPNESS / Math.PI) * Math.exp(((Math.PI * k) / size) ** 2 / SHARPNESS);
  }
  const out = new Float64Array(2 * count);
  for (let start = 0; start < count; start += modes) {
    const end = Math.min(count, start + modes);
    const middle = (start + end) >> 1;
    transform(spread(time, values, first + middle * step, step, padded), blurred);
    for (let k = start; k < end; k++) {
      const at = 2 * ((k - middle) & (size - 1));
      const factor = sharpen[Math.abs(k - middle)];
      out[2 * k] = blurred[at] * factor;
      out[2 * k + 1] = blurred[at + 1] * factor;
    }
  }
  return out;
}
