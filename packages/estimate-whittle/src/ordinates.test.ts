import { seededRandom } from "@kalmar/numerics";
import { expect, test } from "vitest";
import { expectation, lagsFor, ordinatesOf, stretchesOf } from "./ordinates.ts";

const covariance = (lag) => Math.exp(-0.3 * Math.abs(lag)) * Math.cos(2.5 * lag);

/** The largest relative difference from the sum over all pairs of times. */
function worstError(time, step) {
  const lags = lagsFor(time, step);
  const stretch = { time, values: time.map(() => 0), errorVariances: time.map(() => 0.05) };
  const ordinates = ordinatesOf(stretchesOf(stretch, lags), lags);
  const expected = expectation(ordinates)(
    Float64Array.from({ length: lags.count + 1 }, (_, k) => covariance(k * lags.spacing)),
    0.2,
  );
  const errors = Array.from({ length: 32 }, (_, i) => {
    const j = (i * lags.count) / (step ? 32 : 64);
    const angular = (Math.PI * j) / (lags.count * lags.spacing);
    let direct = 0.25 * time.length;
    for (const t of time) for (const u of time) direct += covariance(t - u) * Math.cos(angular * (t - u));
    return Math.abs(expected[j] / direct - 1);
  });
  return Math.max(...errors);
}

test("on a grid with gaps the expected periodogram is exact", () => {
  const time = Float64Array.from({ length: 90 }, (_, k) => 2 * k).filter((t) => t % 14 > 3);
  expect(worstError(time, 2)).toBeLessThan(1e-9);
});

test("at random times it is right to 2%, floor and peak alike", () => {
  const random = seededRandom(1);
  expect(worstError(Float64Array.from({ length: 120 }, () => 150 * random.uniform()).sort())).toBeLessThan(0.02);
});
