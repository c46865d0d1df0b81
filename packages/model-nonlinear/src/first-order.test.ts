import { seededRandom } from "@kalmar/numerics";
import { expect, test } from "vitest";
import { garch } from "./garch.ts";

test.each([1, 1e-6, 1e6])(
  "the single loop gives the general pass's likelihood and gradient, in units of %d",
  (unit) => {
    const { predictor } = garch(1, 1).parts[0].definition;
    const { normal } = seededRandom(2);
    const values = Float64Array.from({ length: 700 }, (_, t) => unit * (0.3 + normal() * (2 + Math.sin(t / 40))));
    const parameters = { mean: 0.1 * unit, omega: 0.2 * unit ** 2, alpha1: 0.12, beta1: 0.8 };
    const [fast, plain] = [new Float64Array(4), new Float64Array(4)];
    const predictions = { mean: new Float64Array(700), sd: new Float64Array(700) };
    const general = predictor.run(parameters, values, { gradient: plain, predictions });
    const single = predictor.run(parameters, values, { gradient: fast });
    expect(single.logLikelihood / general.logLikelihood).toBeCloseTo(1, 12);
    expect(single.memory).toEqual(general.memory);
    for (let i = 0; i < 4; i++) expect(fast[i] / plain[i]).toBeCloseTo(1, 9);
  },
);
