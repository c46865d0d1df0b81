import { timeAxis } from "@kalmar/core";
import { indices } from "@kalmar/numerics";
import { expect, test } from "vitest";
import { at, column, expectNear, expectRefusal, table, whiteNoise } from "../fixtures/data.ts";
import { blockAverages } from "./blocks.ts";
import { difference, undifference } from "./difference.ts";
import { delayEmbedding } from "./embedding.ts";
import { exponentialSmoothing } from "./exponential.ts";
import { frequencyResponse } from "./frequency-response.ts";
import { movingAverage } from "./moving-average.ts";
import { detrend } from "./polynomial-trend.ts";

const NA = Number.NaN;

test("differences keep their times and inputs, and do not reach across a gap", () => {
  expectNear(difference([1, 4, 9, 16, 25], { order: 2 }).values, [2, 2, 2]);
  const found = difference({ time: [1, 2, 4, 5], values: [1, 3, 7, 12], inputs: { x: [5, 6, 7, 8] } });
  expectNear([...found.time, ...found.values, ...found.inputs.x], [2, 4, 5, 2, NA, 5, 6, 7, 8]);
});

test.each([
  [1, 1],
  [1, 3],
  [12, 1],
  [4, 2],
])("undifference inverts a difference at lag %i of order %i", (lag, order) => {
  const values = { a: whiteNoise(40, 1), b: whiteNoise(40, 2) };
  const start = { b: values.b.slice(0, lag * order), a: values.a.slice(0, lag * order) };
  const time = table("airline").month.slice(0, 40);
  const back = undifference(difference({ time, values }, { lag, order }), { lag, order, start });
  expectNear(
    back.values,
    values.a.flatMap((x, t) => [x, values.b[t]]),
  );
  expect(timeAxis(back.time, back.calendar).time).toEqual(time);
});

test("a polynomial of high degree at uneven times in epoch milliseconds leaves R's residuals", () => {
  // resid(lm(accel ~ poly(times, 12), MASS::mcycle))[c(1, 60, 133)]
  const [time, values] = Object.values(table("mcycle")).map((cells) => cells.map(Number));
  const found = detrend({ time: time.map((t) => 1.7e12 + Math.round(1e6 * t)), values }, { degree: 12 });
  expectNear(at(found.values, 0, 59, 132), [1.04580344307, -4.52168936539, -0.85036890471]);
  expectNear(detrend([1, null, 5, 7]).values, [0, NA, 0, 0]);
});

test("moving averages are centred or trailing, with half weights for an even window", () => {
  expectNear(movingAverage([1, 2, 6, 4, 5], { window: 3 }).values, [NA, 3, 4, 5, NA]);
  expectNear(movingAverage([1, 2, 6, 4, 5], { window: 2 }).values, [NA, 2.75, 4.5, 4.75, NA]);
  expectNear(movingAverage([1, 2, null, 4, 5], { weights: [-1, 2], align: "trailing" }).values, [NA, 3, NA, NA, 6]);
});

test("Spencer's filter is R's, and lets a cubic through", () => {
  // filter(log(AirPassengers), spencer.wts)[c(8, 70, 137)]
  const smooth = (values) => movingAverage(values, { weights: "spencer" }).values;
  expectNear(at(smooth(column("airline").map(Math.log)), 7, 69, 136), [4.91121932542, 5.48559263683, 6.2179263948]);
  const cubic = indices(20).map((t) => t ** 3 - 5 * t * t);
  expectNear(smooth(cubic).subarray(7, 13), cubic.slice(7, 13));
});

test("exponential smoothing is R's, and holds its level over a missing value", () => {
  // HoltWinters(Nile, 0.3, FALSE, FALSE)$fitted[c(2, 50, 99), 1]
  expectNear(
    at(exponentialSmoothing(column("nile"), { alpha: 0.3 }).values, 1, 49, 98),
    [1132, 847.715016964, 809.200179408],
  );
  expectNear(exponentialSmoothing([null, 4, null, 8], { alpha: 0.5 }).values, [NA, 4, 4, 6]);
});

