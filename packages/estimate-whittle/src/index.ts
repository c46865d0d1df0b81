export { whittleEstimator } from "./estimator.ts";
