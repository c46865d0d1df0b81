import { complex, evaluatePolynomial, modulus, seededRandom } from "@kalmar/numerics";
import { expect, test } from "vitest";
import { fromFactors, rationalVariance, toFactors } from "./hurwitz.ts";

test("the coordinates of a stable polynomial give it back, in any unit of time", () => {
  const random = seededRandom(1);
  for (let trial = 0; trial < 200; trial++) {
    const gap = 10 ** (6 * random.uniform() - 3);
    const free = Array.from({ length: 1 + (trial % 8) }, () => 2 * random.normal());
    const polynomial = fromFactors(free, gap);
    const again = fromFactors(toFactors(polynomial, gap), gap);
    for (const [i, c] of polynomial.entries()) expect(again[i] / c).toBeCloseTo(1, 8);
  }
});

test("an unstable polynomial has no coordinates and no variance, though its coefficients are positive", () => {
  expect(toFactors([5, 1, 1, 1], 1)).toBeUndefined();
  expect(rationalVariance([5, 1, 1, 1], [1])).toBe(Infinity);
});

test("the variance is the integral of the spectrum", () => {
  const random = seededRandom(2);
  for (let order = 1; order <= 7; order++) {
    const alpha = fromFactors(
      Array.from({ length: order }, () => 0.5 * random.normal()),
      1,
    );
    const beta = Array.from({ length: order - (order % 3 === 0) }, random.normal);
    let integral = 0;
    for (let k = 0.5; k < 2000; k++) {
      const s = complex(0, Math.tan((Math.PI * k) / 4000));
      const gain = modulus(evaluatePolynomial(beta, s)) / modulus(evaluatePolynomial(alpha, s));
      integral += (gain ** 2 * (1 + s.imaginary ** 2)) / 4000;
    }
    expect(rationalVariance(alpha, beta) / integral).toBeCloseTo(1, 9);
  }
});
