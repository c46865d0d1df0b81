export { Climb, objectiveOver } from "./climb.ts";
export { type Coordinates, coordinatesAt } from "./coordinates.ts";
export { estimateAt, maximumLikelihood } from "./estimator.ts";
export { covarianceAt } from "./information.ts";
export { checkOptimizer, OPTIMIZERS } from "./optimizers.ts";
export { type Problem, problemOf, type Solution, unlessInvalid, variancesOf } from "./problem.ts";
export { QuasiNewton } from "./quasi-newton.ts";
export { type Summit, search } from "./search.ts";
export { type Starts, startsOf } from "./starts.ts";
