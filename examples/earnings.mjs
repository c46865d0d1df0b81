// Johnson & Johnson's quarterly earnings as a growing trend, a season and noise, fitted by EM.
// The model is Shumway and Stoffer's. Run it with `node examples/earnings.mjs`.
import { readFileSync } from "node:fs";
import { defineModel, fit, forecast, positive, real } from "kalmar";
import { parseSeries } from "kalmar/io";

const diagonal = (entries) => entries.map((entry, i) => entries.map((_, j) => (i === j ? entry : 0)));

// The state is the trend and the last three seasonal effects.
const earnings = defineModel({
  name: "earnings",
  parameters: {
    growth: real(1.03),
    trendVariance: positive(0.01),
    seasonVariance: positive(0.1),
    errorVariance: positive(0.04),
  },
  stateSpace: ({ growth, trendVariance, seasonVariance, errorVariance }) => ({
    transition: [
      [growth, 0, 0, 0],
      [0, -1, -1, -1],
      [0, 1, 0, 0],
      [0, 0, 1, 0],
    ],
    stateNoise: diagonal([trendVariance, seasonVariance, 0, 0]),
    observation: [[1, 1, 0, 0]],
    observationNoise: [[errorVariance]],
    initial: { mean: [0.7, 0, 0, 0], covariance: diagonal([0.04, 0.04, 0.04, 0.04]) },
  }),
});

const { series } = await parseSeries(readFileSync(new URL("data/earnings.csv", import.meta.url)));
const fitted = fit(earnings, series, { method: "em" });

const climb = fitted.details.em.logLikelihoods;
console.log(`log-likelihood at the start: ${climb[0].toFixed(3)}`);
console.log(`log-likelihood by EM: ${climb.at(-1).toFixed(3)} after ${climb.length - 1} iterations`);
console.log(`log-likelihood at the end: ${fitted.logLikelihood.toFixed(3)}`);
for (const [name, value] of Object.entries(fitted.parameters)) console.log(`${name}: ${value.toFixed(4)}`);

const { time, mean, sd } = forecast(fitted, { steps: 4 });
for (const [k, quarter] of time.entries()) console.log(`${quarter}: ${mean[k].toFixed(2)} ± ${sd[k].toFixed(2)}`);
