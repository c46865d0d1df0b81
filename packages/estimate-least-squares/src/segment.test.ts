import { dot, indices, multiply, seededRandom, solveLinear, transpose } from "@kalmar/numerics";
import { describe, expect, test } from "vitest";
import { segment } from "./segment.ts";

/** An AR(2) whose peak and variance change at time 303. */
const random = seededRandom(5);
const y = [0, 0];
while (y.length < 602) {
  const [a, sd] = y.length < 302 ? [1.4, 1] : [-0.6, 4];
  y.push(a * y.at(-1) - 0.7 * y.at(-2) + sd * random.normal());
}

/** The least AIC among the orders up to 2 for the times `first` to `last`, by the normal equations. */
function denseAic(first, last) {
  const rows = indices(last - first + 1).map((i) => first - 1 + i);
  const target = rows.map((t) => y[t]);
  const scores = indices(3).map((order) => {
    const X = rows.map((t) => indices(order).map((lag) => y[t - lag - 1]));
    const moments = transpose(X).map((column) => [dot(column, target)]);
    const a = solveLinear(multiply(transpose(X), X), moments).solution.flat();
    const variance = (dot(target, target) - dot(a, moments.flat())) / rows.length;
    return rows.length * (Math.log(2 * Math.PI * variance) + 1) + 2 * (order + 1);
  });
  return Math.min(...scores);
}

describe("segment with a span", () => {
  test("divides as the procedure does by dense algebra", () => {
    const starts = [3];
    for (let next = 63; next < 602; next += 60) {
      const divided = denseAic(starts.at(-1), next - 1) + denseAic(next, next + 59);
      if (divided < denseAic(starts.at(-1), next + 59)) starts.push(next);
    }
    const { segments, aic } = segment(y, { order: 2, span: 60, mean: 0 });
    expect(starts).toContain(303);
    expect(segments.map(({ start }) => start)).toEqual(starts.with(0, 1));
    expect(segments.map(({ end }) => end)).toEqual([...starts.slice(1).map((start) => start - 1), 602]);
    expect(aic).toBeCloseTo(
      starts.reduce((total, start, i) => total + denseAic(start, (starts[i + 1] ?? 603) - 1), 0),
      7,
    );
  });

  test("gives spectra in the unit of time that integrate to each model's variance", () => {
    const { segments, frequency } = segment({ time: y.map((_, t) => 10 + t / 4), values: y }, { order: 2, span: 300 });
    expect(segments.map(({ start }) => start)).toEqual([10, 85.5]);
    expect(frequency.at(-1)).toBeCloseTo(2, 12);
    for (const {
      coefficients: [a, b],
      variance,
      density,
    } of segments) {
      const area = (density.reduce((total, x) => total + x) - (density[0] + density.at(-1)) / 2) * frequency[1];
      expect(area).toBeCloseTo((variance * (1 - b)) / ((1 + b) * ((1 - b) ** 2 - a * a)), 8);
    }
  });

  test("does not depend on the origin or unit of the values", () => {
    const starts = (values) => segment(values, { order: 2, span: 60 }).segments.map(({ start }) => start);
    expect(starts(y.map((x) => 1e-9 * (x + 1e6)))).toEqual(starts(y));
  });

  test("passes over gaps, and names a flat stretch", () => {
    const broken = segment(
      y.map((x, t) => (t >= 70 && t < 200 ? null : x)),
      { order: 2, span: 60 },
    );
    expect(broken.segments.reduce((total, { observations }) => total + observations, 0)).toBe(602 - 130 - 4);
    expect(broken.segments.map(({ start }) => start)).toContain(303);
    const flat = segment(
      y.map((x, t) => (t >= 60 && t < 182 ? 0 : x)),
      { order: 2, span: 60 },
    );
    expect(flat.warnings.join()).toMatch(/from 63 to 182 can be predicted without error/);
    expect(flat.segments.every(({ density }) => density.every(Number.isFinite))).toBe(true);
  });
});

describe("segment with candidates", () => {
  test.each([0, 2])("has the AIC of dense algebra at every candidate, with skip %d", (skip) => {
    const found = segment(y, { order: 2, window: [201, 400], candidates: [280, 330], mean: 0, skip });
    const dense = indices(51).map((i) => denseAic(203, 279 + i) + denseAic(280 + i + skip, 400));
    const weights = dense.map((aic) => Math.exp((Math.min(...dense) - aic) / 2));
    const total = weights.reduce((sum, weight) => sum + weight);
    expect([...found.candidateAic]).toEqual(dense.map((x) => expect.closeTo(x, 7)));
    expect([...found.posterior]).toEqual(weights.map((weight) => expect.closeTo(weight / total, 7)));
    expect(found.changePoint).toBe(280 + dense.indexOf(Math.min(...dense)));
    expect(found.aic).toBeCloseTo(Math.min(...dense), 7);
    expect(Math.abs(found.changePoint - 303)).toBeLessThanOrEqual(2);
    expect(found.warnings).toEqual([]);
  });

  test("takes and gives dates", () => {
    const day = (t) => new Date(Date.UTC(2020, 0, t)).toISOString().slice(0, 10);
    const plain = segment(y, { order: 2, window: [201, 400] });
    const dated = segment({ time: y.map((_, t) => day(t + 1)), values: y }, { order: 2, window: [day(201), day(400)] });
    expect(dated).toMatchObject({
      changePoint: day(plain.changePoint),
      interval: plain.interval.map(day),
      timeUnit: "days",
    });
  });

  test("doubts a change that is not there, or that lies beyond the candidates", () => {
    expect(segment(y, { order: 2, window: [1, 300] }).warnings.join()).toMatch(/may be no change/);
    expect(segment(y, { order: 2, candidates: [200, 280] }).warnings.join()).toMatch(/beyond them/);
  });
});

test.each([
  [{ order: 10, span: 5 }, /span, at order 10, must be a whole number of at least 12/],
  [{ span: 700 }, /has 602 rows/],
  [{ span: 60, window: [1, 100] }, /one kind or the other/],
  [{ order: 2, candidates: [2, 300] }, /between 7 and 597/],
  [{ window: [700, 800] }, /run from 1 to 602/],
  [{ window: [300, 100] }, /earlier one first/],
  [{ order: 10, window: [1, 20] }, /the window has 10/],
  [{ spam: 3 }, /Did you mean "span"/],
])("segment refuses %j", (options, message) => {
  expect(() => segment(y, options)).toThrow(message);
});
