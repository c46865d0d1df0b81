// Arguments come in powers of two and in half turns, so that taking out the whole part is exact at any size.
import type { Graph, Node } from "./graph.ts";

/** Adding this leaves a small whole number in the low bits of the sum. */
const LOW_BITS = 1.5 * 2 ** 52;

/** The double whose bits are those of the mantissa. */
const MANTISSA = 2 ** -1022 - Number.MIN_VALUE;

/** xᵏ / k! for k below `count`. */
function taylor(x: number, count: number): number[] {
  const terms = [1];
  for (let k = 1; k < count; k++) terms.push((terms[k - 1] * x) / k);
  return terms;
}

/**
 * The first `count` coefficients of a polynomial, after its higher terms are folded into them as multiples of the
 * Chebyshev polynomials of the range from `low` to `high`. The constant term stays exact.
 */
function economised([first, ...rest]: readonly number[], count: number, low: number, high: number): number[] {
  const [slope, offset] = [2 / (high - low), (high + low) / (low - high)];
  const chebyshev = [[1], [offset, slope]];
  while (chebyshev.length < rest.length) {
    const [before, last] = chebyshev.slice(-2);
    chebyshev.push([...last, 0].map((c, k) => 2 * (offset * c + slope * (last[k - 1] ?? 0)) - (before[k] ?? 0)));
  }
  for (let degree = rest.length - 1; degree >= count - 1; degree--) {
    const share = rest[degree] / chebyshev[degree][degree];
    for (let k = 0; k <= degree; k++) rest[k] -= share * chebyshev[degree][k];
  }
  return [first, ...rest.slice(0, count - 1)];
}

/** Σ cₖ xᵏ by Estrin's scheme, whose products do not wait for one another. The large first term is added last. */
function polynomial(g: Graph, [first, ...rest]: readonly Node[], x: Node): Node {
  let terms = rest;
  for (let power = x; terms.length > 1; power = g.multiply(power, power)) {
    const halved: Node[] = [];
    for (let k = 0; k < terms.length; k += 2) halved.push(g.add(terms[k], g.multiply(terms[k + 1] ?? g.zero, power)));
    terms = halved;
  }
  return g.add(first, g.multiply(x, terms[0]));
}

/** 2ˣ in each lane, for x ≤ 0. It stops at 2⁻¹⁵⁰, which is nothing to a filter and keeps products normal. */
export function exp2(g: Graph, argument: Node): Node {
  const x = g.binary("max", argument, g.literal(-150));
  const shifted = g.add(x, g.literal(LOW_BITS + 1023));
  const fraction = g.subtract(x, g.subtract(shifted, g.literal(LOW_BITS + 1023)));
  const coefficients = economised(taylor(Math.LN2, 15), 12, -0.5, 0.5).map((c) => g.literal(c));
  const result = g.multiply(polynomial(g, coefficients, fraction), g.unary("shiftLeft", shifted, 52));
  g.slopes.set(result, { argument, slope: g.multiply(result, g.literal(Math.LN2)) });
  return result;
}

/** The pair (cos πx, sin πx) of a scalar x. */
export function turn(g: Graph, argument: Node): Node {
  const whole = g.unary("nearest", argument);
  const fraction = g.subtract(argument, whole);
  const terms = taylor(Math.PI, 24).map((term, k) => (k % 4 < 2 ? term : -term));
  const [cosine, sine] = [0, 1].map((odd) =>
    economised(
      terms.filter((_, k) => k % 2 === odd),
      9,
      0,
      0.25,
    ),
  );
  const coefficients = cosine.map((c, k) => g.literal(c, sine[k]));
  const sign = g.unary("shiftLeft", g.add(whole, g.literal(LOW_BITS)), 63);
  const factor = g.binary("xor", g.pair(g.one, fraction), sign);
  const result = g.multiply(polynomial(g, coefficients, g.multiply(fraction, fraction)), factor);
  g.slopes.set(result, { argument, slope: g.multiply(g.swap(result), g.literal(-Math.PI, Math.PI)) });
  return result;
}

/** A running product that cannot overflow: a mantissa in [1, 2), and a whole-number sum of biased exponents. */
export interface Product {
  readonly mantissa: Node;
  readonly exponents: Node;
}

/** The product times a positive factor. */
export function multiplyInto(g: Graph, { mantissa, exponents }: Product, factor: Node): Product {
  const product = g.multiply(mantissa, factor);
  return {
    mantissa: g.binary("or", g.binary("keep", product, g.literal(MANTISSA)), g.one),
    exponents: g.binary("addBits", exponents, g.unary("shiftRight", product, 52)),
  };
}

/** The logarithm of a product of `factors` numbers, from its two parts as the frame holds them. */
export function logOfProduct(frame: Float64Array, { mantissa, exponents }: Product, factors: number): number {
  return Math.log(frame[mantissa.detail]) + Math.LN2 * (frame[exponents.detail] / Number.MIN_VALUE - 1023 * factors);
}
