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
  const coefficients = taylor(Math.LN2, 13).map((c) => g.literal(c));
  const result = g.multiply(polynomial(g, coefficients, fraction), g.unary("shiftLeft", shifted, 52));
  g.slopes.set(result, { argument, slope: g.multiply(result, g.literal(Math.LN2)) });
  return result;
}

/** The pair (cos πx, sin πx) of a scalar x. */
export function turn(g: Graph, argument: Node): Node {
  const whole = g.unary("nearest", argument);
  const fraction = g.subtract(argument, whole);
  const terms = taylor(Math.PI, 22);
  const coefficients: Node[] = [];
  for (let k = 0; k < 11; k++) coefficients.push(g.literal((-1) ** k * terms[2 * k], (-1) ** k * terms[2 * k + 1]));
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
