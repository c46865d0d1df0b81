export { autoregressionEstimator } from "./estimator.ts";
export { latticeSolution } from "./lattice-solution.ts";
export { type LevinsonResult, levinson, raiseOrder } from "./levinson.ts";
export * from "./orders.ts";
export * from "./sample.ts";
export { coefficientPlaces } from "./standard-errors.ts";
export { type WhittleResult, whittleRecursion } from "./whittle-recursion.ts";
export { vectorYuleWalker, yuleWalker, yuleWalkerEstimator } from "./yule-walker.ts";
