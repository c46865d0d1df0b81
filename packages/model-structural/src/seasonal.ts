import { checkWhole, defineModel, KalmarError, LIMITS, type Model, positive } from "@kalmar/core";
import { filled, zeros } from "@kalmar/numerics";
import { changeVariance } from "./variation.ts";

/**
 * The dummy seasonal on a grid: any `seasons` effects in a row add up to a noise of variance `seasonalVariance`.
 *
 * @example
 * sum(trend(), seasonal(12), noise())
 */
export function seasonal(seasons: number): Model<"seasonalVariance"> {
  if (Number.isFinite(seasons) && seasons > 0 && !Number.isInteger(seasons)) {
    throw new KalmarError("bad-option", `seasonal needs a whole number of steps; use periodic(${seasons}, harmonics).`);
  }
  const states = checkWhole("The number of seasons", seasons, 2, LIMITS.states) - 1;
  const transition = zeros(states);
  transition[0].fill(-1);
  for (let i = 1; i < states; i++) transition[i][i - 1] = 1;
  const quiet = filled(states);
  const first = (value: number): number[] => [value, ...filled(states - 1)];
  const observation = [first(1)];
  return defineModel({
    name: "seasonal",
    formula: `seasonal(${seasons})`,
    parameters: { seasonalVariance: positive() },
    scale: "seasonalVariance",
    stateSpace: ({ seasonalVariance }) => ({
      transition,
      stateNoise: transition.map((_, i) => (i === 0 ? first(seasonalVariance) : quiet)),
      observation,
      initial: "diffuse",
    }),
    start: (series) => ({
      seasonalVariance: 0.02 * Math.min(changeVariance(series), changeVariance(series, seasons)),
    }),
  });
}
