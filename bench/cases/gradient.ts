import type { Model, SeriesInput } from "kalmar";
import { arma, carma, noise, seasonal, sum, trend } from "kalmar";
import { type Case, type Row, within } from "../case.ts";
import { armaValues, structuralValues } from "../data.ts";
import { time } from "../timing.ts";
import { workload } from "../yardstick.mjs";

const POINTS = 10_000;

async function row(part: string, model: Model, parameters: Record<string, number>, series: SeriesInput): Promise<Row> {
  // The package does not export the gradient, so both sides come from the sources.
  const { likelihoodGradient, logLikelihood } = await import("../../packages/core/src/index.ts");
  const [{ seconds, value }, theirs] = time(
    () => likelihoodGradient(model, parameters, series).gradient,
    () => logLikelihood(model, parameters, series),
  );
  const errors = Object.entries(parameters).map(([name, at]) => {
    const step = 1e-5 * (Math.abs(at) || 1);
    const [above, below] = [step, -step].map((by) => logLikelihood(model, { ...parameters, [name]: at + by }, series));
    const slope = (above - below) / (2 * step);
    return (value[name] - slope) / Math.max(1, Math.abs(slope));
  });
  const answers = within(1e-3, "central differences, relatively,", errors, Array(errors.length).fill(0));
  return { part, kalmar: { seconds }, peer: "the likelihood alone", theirs, target: { timesTheCost: 5 }, answers };
}

/** The adjoint pass, in continuous and in discrete time. */
export const cases: Case[] = [
  {
    name: "likelihood with its gradient, 10,000 points",
    async run() {
      const [six, sixteen] = [workload(6, POINTS), workload(16, POINTS)];
      const lags = {
        ar1: 0.5,
        ar2: -0.2,
        ar3: 0.1,
        ar4: 0.1,
        ar5: -0.1,
        ar6: 0.1,
        ma1: 0.4,
        ma2: 0.2,
        sigma2: 1,
        mean: 0,
      };
      const variances = { levelVariance: 0.09, slopeVariance: 1e-4, seasonalVariance: 0.01, noiseVariance: 1 };
      return [
        await row("`carma(6,5)`", carma(6, 5), six.parameters, six.data),
        await row("`carma(16,15)`", carma(16, 15), sixteen.parameters, sixteen.data),
        await row("`arma(6,2)`", arma(6, 2), lags, armaValues(POINTS)),
        await row(
          "trend + seasonal(12) + noise",
          sum(trend(), seasonal(12), noise()),
          variances,
          structuralValues(POINTS, 2),
        ),
      ];
    },
  },
];
