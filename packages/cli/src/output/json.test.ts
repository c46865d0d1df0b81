import { noise } from "@kalmar/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { jsonPieces } from "./json.ts";

const json = (value) => [...jsonPieces(value)].join("");

test("plain data read back as from JSON.stringify", () => {
  const same = (value) => void expect(JSON.parse(json(value))).toEqual(JSON.parse(JSON.stringify(value)));
  fc.assert(fc.property(fc.jsonValue(), same), { seed: 1 });
});

test("typed arrays are arrays, missing is null, and a model is its formula", () => {
  const result = { model: noise(), mean: Float64Array.of(1, Number.NaN, -Infinity), absent: undefined };
  expect(json(result)).toBe('{"model":"noise()","mean":[1,null,null]}');
});

test("a long array comes whole, in short pieces", () => {
  const values = Float64Array.from({ length: 20_000 }, (_, i) => i);
  expect(JSON.parse(json(values))).toEqual([...values]);
  expect(Math.max(...[...jsonPieces(values)].map(({ length }) => length))).toBeLessThan(30_000);
});

test("control characters are escaped, the ones above ASCII too", () => {
  expect(json({ "\x9b": "\x1b[2J" })).toBe('{"\\u009b":"\\u001b[2J"}');
});
