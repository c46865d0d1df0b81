import { readFileSync } from "node:fs";
import { defineModel, KalmarError, noise, positive, sum } from "@kalmar/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { inputColumns } from "../input-columns.ts";
import { modelFilePaths, parseModel, parseModels } from "./formula.ts";
import { MODELS } from "./models.ts";

const formulas = (formula, options?) => parseModels(formula, options).map(String);
const modelFile = (name) => readFileSync(new URL(`../../../../test/reference/models/${name}`, import.meta.url), "utf8");
const readFile = () => modelFile("matern.json");

const EXAMPLES = [
  "ar(2)",
  "arma(2, 1)",
  "arima(0,1,1, seasonal=[0,1,1,12])",
  "car(3)",
  "czar(7)",
  "czar(7, scale=2e-9)",
  "carma(3, 1) + carma(1, 0) + noise()",
  "level() + smoothTrend() + cycle() + trend() + seasonal(12) + drift()",
  "periodic(365.25 / 7, 3) + periodic([24, 168], [2, 3])",
  'regression(price, "wind speed", "a+b.json", "true", "2020", größe, 温度, Solar.R, __proto__)',
  "regression(price, drifting=true)",
  'transfer("lead time", delay=3, numerator=1, denominator=2)',
  "varma(2, 1)",
  "garch(1, 1)",
  "egarch(1, 1)",
  "stochasticVolatility()",
  "threshold(2, 3, delay=2)",
];

describe("a model's formula", () => {
  test.each(EXAMPLES)("parses back to the same model: %s", (formula) => {
    const model = parseModel(formula);
    const again = parseModel(model.formula);
    expect([again.formula, again.parameterNames]).toEqual([model.formula, model.parameterNames]);
    expect(inputColumns([again])).toEqual(inputColumns([model]));
  });
});

describe("calls", () => {
  test("+ is a sum, in which the second of a name gains _2", () => {
    expect(parseModel("ar(1) + (ar(1) + noise)").parameterNames).toEqual([
      "ar1",
      "sigma2",
      "ar1_2",
      "sigma2_2",
      "noiseVariance",
    ]);
    expect(formulas("sum(ar(1),\n noise())")).toEqual(["ar(1) + noise()"]);
  });

  test("arguments may be given by name", () => {
    expect(formulas("arma(q=1, p=2)")).toEqual(formulas("arma(2, 1)"));
  });

  test("columns are bare or in quotes", () => {
    const model = parseModel(`regression(a, 'b c', "d") + regression(e, drifting=true)`);
    expect(inputColumns([model])).toEqual(["a", "b c", "d", "e"]);
  });

  test.each([
    ["arma2(1,1)", /Unknown model "arma2". Did you mean "arma"/],
    ['evaluate("ar(1)")', /Unknown model "evaluate"/],
    ["constructor()", /Unknown model/],
    ["arma(1)", /arma\(p, q\) needs q/],
    ["car(1, 2)", /takes 1 argument, not 2/],
    ["arma(1, 1, p=2)", /given p twice/],
    ["czar(2, scal=1)", /"scal".*"scale"/],
    ["noise(variance=1)", /Unknown noise option "variance"/],
    ["ar(1) - noise()", /operator "-"/],
    ["ar(1) noise()", /joined by \+/],
    ["ar(1", /Parenthesis \) expected/],
    ["ar(1) # + noise()", /comment/],
    ["ar(1); noise()", /second statement/],
    ["regression(wind-speed)", /in quotes/],
    ["", /empty/],
    ["ar(1:3)", /3 models.*select/],
    ["ar(3:1)", /upwards/],
    ["carma(2, 2)", /\bq\b/],
    ["m.json", /no file may be read/],
  ])("%s is refused with its cause", (formula, message) => {
    expect(() => parseModel(formula)).toThrow(message);
  });
});

describe("ranges", () => {
  test("give every combination, the last changing fastest", () => {
    const expected = ["arma(1,0)", "arma(1,1)", "arma(2,0)", "arma(2,1)"];
    expect(formulas("arma(1:2, 0:1)")).toEqual(expected.flatMap((formula) => formulas(formula)));
  });

  test("skip the carma orders with q ≥ p", () => {
    expect(parseModels("carma(1:6, 0:5)")).toHaveLength(21);
  });

  test("work in lists, in sums and with a step", () => {
    expect(parseModels("arima(0,1,1, seasonal=[0:1,1,0:1,12]) + seasonal(4:4:12)")).toHaveLength(12);
  });
});

