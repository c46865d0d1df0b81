export { type BurgOptions, burg, burgEstimator } from "./burg.ts";
