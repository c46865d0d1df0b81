import FFT from "fft.js";

/** Complex numbers side by side: entry k has its real part at 2k and its imaginary part at 2k + 1. */
export type Interleaved = Float64Array;

/** Plans up to this size are kept. A larger one holds too much memory to keep for a call that may never come. */
const LARGEST_KEPT = 1 << 18;
const plans = new Map<number, FFT>();

/** The smallest power of two that is at least `size`, and at least 2. */
export function powerOfTwoFrom(size: number): number {
  let power = 2;
  while (power < size) power *= 2;
  return power;
}

/** The forward transform of a size that is a power of two, as a function that may be called many times. */
export function radixTransform(size: number): (data: Interleaved, out?: Interleaved) => Interleaved {
  const plan = plans.get(size) ?? new FFT(size);
  if (size <= LARGEST_KEPT) plans.set(size, plan);
  return (data, out = new Float64Array(2 * size)) => {
    plan.transform(out, data);
    return out;
  };
}

/** Bluestein: jk = (j² + k² − (k − j)²) / 2 turns a transform of any length into a convolution with a chirp. */
function chirpTransform(data: Interleaved): Interleaved {
  const length = data.length / 2;
  const size = powerOfTwoFrom(2 * length - 1);
  const transform = radixTransform(size);
  const chirp = new Float64Array(2 * size);
  const work = new Float64Array(2 * size);
  // j² is carried modulo 2 · length, so that the angle stays exact however long the series is.
  for (let j = 0, square = 0; j < length; square = (square + 2 * j + 1) % (2 * length), j++) {
    const cos = Math.cos((Math.PI * square) / length);
    const sin = Math.sin((Math.PI * square) / length);
    const mirror = (size - j) % size;
    chirp[2 * j] = chirp[2 * mirror] = cos;
    chirp[2 * j + 1] = chirp[2 * mirror + 1] = sin;
    work[2 * j] = data[2 * j] * cos + data[2 * j + 1] * sin;
    work[2 * j + 1] = data[2 * j + 1] * cos - data[2 * j] * sin;
  }
  const a = transform(work);
  const b = transform(chirp, work);
  // The conjugate of the product, so that a forward transform inverts it.
  for (let i = 0; i < 2 * size; i += 2) {
    const real = a[i] * b[i] - a[i + 1] * b[i + 1];
    a[i + 1] = -(a[i] * b[i + 1] + a[i + 1] * b[i]);
    a[i] = real;
  }
  const folded = transform(a, work);
  const out = new Float64Array(2 * length);
  for (let i = 0; i < 2 * length; i += 2) {
    out[i] = (folded[i] * chirp[i] - folded[i + 1] * chirp[i + 1]) / size;
    out[i + 1] = -(folded[i] * chirp[i + 1] + folded[i + 1] * chirp[i]) / size;
  }
  return out;
}

/** Xₖ = Σⱼ xⱼ exp(−2πi jk / n) of complex data, in O(n log n) for any length n. */
function complexTransform(data: Interleaved): Interleaved {
  const length = data.length / 2;
  return length === powerOfTwoFrom(length) ? radixTransform(length)(data) : chirpTransform(data);
}

/** Real values as complex ones, followed by zeros up to `length`. */
function asComplex(values: ArrayLike<number>, length = values.length): Interleaved {
  const data = new Float64Array(2 * length);
  for (let j = 0; j < values.length; j++) data[2 * j] = values[j];
  return data;
}

/** Xₖ = Σⱼ xⱼ exp(−2πi jk / length) for k = 0 … length − 1, of real values followed by zeros up to `length`. */
export function fourierTransform(values: ArrayLike<number>, length = values.length): Interleaved {
  if (length % 2 === 1 || length < 4) return complexTransform(asComplex(values, length));
  // The even and odd values go through one transform of half the length, as its real and imaginary parts.
  const half = length / 2;
  const packed = new Float64Array(length);
  packed.set(values);
  const z = complexTransform(packed);
  const out = new Float64Array(2 * length);
  for (let k = 0; k < half; k++) {
    const mirror = k === 0 ? 0 : half - k;
    const evenReal = (z[2 * k] + z[2 * mirror]) / 2;
    const evenImaginary = (z[2 * k + 1] - z[2 * mirror + 1]) / 2;
    const oddReal = (z[2 * k + 1] + z[2 * mirror + 1]) / 2;
    const oddImaginary = (z[2 * mirror] - z[2 * k]) / 2;
    const cos = Math.cos((Math.PI * k) / half);
    const sin = Math.sin((Math.PI * k) / half);
    const real = oddReal * cos + oddImaginary * sin;
    const imaginary = oddImaginary * cos - oddReal * sin;
    out[2 * k] = evenReal + real;
    out[2 * k + 1] = evenImaginary + imaginary;
    out[length + 2 * k] = evenReal - real;
    out[length + 2 * k + 1] = evenImaginary - imaginary;
  }
  return out;
}

/** xⱼ = (1 / n) Σₖ Xₖ exp(2πi jk / n), the inverse of `complexTransform`. */
export function inverseTransform(data: Interleaved): Interleaved {
  const length = data.length / 2;
  const conjugate = data.slice();
  for (let i = 1; i < data.length; i += 2) conjugate[i] = -data[i];
  const out = complexTransform(conjugate);
  for (let i = 0; i < out.length; i += 2) {
    out[i] /= length;
    out[i + 1] /= -length;
  }
  return out;
}

/** Each entry of `a` times the conjugate of that of `b`. */
export function timesConjugate(a: Interleaved, b: Interleaved): Interleaved {
  const out = new Float64Array(a.length);
  for (let i = 0; i < a.length; i += 2) {
    out[i] = a[i] * b[i] + a[i + 1] * b[i + 1];
    out[i + 1] = a[i + 1] * b[i] - a[i] * b[i + 1];
  }
  return out;
}
