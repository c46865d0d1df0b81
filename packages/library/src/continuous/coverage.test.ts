import { expect, test } from "vitest";
import { fit, forecast, spectrum } from "../index.ts";
import { CYCLE, randomSeries } from "./fixtures.ts";

test("over 200 simulations, 95% intervals for parameters, the spectrum and forecasts cover about 95%", () => {
  const hits = { alpha1: 0, alpha2: 0, beta1: 0, sigma2: 0, mean: 0, spectrum: 0, forecast: 0 };
  const [peak] = spectrum(CYCLE, { at: [1] }).density;
  for (let seed = 1; seed <= 200; seed++) {
    const { time, values } = randomSeries(CYCLE, 501, 0.25, seed);
    const found = fit(CYCLE.model, { time: time.slice(0, -1), values: values.slice(0, -1) });
    for (const [name, value] of Object.entries(CYCLE.parameters)) {
      hits[name] += Math.abs(found.parameters[name] - value) < 1.96 * found.standardErrors[name];
    }
    const band = spectrum(found, { at: [1] });
    hits.spectrum += band.lower[0] < peak && peak < band.upper[0];
    const next = forecast(found, { at: time.slice(-1) });
    hits.forecast += next.lower[0] < values[500] && values[500] < next.upper[0];
  }
  // 190 ± 3 standard deviations of a binomial count.
  expect(Object.entries(hits).filter(([, count]) => count < 181 || count > 199)).toEqual([]);
}, 120_000);
