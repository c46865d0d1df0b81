import * as Either from "fp-ts/lib/Either.js";
import { pipe } from "fp-ts/lib/function.js";
import { expect, test } from "vitest";
import * as fp from "./fp.ts";
import * as kalmar from "./index.ts";

const model = kalmar.ar(1);
const parameters = { ar1: 0.6, sigma2: 2, mean: 1 };
const { values } = kalmar.simulate({ model, parameters }, { steps: 60, seed: 1 });
const fitted = kalmar.fit(model, values);
const [curried, plain] = [{ ...fp }, { ...kalmar }];
const json = (value) => JSON.parse(JSON.stringify(value));

// The plain call's arguments, and the place among them of the one that the curried call takes last.
const CALLS = [
  ["logLikelihood", [model, parameters, values], 2],
  ["fit", [model, values, { method: "burg" }], 1],
  ["select", [[model, kalmar.ar(2)], values, { criterion: "bic" }], 1],
  ["forecast", [fitted, { steps: 3 }], 0],
  ["filter", [fitted, { states: false }], 0],
  ["smooth", [fitted, { at: [2, 61] }], 0],
  ["simulate", [fitted, { steps: 3, seed: 4 }], 0],
  ["update", [fitted, [1, 2]], 0],
  ["spectrum", [fitted, { at: [0.1] }], 0],
  ["spectrum", [values, { daniell: [3] }], 0],
  ["diagnose", [fitted, { lags: 5 }], 0],
  ["autoFit", [values, { period: 1 }], 0],
  ["backtest", [model, values, { steps: 2 }], 1],
];

test.each(CALLS)("%s gives the plain call's result on the right", (name, given, data) => {
  const result = curried[name](...given.toSpliced(data, 1))(given[data]);
  expect(json(result)).toEqual(json(Either.right(plain[name](...given))));
});

test.each(CALLS)("%s gives bad data's error on the left", (name, given, data) => {
  expect(curried[name](...given.toSpliced(data, 1))("nonsense").left).toBeInstanceOf(kalmar.KalmarError);
});

test("a chain stops at its first error", () => {
  const chain = (input) =>
    pipe(fp.series(input), Either.flatMap(fp.fit(model)), Either.flatMap(fp.forecast({ steps: 1 })));
  expect(chain({ time: [1], values: [1, 2] }).left.code).toBe("bad-series");
  expect(chain([1, 2]).left.code).toBe("too-few-observations");
  expect(chain(values).right.mean).toHaveLength(1);
});

test("attempt catches bad input, and lets a bug through", () => {
  expect(fp.attempt(() => kalmar.ar(-1)).left.code).toBe("bad-option");
  expect(() => fp.attempt(() => undefined.length)).toThrow(TypeError);
});
