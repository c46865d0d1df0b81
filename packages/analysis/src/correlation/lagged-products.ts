import { laggedDot } from "@kalmar/numerics";
import { fourierTransform, inverseTransform, powerOfTwoFrom, timesConjugate } from "../fourier/transform.ts";

/** Σₜ x[t + k] y[t] for k = first … last, one sum at a time. */
export function directProducts(x: Float64Array, y: Float64Array, first: number, last: number): Float64Array {
  const out = new Float64Array(last - first + 1);
  for (let k = first; k <= last; k++) out[k - first] = laggedDot(x, y, k);
  return out;
}

/** The same sums all at once, by transforms padded so far that no lag wraps round. */
export function transformedProducts(x: Float64Array, y: Float64Array, first: number, last: number): Float64Array {
  const size = powerOfTwoFrom(Math.max(x.length, y.length, x.length - first, y.length + last));
  const ofX = fourierTransform(x, size);
  const circular = inverseTransform(timesConjugate(ofX, x === y ? ofX : fourierTransform(y, size)));
  return Float64Array.from({ length: last - first + 1 }, (_, i) => circular[2 * ((first + i) & (size - 1))]);
}

/** Σₜ x[t + k] y[t] of complete values for k = first … last, by whichever way is quicker. */
export function laggedProducts(x: Float64Array, y: Float64Array, first: number, last: number): Float64Array {
  const many = last - first > 16 * Math.log2(x.length + 1);
  return (many ? transformedProducts : directProducts)(x, y, first, last);
}

/** Sums of lagged products over the pairs that have both values, and the number of those pairs. */
export interface PairedProducts {
  readonly sums: Float64Array;
  readonly pairs: Float64Array;
}

/** `laggedProducts` of two columns of one length, which may have missing values. */
export function pairedProducts(x: Float64Array, y: Float64Array, first: number, last: number): PairedProducts {
  if (!x.some(Number.isNaN) && !y.some(Number.isNaN)) {
    const sums = laggedProducts(x, y, first, last);
    return { sums, pairs: sums.map((_, i) => Math.max(0, x.length - Math.abs(first + i))) };
  }
  const productsOf = (entry: (value: number) => number): Float64Array => {
    const mapped = x.map(entry);
    return laggedProducts(mapped, x === y ? mapped : y.map(entry), first, last);
  };
  return {
    sums: productsOf((value) => (Number.isNaN(value) ? 0 : value)),
    pairs: productsOf((value) => (Number.isNaN(value) ? 0 : 1)).map((count) => Math.abs(Math.round(count))),
  };
}
