import { checkWhole, KalmarError } from "@kalmar/core";
import { directProducts, laggedProducts, transformedProducts } from "../correlation/lagged-products.ts";
import { fourierTransform, type Interleaved, timesConjugate } from "../fourier/transform.ts";

/** A way to estimate the spectra of some tapered columns, at the frequencies k / size cycles a step for k < size. */
export interface Smoother {
  /** The equivalent bandwidth, in cycles a step. */
  readonly bandwidth: number;
  /** The two-sided cross-spectrum, smoothed with `channel` moved `shift` steps earlier, and then moved back. */
  cross(channel: number, other: number, shift: number): Interleaved;
}

function checkFits(what: string, width: number, size: number): void {
  if (width <= size) return;
  throw new KalmarError(
    "bad-option",
    `${what} spans ${width} frequencies, but the series has only ${size}; narrow it.`,
  );
}

/** Modified Daniell kernels, which are flat with half weights at the ends, applied one after another. */
export function daniellKernel(spans: ArrayLike<number>, size: number): Float64Array {
  let kernel: Float64Array = Float64Array.of(1);
  for (const span of Array.from(spans)) {
    if (checkWhole("A span of daniell", span, 3) % 2 === 0) {
      throw new KalmarError("bad-option", `A span of daniell must be odd, so that it has a middle; got ${span}.`);
    }
    checkFits("daniell", kernel.length + span - 1, size);
    const flat = new Float64Array(span).fill(1 / (span - 1));
    flat[0] = flat[span - 1] = 0.5 / (span - 1);
    kernel = laggedProducts(kernel, flat, 1 - span, kernel.length - 1);
  }
  return kernel;
}

/** The trapezium whose equivalent width, (∫ W)² / ∫ W², is `width` ordinates. Each ordinate gets its area. */
export function trapeziumKernel(width: number, flatness: number, size: number): Float64Array {
  const half = (2 * width * (1 + 2 * flatness)) / (3 * (1 + flatness) ** 2);
  const reach = Math.max(0, Math.ceil(half - 0.5 - 1e-9));
  checkFits("bandwidth", 2 * reach + 1, size);
  const areaTo = (x: number): number => {
    const u = Math.min(1, Math.abs(x) / half);
    return (Math.sign(x) * (u <= flatness ? u : u - (u - flatness) ** 2 / (2 * (1 - flatness)))) / (1 + flatness);
  };
  return Float64Array.from({ length: 2 * reach + 1 }, (_, i) => areaTo(i - reach + 0.5) - areaTo(i - reach - 0.5));
}

/** Multiplies entry k by exp(2πi k shift / size), in place. */
function rotate(data: Interleaved, shift: number): void {
  const size = data.length / 2;
  for (let k = 0; k < size && shift !== 0; k++) {
    const angle = (2 * Math.PI * ((k * shift) % size)) / size;
    const [cos, sin, real] = [Math.cos(angle), Math.sin(angle), data[2 * k]];
    data[2 * k] = real * cos - data[2 * k + 1] * sin;
    data[2 * k + 1] = real * sin + data[2 * k + 1] * cos;
  }
}

/** Averages the real (0) or imaginary (1) parts round the circle of frequencies, in place. */
function average(data: Interleaved, part: number, kernel: Float64Array): void {
  const size = data.length / 2;
  const reach = (kernel.length - 1) / 2;
  const wrapped = new Float64Array(size + 2 * reach);
  for (let i = 0; i < wrapped.length; i++) wrapped[i] = data[2 * ((i - reach + size) % size) + part];
  // Sums by transform lose what is below 10⁻¹⁶ of the highest peak, so they are kept for when direct ones would crawl.
  const sums = (size * kernel.length > 2e9 ? transformedProducts : directProducts)(wrapped, kernel, 0, size - 1);
  for (let k = 0; k < size; k++) data[2 * k + part] = sums[k];
}

/** Smooths the periodograms of some columns by a symmetric kernel over neighbouring frequencies. */
export function frequencyWindow(columns: readonly Float64Array[], size: number, kernel: Float64Array): Smoother {
  const transforms = columns.map((column) => fourierTransform(column, size));
  return {
    bandwidth: Math.max(1 / columns[0].length, 1 / (size * kernel.reduce((total, w) => total + w * w, 0))),
    cross(channel, other, shift) {
      const raw = timesConjugate(transforms[channel], transforms[other]);
      if (kernel.length === 1) return raw;
      rotate(raw, shift);
      // Taking out the mean empties frequency 0, which would drag its neighbours down: they stand in for it.
      raw[0] = raw[2];
      raw[1] = 0;
      average(raw, 0, kernel);
      if (channel !== other) average(raw, 1, kernel);
      rotate(raw, -shift);
      return raw;
    },
  };
}
