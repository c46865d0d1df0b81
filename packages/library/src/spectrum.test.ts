import { indices, seededRandom } from "@kalmar/numerics";
import { expect, test } from "vitest";
import { ar, fit, simulate, spectrum, varma } from "./index.ts";

const known = { model: ar(1), parameters: { ar1: 0.6, sigma2: 2, mean: 0 } };
const closedForm = (f) => (2 * 2) / (1 - 1.2 * Math.cos(2 * Math.PI * f) + 0.36);

test("a model's spectrum and that of its simulated series are on one scale", () => {
  const found = spectrum(simulate(known, { steps: 40_000, seed: 1 }).values, { bandwidth: 0.05 });
  for (const k of [4000, 10_000, 16_000]) {
    const f = found.frequency[k];
    expect(spectrum(known, { at: [f] }).density[0]).toBeCloseTo(closedForm(f), 9);
    // Three standard errors, on 4,000 degrees of freedom.
    expect(Math.abs(found.density[k] / closedForm(f) - 1)).toBeLessThan(0.067);
  }
});

test("a fit to several channels has the data's sign of phase", () => {
  const random = seededRandom(1);
  const x = indices(2001).map(() => random.normal());
  const values = { leader: x.slice(1), follower: indices(2000).map((t) => x[t] + 0.1 * random.normal()) };
  const ofModel = spectrum(fit(varma(1, 0), { values }, { method: "yule-walker" }), { at: [0.1] });
  expect(ofModel.phase[0][0][1]).toBeCloseTo(0.2 * Math.PI, 1);
  expect(spectrum({ values }, { daniell: 41 }).phase[199][0][1]).toBeCloseTo(0.2 * Math.PI, 1);
});

test("an option for the other kind of source is refused", () => {
  expect(() => spectrum([1, 3, 2, 5], { at: [0.1] })).toThrow(/at is for a model/);
  expect(() => spectrum(known, { taper: 0.1 })).toThrow(/taper is for the spectrum of a series/);
  expect(() => spectrum(ar(1))).toThrow(/parameters/);
});
