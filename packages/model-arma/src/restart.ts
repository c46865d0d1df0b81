import type { Values } from "@kalmar/core";
import { convolve, filled, fromPartialCorrelations, type Random } from "@kalmar/numerics";
import { type ArimaName, type Factor, isFull, type Orders } from "./orders.ts";

/** The lag polynomial of one real inverse root (at the angle 0 or π), or of a complex pair. */
function rootFactor(degree: number, radius: number, angle: number): number[] {
  return degree === 1 ? [1, -radius * Math.cos(angle)] : [1, -2 * radius * Math.cos(angle), radius * radius];
}

function randomPolynomial(degree: number, random: Random): number[] {
  const partials = filled(degree).map((_, i) => (2 * random.uniform() - 1) * (i === 0 ? 0.9 : 0.6));
  return [1, ...fromPartialCorrelations(partials).map((a) => -a)];
}

function valuesOf({ names, lags, sign }: Factor, polynomial: readonly number[]): [ArimaName, number][] {
  return names.map((name, i) => [name, sign * polynomial[lags[i]]]);
}

function randomPair(ar: Factor, ma: Factor, random: Random): [ArimaName, number][] {
  const [p, q] = [ar.lags.length, ma.lags.length];
  const degree = Math.min(p, q, random.uniform() < 0.3 ? 1 : 2);
  const angle = Math.PI * (degree === 1 ? Math.round(random.uniform()) : random.uniform());
  return [ar, ma].flatMap((factor) => {
    const radius = factor.sign < 0 ? 0.8 + 0.17 * random.uniform() : 0.85 + 0.14 * random.uniform();
    const shared = degree > 0 ? rootFactor(degree, radius, angle) : [1];
    return valuesOf(factor, convolve(shared, randomPolynomial(factor.lags.length - degree, random)));
  });
}

/** A random start. The lesser peaks of an ARMA likelihood lie where an AR and an MA root nearly cancel. */
export function arimaRestart(orders: Orders, random: Random): Partial<Values<ArimaName>> {
  return Object.fromEntries(
    [
      [orders.ar, orders.ma],
      [orders.sar, orders.sma],
    ].flatMap(([ar, ma]) => {
      if (isFull(ar) && isFull(ma)) return randomPair(ar, ma, random);
      return [ar, ma].flatMap(({ names }) =>
        names.map((name) => [name, (1.8 * random.uniform() - 0.9) / names.length]),
      );
    }),
  );
}
