import { dot, indices, seededRandom, solveLinear } from "@kalmar/numerics";
import { expect, test } from "vitest";
import { column, expectNear, expectRefusal, whiteNoise } from "../fixtures/data.ts";
import { periodogram } from "./periodogram.ts";

const random = seededRandom(4);
const time = indices(80)
  .map(() => 100 * random.uniform())
  .sort((a, b) => a - b);
const errors = time.map(() => 0.3 + random.uniform());
const wave = (t) => 5 + 1.5 * Math.sin(2 * Math.PI * 0.73 * t + 1);
const values = time.map((t, j) => wave(t) + errors[j] * random.normal());
const total = (list) => list.reduce((sum, x) => sum + x, 0);

/** The residual sum of squares of weighted least squares on some functions of time. */
function misfit(...functions) {
  const columns = functions.map((f) => time.map((t, j) => f(t) / errors[j]));
  const y = values.map((x, j) => x / errors[j]);
  const { solution } = solveLinear(
    columns.map((a) => columns.map((b) => dot(a, b))),
    columns.map((a) => [dot(a, y)]),
  );
  return dot(y, y) - total(columns.map((a, i) => solution[i][0] * dot(a, y)));
}

test("the power is that of weighted least squares, and the density and window are the direct sums", () => {
  const found = periodogram({ time, values, errors });
  const meanGap = (time[79] - time[0]) / 79;
  const centred = values.map((x) => x - total(values) / 80);
  for (let k = 0; k < found.frequency.length; k += 37) {
    const [cos, sin] = [Math.cos, Math.sin].map((f) => (t) => f(2 * Math.PI * found.frequency[k] * t));
    const squared = (x) => dot(x, time.map(cos)) ** 2 + dot(x, time.map(sin)) ** 2;
    expectNear(
      [found.power[k], found.density[k], found.window[k]],
      [
        1 - misfit(() => 1, cos, sin) / misfit(() => 1),
        (2 * meanGap * squared(centred)) / 80,
        squared(time.map(() => 1 / 80)),
      ],
      1e-9,
    );
  }
});

test("the peak of a pure sinusoid above the mean Nyquist frequency is exact, at any origin and unit of time", () => {
  const { peak } = periodogram({ time: time.map((t) => 1.7e12 + 864e5 * t), values: time.map(wave) });
  expectNear([peak.frequency * 864e5, peak.amplitude, peak.power, peak.falseAlarmProbability], [0.73, 1.5, 1, 0], 1e-6);
});

test("a weaker line is the first rival", () => {
  const { rivals } = periodogram({ time, values: time.map((t) => wave(t) + 1.2 * Math.cos(2 * Math.PI * 0.21 * t)) });
  expect(rivals[0].frequency).toBeCloseTo(0.21, 2);
});

test("on a whole grid the density is the Fourier periodogram", () => {
  const lh = column("lh");
  const found = periodogram(lh, { lowest: 1 / 48, highest: 23 / 48, oversample: 1 });
  expectNear(found.density, periodogram(lh).density.subarray(0, 23));
});

test("white noise passes the threshold about one time in twenty, and its density is the floor", () => {
  const runs = indices(300).map((seed) => periodogram({ time, values: whiteNoise(80, seed) }, { highest: 1 }));
  const alarms = runs.filter(({ peak, threshold }) => peak.power > threshold);
  expect(alarms).toEqual(runs.filter(({ peak }) => peak.falseAlarmProbability < 0.05));
  // Three standard errors about 15.
  expect(Math.abs(alarms.length - 15)).toBeLessThan(11.4);
  expect(total(runs.map(({ density, floor }) => total(density) / density.length / floor)) / 300).toBeCloseTo(1, 1);
});

test("gaps or error bars choose Lomb-Scargle, and each channel keeps its own rows", () => {
  expect(periodogram(column("presidents")).method).toBe("lomb-scargle");
  expect(periodogram({ values, errors }).method).toBe("lomb-scargle");
  const half = values.map((x, j) => (j % 2 ? x : null));
  const { channels } = periodogram(
    { time, values: { all: values, half }, errors: { all: errors, half: errors } },
    { highest: 1 },
  );
  expect(channels.half.peak.frequency).toBeCloseTo(
    periodogram({ time, values: half, errors }, { highest: 1 }).peak.frequency,
    6,
  );
});

test("a trend's peak gets a warning, and a linear detrending finds the cycle beneath it", () => {
  const rising = { time, values: values.map((x, j) => x + time[j]) };
  expect(periodogram(rising).warnings).toEqual([expect.stringContaining("trend")]);
  expect(periodogram(rising, { detrend: "linear" }).peak.frequency).toBeCloseTo(0.73, 2);
});

test("what cannot be weighted or searched is refused", () => {
  expectRefusal(() => periodogram({ time, values, errors: errors.with(3, 0) }), "bad-series", /error bar of 0/);
  expectRefusal(() => periodogram({ time: [1, 1, 1, 1], values: [1, 2, 3, 4] }), "repeated-time", /one time/);
  expectRefusal(() => periodogram({ time, values }, { lowest: 2, highest: 1 }), "bad-option", /lowest is 2/);
  expectRefusal(() => periodogram({ time, values }, { highest: 1e12 }), "limit-exceeded", /frequencies/);
});
