import { series } from "@kalmar/core";
import { expect, test, vi } from "vitest";
import { frequencyLabel, logScale, placesOf, seriesPlaces, tickText } from "./axes.ts";

test.each([
  [1920, "1920"],
  [0.1 + 0.2, "0.3"],
  [-2.5, "−2.5"],
  [0, "0"],
  [2e-9, "2×10⁻⁹"],
  [1e12, "10¹²"],
  [1_000_000_002.5, "1000000002.5"],
])("the tick at %d reads %s", (value, text) => {
  expect(tickText(value)).toBe(text);
});

test("the ticks of one axis are written alike", () => {
  expect([1e9 - 2, 1e9, 1e9 + 2].map(tickText)).toEqual(["999999998", "1000000000", "1000000002"]);
  expect([0, 5e-5, 1e-4].map(tickText)).toEqual(["0", "5×10⁻⁵", "10⁻⁴"]);
});

test("dates are placed by their own clock, whatever the machine's zone", () => {
  vi.stubEnv("TZ", "Pacific/Auckland");
  const places = placesOf(["2024-03-01", "2024-03-01T09:30:00", "2024-03-01T09:30:00Z"]);
  vi.unstubAllEnvs();
  expect([...places]).toEqual([Date.UTC(2024, 2, 1), Date.UTC(2024, 2, 1, 9, 30), Date.UTC(2024, 2, 1, 9, 30)]);
});

test.each([
  [["2023-12-31", "2024-01-31", "2024-02-29"]],
  [["2024-03-01T01:00:00Z", "2024-03-01T02:20:00Z", "2024-03-04T00:00:01Z"]],
])("a series is placed at the dates that it came with: %j", (time) => {
  expect([...seriesPlaces(series({ time, values: [1, 2, 3] }))]).toEqual(time.map(Date.parse));
});

test("frequencies are per unit of the series' time", () => {
  expect(frequencyLabel({ dated: true, unit: "months" })).toBe("frequency (cycles per month)");
  expect(frequencyLabel({ dated: false, unit: "ms" })).toBe("frequency (cycles per ms)");
});

test("one ordinate that is all but zero does not stretch a logarithmic axis", () => {
  expect(logScale("density", [[1e-33, 0, 2, 100]], 6).domain).toEqual([1e-4, 100]);
});