test("blocks average the values and inputs that they have", () => {
  const found = blockAverages(
    { time: [1, 2, 3, 5, 6, 7], values: [1, 3, 5, 7, 9, 4], inputs: { x: [0, 1, 2, 3, 4, 5] } },
    { size: 2 },
  );
  expectNear([...found.time, ...found.values, ...found.inputs.x], [1, 3, 5, 7, 2, 5, 8, 4, 0.5, 2, 3.5, 5]);
});

test("the frequency response says what each filter does to a sinusoid", () => {
  const wave = (t, gain = 1, phase = 0) => gain * Math.cos(2 * Math.PI * 0.13 * t + phase);
  const values = indices(200).map((t) => wave(t));
  const lopsided = { weights: [0.2, -1, 3] };
  for (const [filter, filtered] of [
    [{ window: 12 }, movingAverage(values, { window: 12 })],
    [lopsided, movingAverage(values, lopsided)],
    [{ weights: [-1, 1], align: "trailing" }, { values: [NA, ...difference(values).values] }],
    [{ weights: [0.3], feedback: [0.7] }, exponentialSmoothing(values, { alpha: 0.3 })],
  ]) {
    const { gain, phase } = frequencyResponse(filter, { at: [0.26], step: 0.5 });
    expectNear(
      at(filtered.values, 150, 151),
      [150, 151].map((t) => wave(t, gain[0], phase[0])),
    );
  }
  expectNear(frequencyResponse({ window: 12 }, { at: [0, 1 / 12, 5 / 12] }).gain, [1, 0, 0]);
});

test("a frequency at which the weights and the feedback cancel is named", () => {
  const runningSum = { weights: [-1, 0, 1], align: "trailing", feedback: [1] };
  expect(() => frequencyResponse(runningSum)).toThrow(/cancel at the frequency 0;/);
  // (1 − B²) / (1 − B) = 1 + B
  expectNear(frequencyResponse(runningSum, { at: [0.25] }).gain, [Math.SQRT2]);
});

test("delay vectors run from the earliest value to the latest", () => {
  expect(delayEmbedding([1, 3, 6, 7, 4], { dimension: 3 }).vectors).toEqual([
    [1, 3, 6],
    [3, 6, 7],
    [6, 7, 4],
  ]);
  expect(delayEmbedding({ values: { a: [1, 2, 3], b: [4, 5, 6] } }, { dimension: 2, delay: 2 })).toEqual({
    time: Float64Array.of(3),
    vectors: [[1, 4, 3, 6]],
  });
});

test("what cannot be filtered is refused", () => {
  expectRefusal(() => difference([1, 2], { lag: 2 }), "too-few-observations", /at least 3/);
  expectRefusal(() => undifference([1, 2], { lag: 2, start: [1] }), "bad-option", /first 2 values/);
  expectRefusal(() => undifference([1, null], { start: [1] }), "bad-series", /missing/);
  expectRefusal(() => movingAverage([1, 2, 3], {}), "bad-option", /window or weights/);
  expectRefusal(() => movingAverage([1, 2, 3], { weights: [1, 1] }), "bad-option", /no middle/);
  expectRefusal(() => movingAverage([1, 2, 3], { weights: "spenser" }), "bad-option", /"spencer"/);
  expectRefusal(() => exponentialSmoothing([1, 2], { alpha: 0 }), "bad-option", /alpha/);
  expectRefusal(
    () => detrend({ time: [1, 1, 2, 2], values: [1, 2, 3, 4] }, { degree: 2 }),
    "collinear",
    /distinct times/,
  );
  expectRefusal(() => delayEmbedding([1, 2], { dimension: 3 }), "too-few-observations", /at least 3/);
});
