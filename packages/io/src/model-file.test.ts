import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readModelFile } from "./model-file.ts";

const file = (name) => readFileSync(new URL(`../../../test/reference/models/${name}.json`, import.meta.url), "utf8");
const definitionOf = (source) => readModelFile(source).parts[0].definition;
const step = (dt, inputs = {}) => ({ index: 0, time: 7, dt, input: (name) => inputs[name] });
const scalar = { transition: [[0.5]], stateNoise: [[1]], observation: [[1]] };

function entry(expression, inputs = {}) {
  const { observation } = definitionOf({ ...scalar, observation: [[expression]] }).stateSpace({});
  return (typeof observation === "function" ? observation(step(0.25, inputs)) : observation)[0][0];
}

describe("matrices", () => {
  test("expressions in the parameters give constant matrices", () => {
    expect(definitionOf(file("matern")).stateSpace({ rate: 2, variance: 3, jitter: 5 })).toEqual({
      drift: [
        [0, 1],
        [-4, -4],
      ],
      diffusion: [
        [0, 0],
        [0, 96],
      ],
      observation: [[1, 0]],
      observationNoise: [[5]],
    });
  });

  test("only the matrices that use dt or a column depend on the step", () => {
    const system = definitionOf(file("tracker")).stateSpace({});
    expect(system.transition(step(2))[0]).toEqual([1, 2, 0]);
    expect(system.control.matrix(step(3))).toEqual([[0], [3], [0.5]]);
    expect(system.observation(step(1, { gain: 9 }))[1]).toEqual([0, 9, 1]);
    expect(system.observationNoise).toEqual([
      [0.5, 0.1],
      [0.1, 0.4],
    ]);
  });

  test("one step's matrix is not overwritten by the next", () => {
    const { transition } = definitionOf(file("tracker")).stateSpace({});
    expect([transition(step(1)), transition(step(2))].map((matrix) => matrix[0][1])).toEqual([1, 2]);
  });

  test.each([
    ["-2^2", -4],
    ["2^3^2", 512],
    ["1 - 2 - 3", -4],
    ["2 (3 + 4) / 7", 2],
    ["cos(2 * pi * dt * 2) + exp(0) + sqrt(16) + max(1, 2)", 6],
    ["time >= 7 ? 10 : 20", 10],
    ["dt > 1 ? 10 : 20", 20],
    ['column("wind speed") * Solar.R * 温度', 30],
  ])("%s is %d", (expression, value) => {
    expect(entry(expression, { "wind speed": 2, "Solar.R": 3, 温度: 5 })).toBeCloseTo(value, 12);
  });

  test("a comparison with a missing value is missing", () => {
    expect(entry("x > 0 ? 1 : 2", { x: Number.NaN })).toBeNaN();
  });

  test("__proto__ is only a name", () => {
    const source =
      '{"parameters":{"__proto__":{}},"transition":[["__proto__"]],"stateNoise":[[1]],"observation":[[1]]}';
    expect(readModelFile(source).parameterNames).toEqual(["__proto__"]);
    expect(definitionOf(source).stateSpace(JSON.parse('{"__proto__":0.3}')).transition).toEqual([[0.3]]);
  });
});

describe("the scale", () => {
  const scaleOf = (stateNoise) =>
    definitionOf({ ...scalar, parameters: { a: { min: 0 }, b: { min: 0 } }, stateNoise: [[stateNoise]] }).scale;

  test("is the variances to which all noise is proportional", () => {
    expect(definitionOf(file("matern")).scale).toEqual(["variance", "jitter"]);
    expect(scaleOf("a * dt + 2 * sqrt(a * b) + a^2 / b")).toEqual(["a", "b"]);
  });

  test("is absent when a covariance is fixed, or grows in another way", () => {
    expect(definitionOf(file("earnings")).scale).toBeUndefined();
    for (const noise of ["a * b", "a + b + 1", "a^2 + b^2", "exp(a) + b", "a^b"])
      expect(scaleOf(noise)).toBeUndefined();
  });
});

describe("faults", () => {
  test("a wrong shape is named with the right one", () => {
    expect(() => readModelFile(file("misshapen"), "m.json")).toThrow(/"m.json": stateNoise must be 2×2 .* not 1×1/);
  });

  test("all are listed together", () => {
    const source = {
      parameters: { rate: { min: 1, max: 0 } },
      drift: [
        ["-rate *", 0],
        [0, "foo(1)"],
      ],
      diffusion: [[1]],
      observaton: [[1, 0]],
      initial: { mean: ["dt"] },
    };
    const expected =
      /8 faults.*min < max.*drift\[0\]\[0\].*drift\[1\]\[1\].*"foo".*initial.mean\[0\].*Did you mean "observation".*observation is missing.*diffusion must be 2×2.*2 entries/;
    expect(() => readModelFile(source)).toThrow(expected);
  });

  test("a misspelt parameter is found, since the right one goes unused", () => {
    expect(() => readModelFile({ ...scalar, parameters: { rate: {} }, transition: [["rte"]] })).toThrow(/uses.*"rate"/);
  });

  test.each([
    'evaluate("1")',
    "x = 1",
    "f(x) = x",
    "a[1]",
    "{a: 1}",
    "1; 2",
    "5!",
    "10%",
    "1 # 2",
    "1/0",
    '"text"',
    null,
  ])("%s is not an entry", (expression) => {
    expect(() => entry(expression)).toThrow(expect.objectContaining({ code: "bad-model" }));
  });

  test("text that is not JSON is refused", () => {
    expect(() => readModelFile("{ drift: 1 }")).toThrow(/not valid JSON/);
  });
});
