import { noise, sum } from "@kalmar/core";
import { varma } from "@kalmar/model-varma";
import { describe, expect, test } from "vitest";
import { crossSpectrum } from "./cross-spectrum.ts";

const model = varma(1, 1, { channels: 2 });
const values = [0.5, 0.2, -0.3, 0.4, 0.3, -0.2, 0.1, 0.25, 1.2, 0.4, 0.8];
const parameters = Object.fromEntries(model.parameterNames.map((name, i) => [name, values[i]]));
const close = (actual, expected, digits = 10) =>
  expect(actual.flat()).toEqual(expected.flat().map((x) => expect.closeTo(x, digits)));

describe("crossSpectrum", () => {
  test("agrees with Kitagawa's formulas for a VARMA", () => {
    // numpy: B = solve(I − A z, I + M z) at z = exp(−0.2πi); P = 2 B Σ B*.
    const found = crossSpectrum({ model, parameters }, { at: [0.1] });
    close(found.amplitude[0], [9.849986670287, 4.151519256714, 4.151519256714, 5.494043803618]);
    close(found.phase[0], [0.0, -1.318257009189, 1.318257009189, 0.0]);
    close(found.coherency[0], [1.0, 0.318483071485, 0.318483071485, 1.0]);
    close(found.powerContribution[0], [0.986324208813, 0.013675791187, 0.195306501575, 0.804693498425]);
  });

  test("takes the innovations of a model with observation noise from the steady filter", () => {
    // scipy's solve_discrete_are gives the gain.
    const noisy = { model: sum(model, noise()), parameters: { ...parameters, noiseVariance: 0.7 } };
    const found = crossSpectrum(noisy, { at: [0.1] });
    close(found.powerContribution[0], [0.978955840552, 0.021044159448, 0.100319672191, 0.899680327809], 8);
    expect(found.channels.value1.density[0]).toBeCloseTo(found.amplitude[0][0][0], 12);
    expect(
      found.amplitude[0][0][0] - crossSpectrum({ model, parameters }, { at: [0.1] }).amplitude[0][0][0],
    ).toBeCloseTo(1.4, 10);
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
    const found = crossSpectrum(delayed, { at: [0.05], step: 2 });
    expect(found.phase[0][0][1]).toBeCloseTo(2 * Math.PI * 0.05 * 2, 12);
    expect(found.coherency[0][0][1]).toBeCloseTo(0.75, 12);
    close(found.powerContribution[0], [
      [1, 0],
      [0.75, 0.25],
    ]);
  });

  test("has densities that integrate to the variance", () => {
    const { frequency, channels } = crossSpectrum(
      { transition: [[0.6]], stateNoise: [[2]], observation: [[1]] },
      { step: 3 },
    );
    const { density } = channels.value;
    const area = (density.reduce((total, x) => total + x) - (density[0] + density[200]) / 2) * frequency[1];
    expect(area).toBeCloseTo(2 / (1 - 0.36), 10);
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
      crossSpectrum({ model, parameters: given }, { at: [0.3] }),
    );
    close(other.coherency[0], plain.coherency[0]);
    close(other.powerContribution[0], plain.powerContribution[0]);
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
    [{ drift: [[-1]], diffusion: [[1]], observation: [[1]] }, {}, /discrete model/],
    [{ model, parameters: {} }, {}, /needs a value for ar1_1_1/],
    [delayed, { at: [0.6] }, /Nyquist/],
  ])("names what it cannot serve (%#)", (source, options, message) => {
    expect(() => crossSpectrum(source, options)).toThrow(message);
  });
});
