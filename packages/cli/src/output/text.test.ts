import { formatNumber } from "@kalmar/io";
import { expect, test } from "vitest";
import { textPieces } from "./text.ts";

const lines = (blocks, onScreen = false) => [...textPieces(blocks, onScreen)].join("").split("\n").slice(0, -1);

test.each([
  [1 / 3, "0.333333"],
  [12345678.9, "12345679"],
  [-2.5e-9, "-2.5e-9"],
  [1e-7, "1e-7"],
  [1.2e20, "1.2e+20"],
  [0, "0"],
  [Number.NaN, "NA"],
])("%d is written %s", (value, text) => expect(formatNumber(value)).toBe(text));

test("numbers line up on their points, and text on the left", () => {
  const table = [
    { name: "name", cells: ["a", "longer"] },
    { name: "value", cells: [0.125, -100.5] },
  ];
  expect(lines(["one", "two", table])).toEqual([
    "one",
    "two",
    "",
    "name       value",
    "a          0.125",
    "longer  -100.5",
  ]);
});

test("values on a large pedestal can be told apart", () => {
  expect(lines([[{ name: "y", cells: [1e9 + 0.25, 1e9 + 0.5] }]]).slice(1)).toEqual(["1000000000.25", "1000000000.5"]);
});

test("a screen gets the ends of a long table, and a pipe gets all of it", () => {
  const table = [{ name: "row", cells: Float64Array.from({ length: 5000 }, (_, i) => i + 1) }];
  expect(lines([table])).toHaveLength(5001);
  const shown = lines([table], true).map((line) => line.trim());
  expect(shown.slice(20, 23)).toEqual(["20", expect.stringContaining("4960 more rows"), "4981"]);
  expect(shown.at(-1)).toBe("5000");
});

test("a file's text cannot send escape codes to the terminal", () => {
  expect(lines(["\x1b[2J", [{ name: "\x1b[31m", cells: ["\x1b]0;title"] }]]).join()).not.toContain("\x1b");
});
