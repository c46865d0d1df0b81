import { expect, test } from "vitest";
import { KalmarError } from "./error.ts";

test("the error of another copy of Kalmar is a KalmarError, and no other is", () => {
  const foreign = Object.assign(new Error("no"), { name: "KalmarError", code: "no-fit" });
  const thrown = [new KalmarError("no-fit", "no"), foreign, new Error("no"), "KalmarError", null, undefined];
  expect(thrown.map((error) => error instanceof KalmarError)).toEqual([true, true, false, false, false, false]);
});

test("a subclass knows only its own errors", () => {
  class Own extends KalmarError {}
  const thrown = [new Own("no-fit", "no"), new KalmarError("no-fit", "no")];
  expect(thrown.map((error) => error instanceof Own)).toEqual([true, false]);
});
