import { expect, test } from "vitest";
import { ar, arima, arma, autocovariance, car, carma, cycle, czar, fit, noise, simulate, sum } from "./index.ts";
import { spectrum } from "./spectrum.ts";

const close = (list, digits = 10) => list.map((x) => expect.closeTo(x, digits));
const lung = {
  model: czar(4, { scale: 0.25 }),
  parameters: { phi1: 0.093, phi2: 0.037, phi3: 0.015, phi4: -0.701, sigma2: 0.779 },
};
const mixed = {
  model: sum(arma(1, 1), car(2), noise()),
  parameters: { ar1: 0.6, ma1: 0.3, sigma2: 1, alpha1: 0.5, alpha2: 16, sigma2_2: 20, noiseVariance: 0.4 },
};

test("a czar's spectrum is its closed form", () => {
  const { density, lower } = spectrum(lung, { at: [0, 0.02, 0.0405, 0.2] });
  const closed = [26924.716412, 1480.89979445, 37313.1184551, 144.52704636];
  expect(Array.from(density, (d, k) => d / closed[k])).toEqual(close([1, 1, 1, 1], 9));
  expect(lower).toBeUndefined();
});

test("a triple root keeps its digits far into the tail", () => {
  const at = [0, 1, 1e4];
  const { density } = spectrum({ model: car(3), parameters: { alpha1: 3, alpha2: 3, alpha3: 1, sigma2: 1 } }, { at });
  expect(at.map((f, k) => (density[k] * (1 + (2 * Math.PI * f) ** 2) ** 3) / 2)).toEqual(close([1, 1, 1]));
});

test("the spectrum of discrete, continuous and white parts is the cosine transform of their autocovariance", () => {
  const at = Array.from({ length: 400 }, (_, k) => (k + 0.5) / 800);
  const { density } = spectrum(mixed, { at });
  const transform = [0, 1, 2, 3].map(
    (lag) => at.reduce((total, f, k) => total + density[k] * Math.cos(2 * Math.PI * f * lag), 0) / 800,
  );
  expect(Array.from(autocovariance(mixed, { lags: 3 }).autocovariance)).toEqual(close(transform));
  expect(Array.from(autocovariance(mixed, { at: [0, 1, 2, 3] }).autocovariance)).toEqual(close(transform));
});

test("a cycle's autocovariance is a damped cosine, and noise adds to lag 0 only", () => {
  const parameters = { cycleFrequency: 1, cycleDamping: 0.5, cycleVariance: 3, noiseVariance: 2 };
  const at = [0, 0.1, 2.35];
  const found = autocovariance({ model: sum(cycle(), noise()), parameters }, { at });
  const expected = at.map((lag) => 3 * Math.exp(-lag / 2) * Math.cos(2 * Math.PI * lag) + (lag === 0 ? 2 : 0));
  expect(Array.from(found.autocovariance)).toEqual(close(expected));
});

test("the default frequencies find a peak that is far sharper than their spacing", () => {
  const { density } = spectrum({ model: car(2), parameters: { alpha1: 1e-5, alpha2: 1.234, sigma2: 1 } });
  expect((Math.max(...density) * 1e-10 * 1.234) / 2).toBeCloseTo(1, 6);
});

test("the band is the delta method's", () => {
  const { values } = simulate({ model: ar(1), parameters: { ar1: 0.5, sigma2: 1, mean: 0 } }, { steps: 200 });
  const found = fit(ar(1), values);
  const { ar1, sigma2 } = found.parameters;
  // At the frequency 0 the logarithm of the density is log 2σ² − 2 log(1 − φ).
  const slope = found.covariance.names.map((name) => ({ ar1: 2 / (1 - ar1), sigma2: 1 / sigma2 })[name] ?? 0);
  const variance = found.covariance.matrix
    .flatMap((row, i) => row.map((v, j) => slope[i] * v * slope[j]))
    .reduce((a, b) => a + b);
  const { density, upper } = spectrum(found, { at: [0] });
  expect(Math.log(upper[0] / density[0])).toBeCloseTo(1.959963985 * Math.sqrt(variance), 6);
});

test("what has no spectrum, or no such frequency or lag, is refused", () => {
  expect(() => spectrum({ model: arima(0, 1, 0), parameters: { sigma2: 1 } })).toThrow(/not stationary/);
  expect(() => spectrum(mixed, { at: [0.6] })).toThrow(/Nyquist/);
  expect(() => spectrum(lung, { at: [-1] })).toThrow(/negative/);
  expect(() => spectrum(carma(2, 1))).toThrow(/parameters too/);
  expect(() => autocovariance(mixed, { at: [0.5] })).toThrow(/multiples of its step/);
});