describe("limits", () => {
  test.each([
    ["length", `ar(1)${" ".repeat(30_000)}`],
    ["brackets", `${"(".repeat(100)}ar(1)${")".repeat(100)}`],
    ["signs", `ar(${"-".repeat(10_000)}1)`],
    ["one range", "ar(0:1e15)"],
    ["ranges together", "arima(0:99, 0:99, 0:99)"],
    ["order", "ar(100000000)"],
  ])("on %s", (_, formula) => {
    expect(() => parseModels(formula)).toThrow(expect.objectContaining({ code: "limit-exceeded" }));
  });
});

describe("model files", () => {
  test.each(["models/matern.json", "../my models/a-1.JSON", String.raw`C:\models\a.json`, '"a+b.json"'])(
    "%s is a term of a sum, and is written as it was given",
    (path) => {
      expect(formulas(`noise() + ${path} + car(1)`, { readFile })).toEqual([`noise() + ${path} + car(1)`]);
    },
  );

  test("are listed without being read", () => {
    expect(modelFilePaths('a.json + regression("b.json") + "c d.json" + a.json')).toEqual(["a.json", "c d.json"]);
  });

  test("name the columns that they read", () => {
    expect(inputColumns(parseModels("t.json", { readFile: () => modelFile("tracker.json") }))).toEqual([
      "thrust",
      "gain",
    ]);
  });
});

describe("the caller's models", () => {
  const decay = (rate = 1, { gain = 1 } = {}) =>
    defineModel({
      name: "decaying",
      parameters: { variance: positive() },
      stateSpace: ({ variance }) => ({ drift: [[-rate]], diffusion: [[variance]], observation: [[gain]] }),
    });

  test("go by their key and by their own name", () => {
    const models = { slow: sum(decay(), noise()), other: 3 };
    expect(formulas("slow + decaying()", { models })).toEqual(["decaying() + noise() + decaying()"]);
  });

  test("a function keeps its arguments in the formula", () => {
    const [, model] = parseModels("decay(1:2, gain=3)", { models: { decay } });
    expect(model.formula).toBe("decay(2, gain=3)");
    expect(model.parts[0].definition.stateSpace({ variance: 1 })).toMatchObject({ drift: [[-2]], observation: [[3]] });
  });

  test("a function that fails is named", () => {
    const models = { odd: () => 3, broken: () => JSON.parse("{") };
    expect(() => parseModel("odd()", { models })).toThrow(/odd\(\) returned 3/);
    expect(() => parseModel("broken()", { models })).toThrow(/broken\(\) failed/);
  });
});

describe("any text ends in models or a KalmarError", () => {
  const token = fc.constantFrom(
    ...Object.keys(MODELS).map((name) => `${name}(`),
    ...`( ) ) ) [ ] { } , , + - * / ^ : = ? ?. . ! ' " % # ; 0 1 2 12 0.5 1e999 x dt true null NaN in not sum( seasonal= scale= a.json __proto__`.split(
      " ",
    ),
    " ",
  );
  const value = fc.constantFrom(
    ...'0 1 2 -1 1.5 1e99 1/0 x "" true [] [1] [[1]] [1,1,1,4] 0:2 ar(1) seasonal=1 delay=x scale=[] seasonal=[x]'.split(
      " ",
    ),
  );
  const call = fc.tuple(fc.constantFrom(...Object.keys(MODELS)), fc.array(value, { maxLength: 4 }));

  test.each([
    ["characters", fc.string({ unit: "binary" })],
    ["tokens", fc.array(token, { maxLength: 12 }).map((tokens) => tokens.join(""))],
    ["calls", call.map(([name, values]) => `${name}(${values})`)],
  ])("random %s", (_, texts) => {
    const outcome = (text) => {
      try {
        return parseModels(text, { readFile }).every(
          (model) => parseModel(model.formula, { readFile }).formula === model.formula,
        );
      } catch (error) {
        return error instanceof KalmarError;
      }
    };
    fc.assert(fc.property(texts, outcome), { seed: 1, numRuns: 3000 });
  });
});
