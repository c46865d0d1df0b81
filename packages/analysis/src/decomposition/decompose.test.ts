import { series } from "@kalmar/core";
import { indices } from "@kalmar/numerics";
import { describe, expect, test } from "vitest";
import { at, column, expectNear, expectRefusal, table } from "../fixtures/data.ts";
import { decompose } from "./decompose.ts";
import { seasonOf } from "./season.ts";
import { seasonalStrength } from "./strength.ts";

const airline = column("airline");
const dated = { time: table("airline").month, values: airline };
const PLACES = [0, 1, 69, 142];

describe("STL", () => {
  // stl(AirPassengers, …, s.jump = 1, t.jump = 1, l.jump = 1)$time.series[c(1, 2, 70, 143), ]
  test.each([
    [
      {},
      [123.179252566, 123.676957629, 251.273141266, 493.142810074],
      [-16.9967085783, -17.2023440205, -21.487955558, -75.456060242],
    ],
    // With R's own jumps.
    [
      { seasonalWindow: 13, interpolate: true },
      [123.295246112, 123.848588275, 251.09306039, 493.356613526],
      [-17.8962971726, -19.2463510144, -21.7813883735, -73.3337450209],
    ],
    [
      { seasonalWindow: 7, seasonalDegree: 1, trendDegree: 0, trendWindow: 25, lowPassWindow: 15 },
      [128.491375442, 128.591797644, 251.483646135, 466.766091175],
      [-13.3081180987, -4.71242166268, -21.1397826936, -89.8825987382],
    ],
    [
      { seasonalWindow: "periodic" },
      [127.256597153, 126.542347931, 249.956015236, 494.318949445],
      [-25.5064891761, -35.3042753484, -20.8109447997, -57.4906213356],
    ],
  ])("with %j is R's", (options, trend, seasonal) => {
    const found = decompose(dated, options);
    expectNear(at(found.trend, ...PLACES), trend);
    expectNear(at(found.seasonal, ...PLACES), seasonal);
  });

  test("robust is R's at an odd length, and statsmodels' at an even one, where R's median is slightly off", () => {
    const options = { period: 12, seasonalWindow: 7, robust: true };
    const odd = decompose(airline.slice(0, 143), options);
    expectNear(at(odd.trend, ...PLACES), [122.921336079, 123.611111053, 251.554600403, 495.681419363]);
    expectNear(at(odd.weights, ...PLACES), [0.974823768763, 0.978345362542, 0.977658793515, 0]);
    // STL(y, 12, seasonal=7, trend=23, low_pass=13, seasonal_deg=0, robust=True).fit(inner_iter=1, outer_iter=15)
    expectNear(
      at(decompose(airline, options).trend, ...PLACES),
      [122.888894608615, 123.579181389041, 251.550713099432, 495.550461971814],
    );
  });

  const season = [3, -1, 2, -4, 0, 1, -1];
  const exact = indices(84).map((t) => 10 + 0.5 * t + season[t % 7]);
  const linear = { period: 7, seasonalDegree: 1 };

  test("recovers a line and a fixed season across gaps, at the missing places too", () => {
    const found = decompose(
      exact.map((x, t) => (t === 0 || t % 11 === 5 || (t > 40 && t < 50) ? null : x)),
      linear,
    );
    expectNear(
      found.trend,
      indices(84).map((t) => 10 + 0.5 * t),
    );
    expectNear(
      found.seasonal,
      indices(84).map((t) => season[t % 7]),
    );
  });

  test("works when a phase is never seen, as on weekdays alone", () => {
    const time = indices(84).filter((t) => t % 7 < 5);
    const found = decompose({ time, values: time.map((t) => 10 + season[t % 7]) }, linear);
    expectNear(
      found.seasonal,
      time.map((t) => season[t % 7]),
    );
  });

  test("robust leaves an outlier in the remainder, and nothing of a constant", () => {
    const found = decompose(
      exact.with(40, exact[40] + 50).map((x, t) => x + 0.01 * Math.sin(t * t)),
      { ...linear, robust: true },
    );
    expect(found.remainder[40]).toBeCloseTo(50, 1);
    expect(found.weights[40]).toBe(0);
    expect(
      decompose(
        indices(30).map(() => 2),
        { period: 3, robust: true },
      ).remainder,
    ).toEqual(new Float64Array(30));
  });

  test("multiplicative is that of the logarithms", () => {
    const found = decompose(dated, { multiplicative: true });
    expectNear(found.remainder.map(Math.log), decompose(airline.map(Math.log), { period: 12 }).remainder);
  });
});

