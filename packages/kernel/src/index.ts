export { type Job, jobFor, type Task } from "./job.ts";
export { canCompile } from "./machine.ts";
export { type Recorder, runAdjoint, runFilter, runSmoother, runToEnd } from "./run.ts";
export type { Probe } from "./smoother-step.ts";
export {
  emptyTotals,
  evaluateTerms,
  type GapFactor,
  type Mode,
  type Moments,
  type Observations,
  type SparseSystem,
  sideCount,
  type Term,
  type Totals,
} from "./system.ts";
