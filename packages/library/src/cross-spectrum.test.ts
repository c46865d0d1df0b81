import { defineModel, noise, sum } from "@kalmar/core";
import { varma } from "@kalmar/model-varma";
import { describe, expect, test } from "vitest";
import { fit } from "./fit.ts";
import { spectrum } from "./spectrum.ts";

const model = varma(1, 1, { channels: 2 });
const values = [0.5, 0.2, -0.3, 0.4, 0.3, -0.2, 0.1, 0.25, 1.2, 0.4, 0.8];
const parameters = Object.fromEntries(model.parameterNames.map((name, i) => [name, values[i]]));
const close = (actual, expected, digits = 10) =>
  expect(actual.flat()).toEqual(expected.flat().map((x) => expect.closeTo(x, digits)));

const system = (matrices, step) => ({
  model: defineModel({ name: "system", parameters: {}, stateSpace: () => matrices }),
  parameters: {},
  series: step && { time: [0, step], values: { first: [0, 0], second: [0, 0] } },
});

describe("the spectrum of a model of several channels", () => {
  test("agrees with Kitagawa's formulas for a VARMA", () => {
    // numpy: B = solve(I − A z, I + M z) at z = exp(−0.2πi); P = 2 B Σ B*.
    const found = spectrum({ model, parameters }, { at: [0.1] });
    close(found.amplitude[0], [9.849986670287, 4.151519256714, 4.151519256714, 5.494043803618]);
    close(found.phase[0], [0.0, -1.318257009189, 1.318257009189, 0.0]);
    close(found.coherency[0], [1.0, 0.318483071485, 0.318483071485, 1.0]);
    close(found.powerContribution[0], [0.986324208813, 0.013675791187, 0.195306501575, 0.804693498425]);
  });

  test("takes the innovations of a model with observation noise from the steady filter", () => {
    // scipy's solve_discrete_are gives the gain.
    const noisy = { model: sum(model, noise()), parameters: { ...parameters, noiseVariance: 0.7 } };
    const found = spectrum(noisy, { at: [0.1] });
    close(found.powerContribution[0], [0.978955840552, 0.021044159448, 0.100319672191, 0.899680327809], 8);
    expect(found.channels.value1.density[0]).toBeCloseTo(found.amplitude[0][0][0], 12);
    expect(found.amplitude[0][0][0] - spectrum({ model, parameters }, { at: [0.1] }).amplitude[0][0][0]).toBeCloseTo(
      1.4,
      10,
    );
  });

  // The second channel is the first, one step later, with unit noise.
  const delayed = {
    transition: [
      [0, 0],
      [1, 0],
    ],
    stateNoise: [
      [3, 0],
      [0, 1],
    ],
    observation: [
      [1, 0],
      [0, 1],
    ],
  };

  test("gives a leading channel a positive phase, in cycles per unit of time", () => {
    const found = spectrum(system(delayed, 2), { at: [0.05] });
    expect(found.phase[0][0][1]).toBeCloseTo(2 * Math.PI * 0.05 * 2, 12);
    expect(found.coherency[0][0][1]).toBeCloseTo(0.75, 12);
    close(found.powerContribution[0], [
      [1, 0],
      [0.75, 0.25],
    ]);
  });

  test("has densities that integrate to the variance", () => {
    const { frequency, channels } = spectrum(
      system(
        {
          ...delayed,
          transition: [
            [0.6, 0],
            [1, 0],
          ],
        },
        3,
      ),
    );
    const { density } = channels.first;
    const area = (density.reduce((total, x) => total + x) - (density[0] + density[200]) / 2) * frequency[1];
    expect(area).toBeCloseTo(3 / (1 - 0.36), 10);
  });

  test("has a coherency and shares that do not depend on the channels' units", () => {
    const units = [1e-8, 1e9];
    const scaled = Object.entries(parameters).map(([name, x]) => {
      const [i, j] = name
        .match(/(\d)_(\d)$/)
        .slice(1)
        .map((index) => units[index - 1]);
      return [name, name.startsWith("covariance") ? x * i * j : (x * i) / j];
    });
    const [plain, other] = [parameters, Object.fromEntries(scaled)].map((given) =>
      spectrum({ model, parameters: given }, { at: [0.3] }),
    );
    close(other.coherency[0], plain.coherency[0]);
    close(other.powerContribution[0], plain.powerContribution[0]);
  });

  test("names the unit of dates", () => {
    const time = ["2020-01-01", "2020-02-01", "2020-03-01"];
    const fixed = { ...parameters, mean: 0, mean_2: 0 };
    expect(spectrum(fit(model, { time, values: { a: [1, 2, 0], b: [0, 1, 3] } }, { fixed })).timeUnit).toBe("months");
  });

  test("names a parameter that has no value", () => {
    expect(() => spectrum({ model, parameters: {} })).toThrow(/needs a value for ar1_1_1/);
  });

  test.each([
    [
      {
        ...delayed,
        transition: [
          [1, 0],
          [1, 0],
        ],
      },
      {},
      /not stationary/,
    ],
    [{ ...delayed, transition: () => delayed.transition }, {}, /constant matrices/],
    [{ ...delayed, stateNoise: [[1]] }, {}, /stateNoise must be 2×2/],
    [
      {
        ...delayed,
        observation: [
          [1, 0],
          [0, 0],
        ],
      },
      {},
      /without error/,
    ],
    [{ drift: [[-1]], diffusion: [[1]], observation: [[1], [2]] }, {}, /discrete model/],
    [delayed, { at: [0.6] }, /Nyquist/],
  ])("names what it cannot serve (%#)", (matrices, options, message) => {
    expect(() => spectrum(system(matrices), options)).toThrow(message);
  });
});
