/** A complex number. */
export interface Complex {
  readonly real: number;
  readonly imaginary: number;
}

/** real + i · imaginary. */
export function complex(real: number, imaginary = 0): Complex {
  return { real, imaginary };
}

/** a + b. */
export function plus(a: Complex, b: Complex): Complex {
  return complex(a.real + b.real, a.imaginary + b.imaginary);
}

/** a − b. */
export function minus(a: Complex, b: Complex): Complex {
  return complex(a.real - b.real, a.imaginary - b.imaginary);
}

/** a b. */
export function times(a: Complex, b: Complex): Complex {
  return complex(a.real * b.real - a.imaginary * b.imaginary, a.real * b.imaginary + a.imaginary * b.real);
}

/** a / b, by Smith's method, which does not overflow where the quotient exists. */
export function over(a: Complex, b: Complex): Complex {
  if (Math.abs(b.real) >= Math.abs(b.imaginary)) {
    const ratio = b.imaginary / b.real;
    const size = b.real + b.imaginary * ratio;
    return complex((a.real + a.imaginary * ratio) / size, (a.imaginary - a.real * ratio) / size);
  }
  const ratio = b.real / b.imaginary;
  const size = b.real * ratio + b.imaginary;
  return complex((a.real * ratio + a.imaginary) / size, (a.imaginary * ratio - a.real) / size);
}

/** The complex conjugate. */
export function conjugate(a: Complex): Complex {
  return complex(a.real, -a.imaginary);
}

/** |a|. */
export function modulus(a: Complex): number {
  const square = a.real * a.real + a.imaginary * a.imaginary;
  return square > 1e-290 && square < 1e290 ? Math.sqrt(square) : Math.hypot(a.real, a.imaginary);
}

/** The square root with a non-negative real part. */
export function complexRoot(a: Complex): Complex {
  const large = Math.sqrt((modulus(a) + Math.abs(a.real)) / 2);
  if (large === 0) return complex(0);
  const small = a.imaginary / (2 * large);
  return a.real >= 0 ? complex(large, small) : complex(Math.abs(small), a.imaginary < 0 ? -large : large);
}
