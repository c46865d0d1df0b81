import { cholesky, indices, largestInverseRoot, seededRandom } from "@kalmar/numerics";
import { describe, expect, test } from "vitest";
import { fromEntries, negated, toEntries } from "./matrices.ts";
import { varmaRegion } from "./region.ts";

const random = seededRandom(6);
const shapes = [
  [0, 0, 2],
  [1, 0, 1],
  [3, 0, 2],
  [0, 2, 3],
  [2, 1, 3],
  [2, 2, 4],
].map(([p, q, channels]) => ({ p, q, channels }));
const draw = ({ p, q, channels: k }, size) =>
  indices((p + q) * k * k + (k * (k + 1)) / 2).map(() => size * random.normal());

describe.each(shapes)("the region of varma($p, $q) in $channels channels", (shape) => {
  const { constrain, unconstrain } = varmaRegion(shape, []);

  test("holds only stationary, invertible models with a positive definite covariance", () => {
    for (let trial = 0; trial < 20; trial++) {
      const { ar, ma, covariance } = fromEntries(shape, constrain(draw(shape, 2)));
      expect(largestInverseRoot(ar)).toBeLessThan(1);
      expect(largestInverseRoot(negated(ma))).toBeLessThan(1);
      expect(cholesky(covariance)).toBeDefined();
    }
  });

  test("is reached one to one", () => {
    const free = draw(shape, 0.7);
    expect(unconstrain(constrain(free))).toEqual(free.map((x) => expect.closeTo(x, 7)));
  });

  test("takes a change of units as a shift of the log standard deviations", () => {
    const free = draw(shape, 0.7);
    const units = indices(shape.channels).map((i) => 10 ** (7 * i - 9));
    const { ar, ma, covariance } = fromEntries(shape, constrain(free));
    const rescaled = (lags) => lags.map((A) => A.map((row, i) => row.map((x, j) => (x * units[i]) / units[j])));
    const moved = {
      ar: rescaled(ar),
      ma: rescaled(ma),
      covariance: covariance.map((row, i) => row.map((x, j) => x * units[i] * units[j])),
    };
    const expected = fromEntries(shape, free);
    for (let i = 0; i < shape.channels; i++) expected.covariance[i][i] += Math.log(units[i]);
    expect(unconstrain(toEntries(moved))).toEqual(toEntries(expected).map((x) => expect.closeTo(x, 7)));
  });
});

test("an explosive, a unit-root or an indefinite model lies outside the region", () => {
  const { unconstrain } = varmaRegion({ p: 1, q: 0, channels: 2 }, []);
  expect(unconstrain([0.5, 40, 0, 0.999, 1, 0, 1])).toBeDefined();
  expect(unconstrain([0.5, 0.6, 0.6, 0.5, 1, 0, 1])).toBeUndefined();
  expect(unconstrain([1, 0, 0, 0.5, 1, 0, 1])).toBeUndefined();
  expect(unconstrain([0.5, 0, 0, 0.5, 1, 2, 1])).toBeUndefined();
});
