export { leastSquares, leastSquaresEstimator, vectorLeastSquares } from "./least-squares.ts";
export type { Segment } from "./local-model.ts";
export * from "./segment.ts";
