export { autoregressionEstimator } from "./estimator.ts";
export { latticeSolution } from "./lattice-solution.ts";
export { type LevinsonResult, levinson, raiseOrder } from "./levinson.ts";
export type { AutoregressionMethod, Pass, Solution } from "./method.ts";
export * from "./orders.ts";
export * from "./sample.ts";
export { coefficientPlaces } from "./standard-errors.ts";
export { yuleWalker, yuleWalkerEstimator } from "./yule-walker.ts";
