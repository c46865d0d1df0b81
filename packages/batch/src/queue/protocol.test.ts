import fc from "fast-check";
import { expect, test } from "vitest";
import { decode, encode } from "./protocol.ts";

test("every number arrives with the bits that it left with", () => {
  const numbers = fc.array(fc.oneof(fc.double(), fc.constantFrom(-0, Number.NaN, Infinity, -Infinity)));
  const property = fc.property(numbers, (list) => {
    const sent = { list, rows: [list], floats: Float64Array.from([7, ...list]).subarray(1), nothing: null };
    expect(decode(encode(sent))).toEqual(sent);
  });
  fc.assert(property, { seed: 1 });
});

test("a column may have any name", () => {
  const names = ["$floats", "$number", "__proto__", "toJSON"];
  const sent = Object.fromEntries(names.map((name, i) => [name, Float64Array.of(i)]));
  expect(Object.entries(decode<object>(encode(sent)))).toEqual(Object.entries(sent));
});
