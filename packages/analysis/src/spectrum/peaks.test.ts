import { seededRandom } from "@kalmar/numerics";
import { expect, test } from "vitest";
import { highestFrequency } from "./frequency-range.ts";
import { periodogramPeaks } from "./peaks.ts";

const random = seededRandom(1);
const uneven = Float64Array.from({ length: 300 }, () => 300 * random.uniform()).sort();
const wave = (frequency, t) => Math.sin(2 * Math.PI * frequency * t);

test("peaks come strongest first, and may lie above half the mean rate", () => {
  const values = uneven.map((t, j) => (j === 7 ? Number.NaN : 9 + 2 * wave(1.31, t) + wave(0.07, t)));
  expect(periodogramPeaks(uneven, values, { count: 2 })).toEqual([expect.closeTo(1.31, 3), expect.closeTo(0.07, 3)]);
  expect(periodogramPeaks(uneven, values, { count: 1, highest: 0.5 })).toEqual([expect.closeTo(0.07, 3)]);
});

test("a flat or tiny series has no peaks", () => {
  expect(periodogramPeaks(uneven, new Float64Array(300).fill(0.1))).toEqual([]);
  expect(periodogramPeaks([1, 2, 3], [1, 5, 2])).toEqual([]);
});

test("the range stops at the Nyquist frequency of a grid, with gaps or with jitter", () => {
  const grid = Float64Array.from({ length: 200 }, (_, j) => 2 * j).filter(() => random.uniform() < 0.6);
  expect(highestFrequency(grid)).toBeCloseTo(0.25, 12);
  expect(highestFrequency(grid.map((t) => t + 0.05 * random.normal()))).toBeCloseTo(0.25, 3);
});

test("the range of a few tight bursts reaches what the gaps within them resolve", () => {
  const bursts = uneven.map((t, j) => t / 300 + 100 * Math.floor(j / 100));
  expect(highestFrequency(bursts)).toBeGreaterThan(50);
});
