// Where else to search. The rival peaks of an ARMA likelihood lie where an AR and an MA root nearly cancel, making a
// narrow bump or notch in the spectrum.
import { byName, type Model, type Nested, type Values } from "@kalmar/core";
import { convolve, filled, fromPartialCorrelations, type Random } from "@kalmar/numerics";
import { type ArimaName, type Factor, factorOf, isFull, type Orders } from "./orders.ts";
import { polynomialOf } from "./polynomials.ts";

/** The lag polynomial of one real inverse root (at the angle 0 or π), or of a complex pair. */
function rootFactor(degree: number, radius: number, angle: number): number[] {
  return degree === 1 ? [1, -radius * Math.cos(angle)] : [1, -2 * radius * Math.cos(angle), radius * radius];
}

function randomPolynomial(degree: number, random: Random): number[] {
  const partials = filled(degree).map((_, i) => (2 * random.uniform() - 1) * (i === 0 ? 0.9 : 0.6));
  return [1, ...fromPartialCorrelations(partials).map((a) => -a)];
}

function valuesOf({ names, lags, sign }: Factor, polynomial: readonly number[]): Partial<Values<ArimaName>> {
  return byName(names, (i) => sign * polynomial[lags[i]]);
}

function randomPair(ar: Factor, ma: Factor, random: Random): Partial<Values<ArimaName>>[] {
  if (!isFull(ar) || !isFull(ma)) {
    return [ar, ma].map(({ names }) => byName(names, () => (1.8 * random.uniform() - 0.9) / names.length));
  }
  const degree = Math.min(ar.lags.length, ma.lags.length, random.uniform() < 0.3 ? 1 : 2);
  const angle = Math.PI * (degree === 1 ? Math.round(random.uniform()) : random.uniform());
  return [ar, ma].map((factor) => {
    const radius = factor.sign < 0 ? 0.8 + 0.17 * random.uniform() : 0.85 + 0.14 * random.uniform();
    const shared = degree > 0 ? rootFactor(degree, radius, angle) : [1];
    return valuesOf(factor, convolve(shared, randomPolynomial(factor.lags.length - degree, random)));
  });
}

/** A random start, with an AR and an MA root close together. */
export function arimaRestart({ ar, ma, sar, sma }: Orders, random: Random): Partial<Values<ArimaName>> {
  return Object.assign({}, ...randomPair(ar, ma, random), ...randomPair(sar, sma, random));
}

/** Near-cancelling roots to add, as the AR root's radius, the MA root's, and their angle. The first pair cancels. */
const REAL_PAIRS = [
  [0.5, 0.5, 0],
  [0.5, 0.5, Math.PI],
  [0.9, 0.97, 0],
  [0.95, 0.9, Math.PI],
];
const COMPLEX_PAIRS = filled(8).map((_, i) => [0.9, 0.93, (Math.PI * (i + 0.5)) / 8]);

/**
 * The models that seed a search. Those with one term fewer keep the likelihood from falling as the orders rise. Those
 * with one and two fewer of each are grown by a pair of roots, all round the circle.
 */
export function smallerModels(orders: Orders, modelOf: (orders: Orders) => Model): Nested<ArimaName>[] {
  const { ar, ma } = orders;
  const [p, q] = [ar.lags.length, ma.lags.length];
  const less = (fewerAr: number, fewerMa: number): Orders => ({
    ...orders,
    ar: factorOf("ar", ar.lags.slice(0, p - fewerAr), 1),
    ma: factorOf("ma", ma.lags.slice(0, q - fewerMa), 1),
  });
  const zeros = byName([...ar.names, ...ma.names], () => 0);
  const byOneTerm = (Math.min(p, q) > 0 && p + q > 2 ? [less(1, 0), less(0, 1)] : []).map(
    (smaller): Nested<ArimaName> => ({
      model: modelOf(smaller),
      quick: true,
      grow: (values) => [{ ...zeros, ...values }],
    }),
  );
  const most = isFull(ar) && isFull(ma) ? Math.min(p, q) : 0;
  const byRoots = [REAL_PAIRS, COMPLEX_PAIRS].slice(0, most).map((pairs, i): Nested<ArimaName> => {
    const degree = i + 1;
    const smaller = less(degree, degree);
    return {
      model: modelOf(smaller),
      quick: true,
      grow: (values) =>
        pairs.map(([pole, zero, angle]) => ({
          ...values,
          ...valuesOf(ar, convolve(polynomialOf(smaller.ar, values), rootFactor(degree, pole, angle))),
          ...valuesOf(ma, convolve(polynomialOf(smaller.ma, values), rootFactor(degree, zero, angle))),
        })) as Values<ArimaName>[],
    };
  });
  return [...byOneTerm, ...byRoots];
}
