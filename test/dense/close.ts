import { expect } from "vitest";

const flat = (x) => (typeof x === "number" ? [x] : Array.from(x).flatMap(flat));

/** Expects numbers, nested to any depth, to agree to `tolerance` times one plus the largest of them. */
export function expectClose(actual, expected, tolerance = 1e-8) {
  const [ours, theirs] = [flat(actual), flat(expected)];
  expect(ours.length).toBe(theirs.length);
  const size = 1 + theirs.reduce((most, x) => Math.max(most, Math.abs(x) || 0), 0);
  const worst = ours.reduce(
    (most, x, i) => (Object.is(x, theirs[i]) ? most : Math.max(most, Math.abs(x - theirs[i]))),
    0,
  );
  expect(worst / size).toBeLessThan(tolerance);
}
