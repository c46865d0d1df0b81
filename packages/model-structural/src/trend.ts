import { defineModel, type Model, positive } from "@kalmar/core";
import { diagonal } from "@kalmar/numerics";
import { changeVariance } from "./variation.ts";

/**
 * A level that wanders as Brownian motion, gaining `levelVariance` per unit of time. It takes any times.
 *
 * @example
 * sum(level(), noise()) // the local level model
 */
export function level(): Model<"levelVariance"> {
  return defineModel({
    name: "level",
    parameters: { levelVariance: positive() },
    scale: "levelVariance",
    family: { timePowers: { levelVariance: -1 } },
    stateSpace: ({ levelVariance }) => ({
      drift: [[0]],
      diffusion: [[levelVariance]],
      observation: [[1]],
      initial: "diffuse",
    }),
    start: (series, { meanGap }) => ({ levelVariance: (0.2 * changeVariance(series)) / meanGap }),
  });
}

/**
 * The local linear trend on a grid: level[k + 1] = level[k] + slope[k] + ξ and slope[k + 1] = slope[k] + ζ,
 * where ξ and ζ have the variances `levelVariance` and `slopeVariance` per step.
 *
 * @example
 * sum(trend(), seasonal(12), noise()) // the basic structural model
 */
export function trend(): Model<"levelVariance" | "slopeVariance"> {
  return defineModel({
    name: "trend",
    parameters: { levelVariance: positive(), slopeVariance: positive() },
    scale: ["levelVariance", "slopeVariance"],
    stateSpace: ({ levelVariance, slopeVariance }) => ({
      transition: [
        [1, 1],
        [0, 1],
      ],
      stateNoise: diagonal([levelVariance, slopeVariance]),
      observation: [[1, 0]],
      initial: "diffuse",
    }),
    start(series) {
      const size = changeVariance(series);
      // The likelihood often has one peak where the level does the moving, and another where the slope does.
      return [
        { levelVariance: 0.2 * size, slopeVariance: 1e-4 * size },
        { levelVariance: 0.02 * size, slopeVariance: 0.02 * size },
      ];
    },
  });
}

/**
 * A curve whose slope wanders as Brownian motion, gaining `slopeVariance` per unit of time. It takes any times.
 * Its states are the curve, and the slope times the mean gap.
 *
 * @example
 * sum(smoothTrend(), noise()) // its smoothed signal is a cubic smoothing spline
 */
export function smoothTrend(): Model<"slopeVariance"> {
  return defineModel({
    name: "smoothTrend",
    parameters: { slopeVariance: positive() },
    scale: "slopeVariance",
    family: { timePowers: { slopeVariance: -3 } },
    // A diffuse slope per unit of time would put that unit into the likelihood.
    stateSpace: ({ slopeVariance }, { meanGap }) => ({
      drift: [
        [0, 1 / meanGap],
        [0, 0],
      ],
      diffusion: diagonal([0, slopeVariance * meanGap ** 2]),
      observation: [[1, 0]],
      initial: "diffuse",
    }),
    start(series, { meanGap }) {
      const size = changeVariance(series) / meanGap ** 3;
      return [{ slopeVariance: 0.02 * size }, { slopeVariance: 1e-5 * size }];
    },
  });
}