test.each([
  [false, [126.791666667, 475.041666667, -24.7487373737, 63.8308080808, -0.607323232323]],
  [true, [126.791666667, 475.041666667, 0.910230367372, 1.22655554293, 0.99276129871]],
])("the classical decomposition with multiplicative %s is R's", (multiplicative, expected) => {
  // x <- decompose(AirPassengers, type); c(x$trend[c(7, 138)], x$figure[c(1, 7)], x$random[70])
  const { trend, seasonal, remainder } = decompose(dated, { method: "classical", multiplicative });
  expectNear([...at(trend, 6, 137), ...at(seasonal, 0, 6), remainder[69]], expected);
  expect(at(trend, 5, 138)).toEqual([Number.NaN, Number.NaN]);
});

test("block averaging takes out each phase's mean", () => {
  const { trend, seasonal, remainder } = decompose([1, 10, 3, 14, 5], { method: "block-average", period: 2 });
  expectNear([trend[0], ...seasonal, ...remainder], [7.5, -4.5, 4.5, -4.5, 4.5, -4.5, -2, -2, 0, 2, 2]);
});

test("an option names its method, and each channel is decomposed alone", () => {
  const found = decompose({ values: { a: [1, 2, 6], b: [0, 3, 0] } }, { window: 3 });
  expect(found.method).toBe("moving-average");
  expectNear([found.channels.a.trend[1], found.channels.b.remainder[1]], [3, 2]);
  expect(Array.from(decompose([4, 8, 2], { alpha: 0.5 }).trend)).toEqual([4, 6, 4]);
});

test("what cannot be decomposed is refused", () => {
  expectRefusal(() => decompose(airline), "missing-input", /period/);
  expectRefusal(() => decompose(airline, { period: 100 }), "too-few-observations", /144.*200/);
  expectRefusal(() => decompose(dated, { seasonalWindow: 8 }), "bad-option", /odd/);
  expectRefusal(() => decompose(dated, { method: "classical", robust: true }), "bad-option", /robust.*stl/);
  expectRefusal(() => decompose([1, 0, 2, 3], { period: 2, multiplicative: true }), "bad-series", /above 0/);
  const gappy = airline.map((x, t) => (t % 11 ? x : null));
  expectRefusal(() => decompose(gappy, { method: "classical", period: 12 }), "too-few-observations", /stl/);
});

test("seasonal strength is that of R's forecast package", () => {
  // forecast:::seas.heuristic(ts(x, frequency = period))
  const found = [
    ["airline", 12],
    ["co2", 12],
    ["earnings", 4],
    ["nile", 7],
  ].map(([name, period]) => seasonalStrength(column(name), period));
  expectNear(found, [0.94067249031, 0.989771591222, 0.820906045221, 0.174167828979]);
});

test("a constant, or two periods alone, has no seasonal strength", () => {
  expect(
    seasonalStrength(
      indices(60).map(() => 0.1),
      12,
    ),
  ).toBe(0);
  expect(seasonalStrength(airline.slice(0, 24), 12)).toBe(0);
});

test.each([
  ["months", (k) => new Date(Date.UTC(2000, k, 1)), 12],
  ["quarters", (k) => new Date(Date.UTC(2000, 3 * k, 1)), 4],
  ["half-years", (k) => new Date(Date.UTC(2000, 6 * k, 1)), 2],
  ["years", (k) => new Date(Date.UTC(2000 + k, 0, 1)), 1],
  ["weeks", (k) => new Date(7 * k * 864e5), 52],
  ["days", (k) => new Date(k * 864e5), 7],
  ["weekdays", (k) => new Date((k + 2 * Math.floor(k / 5)) * 864e5), 7],
  ["every other day", (k) => new Date(2 * k * 864e5), 1],
  ["hours", (k) => new Date(k * 36e5), 24],
  ["five minutes", (k) => new Date(k * 3e5), 288],
  ["minutes", (k) => new Date(k * 6e4), 60],
  ["seconds", (k) => new Date(k * 1e3), 60],
  ["decimal years", (k) => Number((1949 + k / 12).toFixed(3)), 12],
  ["plain numbers", (k) => k / 4, 1],
  ["uneven dates", (k) => new Date(k ** 1.5 * 864e5), 1],
])("the season of %s", (_, time, expected) => {
  expect(seasonOf(series({ time: indices(30).map(time), values: indices(30) }))).toBe(expected);
});
