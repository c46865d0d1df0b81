export { conditionalLeastSquares } from "./conditional.ts";
export { leastSquares, leastSquaresEstimator } from "./least-squares.ts";
export { type LinearFit, linearFit } from "./linear-fit.ts";
export * from "./segment.ts";
