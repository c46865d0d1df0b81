import { type Complex, complex, complexRoot, minus, modulus, over, plus, times } from "./complex.ts";
import { filled } from "./matrix.ts";

/** One root of f, near the smallest, by Laguerre's method from the origin. */
function laguerre(f: readonly number[]): Complex {
  const degree = f.length - 1;
  let z = complex(0);
  for (let iteration = 1; iteration <= 200; iteration++) {
    let value = complex(f[degree]);
    let slope = complex(0);
    let halfCurve = complex(0);
    let rounding = Math.abs(f[degree]);
    const size = modulus(z);
    for (let i = degree - 1; i >= 0; i--) {
      halfCurve = plus(times(halfCurve, z), slope);
      slope = plus(times(slope, z), value);
      value = plus(times(value, z), complex(f[i]));
      rounding = rounding * size + modulus(value);
    }
    if (modulus(value) <= 2 * Number.EPSILON * rounding) break;
    const g = over(slope, value);
    const spread = minus(times(complex(degree - 1), times(g, g)), times(complex(2 * degree), over(halfCurve, value)));
    const root = complexRoot(times(complex(degree - 1), spread));
    const larger = modulus(plus(g, root)) >= modulus(minus(g, root)) ? plus(g, root) : minus(g, root);
    // Some root lies within this distance, so a longer step, as from a flat spot, is a wrong one.
    const reach = (modulus(value) / Math.abs(f[degree])) ** (1 / degree);
    let step = over(complex(degree), larger);
    if (!(modulus(step) <= 2 * reach)) step = complex(reach * Math.cos(iteration), reach * Math.sin(iteration));
    // An occasional short, turned step breaks the method's rare cycles.
    z = minus(z, iteration % 10 === 0 ? times(step, complex(0.5 * Math.cos(iteration), 0.3)) : step);
  }
  return z;
}

/** Whether the real number x is a root of f to within rounding. */
function vanishesAt(f: readonly number[], x: number): boolean {
  let value = 0;
  let rounding = 0;
  for (let i = f.length - 1; i >= 0; i--) {
    value = value * x + f[i];
    rounding = rounding * Math.abs(x) + Math.abs(value);
  }
  return Math.abs(value) <= 4 * Number.EPSILON * rounding;
}

/** f divided by the real factor that has the root z. */
function deflate(f: readonly number[], z: Complex): number[] {
  const rest = f.slice();
  const divisor = z.imaginary === 0 ? [-z.real] : [z.real ** 2 + z.imaginary ** 2, -2 * z.real];
  for (let i = f.length - 1; i >= divisor.length; i--) {
    for (let j = 0; j < divisor.length; j++) rest[i - divisor.length + j] -= rest[i] * divisor[j];
  }
  return rest.slice(divisor.length);
}

/**
 * Refines estimates of all roots of f together, by Aberth's iteration, keeping real roots real.
 * Gives `undefined` unless every root settles, as when two have met or a pair has left the real axis.
 */
export function refineRoots(f: readonly number[], estimates: readonly Complex[]): Complex[] | undefined {
  const re = filled(estimates.length);
  const im = filled(estimates.length);
  for (let k = 0; k < estimates.length; k++) {
    re[k] = estimates[k].real;
    im[k] = estimates[k].imaginary;
  }
  for (let sweep = 0; sweep < 12; sweep++) {
    let settled = true;
    for (let k = 0; k < re.length; k++) {
      const x = re[k];
      const y = im[k];
      let valueRe = 0;
      let valueIm = 0;
      let slopeRe = 0;
      let slopeIm = 0;
      for (let i = f.length - 1; i >= 0; i--) {
        const nextSlope = slopeRe * x - slopeIm * y + valueRe;
        slopeIm = slopeRe * y + slopeIm * x + valueIm;
        slopeRe = nextSlope;
        const nextValue = valueRe * x - valueIm * y + f[i];
        valueIm = valueRe * y + valueIm * x;
        valueRe = nextValue;
      }
      // Σ 1 / (z − w) over the other roots w, conjugates included.
      let pullRe = 0;
      let pullIm = y === 0 ? 0 : -0.5 / y;
      for (let j = 0; j < re.length; j++) {
        if (j === k) continue;
        const dx = x - re[j];
        const near = 1 / (dx * dx + (y - im[j]) ** 2);
        const far = im[j] === 0 ? 0 : 1 / (dx * dx + (y + im[j]) ** 2);
        pullRe += dx * (near + far);
        pullIm -= (y - im[j]) * near + (y + im[j]) * far;
      }
      const belowRe = slopeRe - (valueRe * pullRe - valueIm * pullIm);
      const belowIm = slopeIm - (valueRe * pullIm + valueIm * pullRe);
      const below = belowRe * belowRe + belowIm * belowIm;
      const stepRe = (valueRe * belowRe + valueIm * belowIm) / below;
      const stepIm = y === 0 ? 0 : (valueIm * belowRe - valueRe * belowIm) / below;
      re[k] -= stepRe;
      im[k] = Math.abs(y - stepIm);
      // The error after a step is about its square over the distance to the nearest neighbour.
      const step = stepRe * stepRe + stepIm * stepIm;
      const reach = 1 / (x * x + y * y) + pullRe * pullRe + pullIm * pullIm;
      if (!(step * reach <= 1e-17) || (y !== 0 && im[k] === 0)) settled = false;
    }
    if (settled) return re.map((x, k) => complex(x, im[k]));
  }
  return undefined;
}

/**
 * The roots of a real polynomial, constant term first. A complex pair appears once, with a positive imaginary part,
 * and a real root has an imaginary part of exactly 0. Small roots keep their relative accuracy beside large ones.
 *
 * @example
 * polynomialRoots([5, 2, 1]) // [{ real: -1, imaginary: 2 }]
 */
export function polynomialRoots(coefficients: readonly number[]): Complex[] {
  const f = coefficients.slice(0, coefficients.findLastIndex((c) => c !== 0) + 1);
  const roots: Complex[] = [];
  for (let rest = f; rest.length > 1; ) {
    const z = rest.length === 2 ? complex(-rest[0] / rest[1]) : laguerre(rest);
    const isReal = Math.abs(z.imaginary) <= 1e-3 * Math.abs(z.real) && vanishesAt(rest, z.real);
    roots.push(complex(z.real, isReal || rest.length === 2 ? 0 : Math.abs(z.imaginary)));
    rest = deflate(rest, roots[roots.length - 1]);
  }
  return refineRoots(f, roots) ?? roots;
}
