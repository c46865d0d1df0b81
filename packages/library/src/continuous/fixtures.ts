import { seededRandom } from "@kalmar/numerics";
import { carma, simulate } from "../index.ts";

/** Tómasson's cycle: one period, and one decay time, to a unit of time. */
export const CYCLE = {
  model: carma(2, 1),
  parameters: {
    alpha1: 2,
    alpha2: 1 + 4 * Math.PI ** 2,
    beta1: 1 / Math.hypot(1, 2 * Math.PI),
    sigma2: 1 + 4 * Math.PI ** 2,
    mean: 3,
  },
};

/** Times with exponential gaps. */
export function randomTimes(count: number, meanGap: number, seed: number): number[] {
  const random = seededRandom(seed + 1_000_000);
  let time = 0;
  return Array.from({ length: count }, () => (time -= meanGap * Math.log(1 - random.uniform())));
}

/** A draw from a model at random times. */
export function randomSeries(
  truth: Parameters<typeof simulate>[0],
  count: number,
  meanGap: number,
  seed: number,
): { time: number[]; values: Float64Array } {
  const time = randomTimes(count, meanGap, seed);
  return { time, values: simulate(truth, { at: time, seed }).values };
}
