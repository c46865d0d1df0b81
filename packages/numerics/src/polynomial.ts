// Polynomials are their coefficients, constant term first.
import { type Complex, complex } from "./complex.ts";
import { filled } from "./matrix.ts";

/** The product of two polynomials. */
export function convolve(f: readonly number[], g: readonly number[]): number[] {
  const out = filled(f.length + g.length - 1);
  for (let i = 0; i < f.length; i++) {
    if (f[i] !== 0) for (let j = 0; j < g.length; j++) out[i + j] += f[i] * g[j];
  }
  return out;
}

/** f(z), by Horner's rule. */
export function evaluatePolynomial(f: readonly number[], z: Complex): Complex {
  let real = 0;
  let imaginary = 0;
  for (let i = f.length - 1; i >= 0; i--) {
    const next = real * z.real - imaginary * z.imaginary + f[i];
    imaginary = real * z.imaginary + imaginary * z.real;
    real = next;
  }
  return complex(real, imaginary);
}

/** The monic real polynomial with these roots, where a root off the real axis stands for its conjugate too. */
export function polynomialWithRoots(roots: readonly Complex[]): number[] {
  return roots.reduce<number[]>(
    (f, { real, imaginary }) => convolve(f, imaginary === 0 ? [-real, 1] : [real ** 2 + imaginary ** 2, -2 * real, 1]),
    [1],
  );
}
