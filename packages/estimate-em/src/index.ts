export { emEstimator } from "./estimator.ts";
