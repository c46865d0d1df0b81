import { KalmarError } from "@kalmar/core";
import { indices, seededRandom } from "@kalmar/numerics";
import { expect, test } from "vitest";
import { correlations, decompose, periodogram } from "./index.ts";

const SHAPES = [
  (_, z) => z,
  () => 0.1,
  (t) => 0.1 * t,
  (t) => (-1) ** t,
  (t) => +(t === 2),
  (t) => Math.sin((Math.PI * t) / 2),
];

/** A short series of an awkward shape, scale and sampling. */
function awkward(seed) {
  const random = seededRandom(seed);
  const pick = (list) => list[Math.floor(random.uniform() * list.length)];
  const length = pick([1, 2, 4, 5, 8, 9, 24, 61]);
  const lost = pick([0, 0, 0.2, 0.7]);
  const channel = (shape = pick(SHAPES), scale = pick([1, 1e-9, 1e9]), pedestal = pick([0, 0, 1e6])) =>
    indices(length).map((t) => (random.uniform() < lost ? null : scale * (pedestal + shape(t, random.normal()))));
  const time = indices(length).map(
    pick([(t) => t, (t) => 1.7e12 + 1e3 * t, (t) => t + random.uniform(), (t) => t >> 1]),
  );
  return { time, values: pick([true, false]) ? channel() : { a: channel(), b: channel() } };
}

/** The paths of the numbers that are `NaN`. */
function missingIn(value, path = "") {
  if (typeof value !== "object") return Number.isNaN(value) ? [path] : [];
  return Object.entries(value).flatMap(([key, item]) => missingIn(item, `${path}.${key}`));
}

const parts = (found) => Object.values(found.channels ?? { found }).map(({ trend, strength }) => [trend, strength]);

test.each([
  ["a periodogram", (series) => periodogram(series)],
  ["a smoothed spectrum", (series) => periodogram(series, { daniell: 3, taper: 0.5, detrend: "linear" })],
  ["a lag window", (series) => periodogram(series, { lagWindow: "tukey", lags: 3 })],
  ["Lomb-Scargle", (series) => periodogram(series, { method: "lomb-scargle" })],
  ["correlations", (series, found = correlations(series)) => (found.warnings.length > 0 ? [] : found)],
  ["robust STL", (series) => parts(decompose(series, { period: 4, robust: true, seasonalDegree: 1 }))],
  ["a polynomial", (series) => parts(decompose(series, { degree: 3 }))],
])("%s of an awkward series is free of unexplained NaN, or is refused", (_, analyse) => {
  let answered = 0;
  for (const seed of indices(150)) {
    try {
      expect(missingIn(analyse(awkward(seed))), `seed ${seed}`).toEqual([]);
      answered++;
    } catch (error) {
      if (!(error instanceof KalmarError)) throw error;
    }
  }
  expect(answered).toBeGreaterThan(15);
});
