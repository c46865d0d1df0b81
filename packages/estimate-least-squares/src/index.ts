export { conditionalLeastSquares } from "./conditional.ts";
export { leastSquares, leastSquaresEstimator, vectorLeastSquares } from "./least-squares.ts";
export { type LinearFit, linearFit } from "./linear-fit.ts";
export type { Segment } from "./local-model.ts";
export * from "./segment.ts";
