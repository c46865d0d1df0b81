import { rationalVariance } from "@kalmar/model-carma";
import { expect, test } from "vitest";
import { alphaOfPhi, phiOfAlpha } from "./bilinear.ts";
import { czar } from "./czar.ts";

const lung = { phi1: 0.093, phi2: 0.037, phi3: 0.015, phi4: -0.701, sigma2: 0.779 };
const { definition } = czar(4, { scale: 0.25 }).parts[0];

test("the roots are those of the cts paper's factor table, slowest first and a pair once", () => {
  const { roots } = definition.details(lung);
  expect(roots.map(({ real }) => real.toFixed(6))).toEqual(["-0.016142", "-0.019972", "-7.233387"]);
  expect(roots[1].frequency).toBeCloseTo(0.0404990724455, 10);
});

test("a root w of phi becomes the root -scale (1 - w) / (1 + w) of alpha, and back", () => {
  const alpha = alphaOfPhi([-0.3, -0.1], 2);
  const [first, second] = [0.5, -0.2].map((w) => (2 * (1 - w)) / (1 + w));
  expect(alpha).toEqual([first * second, first + second, 1].map((c) => expect.closeTo(c, 12)));
  expect(phiOfAlpha(alpha, 2)).toEqual([expect.closeTo(-0.3, 12), expect.closeTo(-0.1, 12)]);
});

test("the closed form of the variance agrees with the Routh table", () => {
  const [alpha, beta] = [alphaOfPhi([0.093, 0.037, 0.015, -0.701], 0.25), [1, 12, 48, 64]];
  expect(definition.variancePerScale(lung) / rationalVariance(alpha, beta)).toBeCloseTo(1, 11);
});

test("a bad order, scale or option is named", () => {
  expect(() => czar(0)).toThrow(/order p of czar/);
  expect(() => czar(2, { scale: -1 })).toThrow(/scale of czar/);
  expect(() => czar(2, { kappa: 1 })).toThrow(/kappa/);
});
