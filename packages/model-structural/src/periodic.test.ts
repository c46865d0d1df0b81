import { expect, test } from "vitest";
import { periodic } from "./periodic.ts";

function initial(model, step, onGrid = true) {
  const context = { origin: 0, meanGap: step, step, onGrid, channels: ["value"] };
  return model.parts[0].definition.stateSpace({ periodicVariance: 1 }, context).initial;
}

test("the sine at the Nyquist frequency, which is zero on the grid, is not diffuse", () => {
  expect(initial(periodic(4, 2), 1)).toEqual({ diffuse: [0, 1, 2] });
  expect(initial(periodic(1, 2), 0.250001)).toEqual({ diffuse: [0, 1, 2] });
  expect(initial(periodic(4, 2), 1, false)).toBe("diffuse");
});

test("a harmonic that folds onto another, or onto a constant, is refused", () => {
  expect(() => initial(periodic(12, 7), 1)).toThrow(/harmonic 7 .* from harmonic 5. Stop at harmonic 6/);
  expect(() => initial(periodic(7, 4), 1)).toThrow(/Stop at harmonic 3/);
  expect(() => initial(periodic(1), 1)).toThrow(/from a constant/);
});

test("a period that is far below the step or far above it is allowed", () => {
  expect(initial(periodic(12.42, 2), 24)).toBe("diffuse");
  expect(initial(periodic(1e6, 2), 1)).toBe("diffuse");
});

test("a harmonic that two periods share is left to the shorter one", () => {
  const model = periodic([168, 24], [8, 2]);
  expect(model.formula).toBe("periodic(168, [1, 2, 3, 4, 5, 6, 8]) + periodic(24, 2)");
  expect(model.parameterNames).toEqual(["periodicVariance", "periodicVariance_2"]);
});

test("bad periods and harmonics are named", () => {
  expect(() => periodic(0)).toThrow(/period must be/);
  expect(() => periodic(12, 0)).toThrow(/number of harmonics/);
  expect(() => periodic(12, [1, 1])).toThrow(/each once/);
  expect(() => periodic([7, 7])).toThrow(/adds no harmonic/);
  expect(() => periodic([7, 30], [1])).toThrow(/for each/);
});
