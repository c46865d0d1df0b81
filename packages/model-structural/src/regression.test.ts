import { expect, expectTypeOf, test } from "vitest";
import { regression } from "./regression.ts";

test("parameters are named after the columns, whatever those are called", () => {
  expect(regression("price", "__proto__").parameterNames).toEqual(["price", "__proto__"]);
  expect(regression("a", "b", { drifting: true }).parameterNames).toEqual(["aVariance", "bVariance"]);
  expectTypeOf(regression("a", "b").parameterNames).toEqualTypeOf<readonly ("a" | "b")[]>();
  expectTypeOf(regression("a", { drifting: true }).parameterNames).toEqualTypeOf<readonly "aVariance"[]>();
});

test("a formula quotes the names that it could not read bare", () => {
  expect(regression("price", "wind speed", "true").formula).toBe('regression(price, "wind speed", "true")');
});

test("bad columns and options are named", () => {
  expect(() => regression()).toThrow(/needs the name of an input column/);
  expect(() => regression("a", "a")).toThrow(/"a" twice/);
  expect(() => regression([1, 2] as never)).toThrow(/names of input columns/);
  expect(() => regression("a", { drift: true } as never)).toThrow(/Did you mean "drifting"/);
});
