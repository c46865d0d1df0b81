/// <reference path="./optimization-js.d.ts" />
// The optimisers of optimization-js. They have no limit on their work and may end on any point, so each runs under a
// budget of evaluations, and the best point that it has seen is the result.
import { type Budget, checkChoice, KalmarError, type Objective, type Optimizer, quote, type Task } from "@kalmar/core";
import { seededRandom } from "@kalmar/numerics";
import library from "optimization-js";
import { QuasiNewton } from "./quasi-newton.ts";

/** The names that `optimizer` takes. The first is the default. */
export const OPTIMIZERS = ["quasi-newton", "l-bfgs", "powell", "gradient-descent", "genetic"] as const;

type Method = (value: (point: number[]) => number, gradient: (point: number[]) => number[], start: number[]) => void;

const METHODS: Readonly<Record<string, Method>> = {
  "l-bfgs": (value, gradient, start) => library.minimize_L_BFGS(value, gradient, start),
  powell: (value, _, start) => library.minimize_Powell(value, start),
  "gradient-descent": (value, gradient, start) => library.minimize_GradientDescent(value, gradient, start),
  genetic: (value, _, start) =>
    library.rs_minimize(
      value,
      start.map((x) => library.Real(x - 4, x + 4)),
      2000,
      50,
      0.2,
    ),
};

const SPENT = Symbol("The budget is spent.");

function minimizeBy(
  method: Method,
  seed: number,
  objective: Objective,
  start: readonly number[],
  budget: Budget,
): ReturnType<Optimizer["minimize"]> {
  const first = objective.value(start);
  let best = { point: start, value: first };
  let left = 10 * budget.iterations;
  // Their steps and thresholds suit a function of order one.
  const size = Math.sqrt(budget.size);
  const evaluate = (point: readonly number[]): number => {
    if (left-- <= 0 || budget.expired() || !point.every(Number.isFinite)) throw SPENT;
    const value = objective.value(point);
    if (value < best.value) best = { point: point.slice(), value };
    return value;
  };
  const gradient = (point: readonly number[]): number[] => {
    const value = evaluate(point);
    if (value === Infinity) throw SPENT;
    return objective.gradient(point, value).map((slope) => slope / size);
  };
  library.random = seededRandom(seed).uniform;
  try {
    if (start.length > 0) method((point) => Math.min((evaluate(point) - first) / size, 1e6), gradient, start.slice());
  } catch (error) {
    if (error !== SPENT) throw error;
  }
  // It has converged if a few steps of our own from there gain next to nothing. They are only a test.
  const check = new QuasiNewton(objective, best.point, best.value);
  check.advance({ ...budget, iterations: 3 + start.length });
  return { ...best, converged: best.value - check.value < 1e-3 };
}

/** Refuses anything but an optimiser or the name of one. */
export function checkOptimizer(optimizer: unknown): void {
  if (typeof optimizer === "string") checkChoice("optimizer", optimizer, OPTIMIZERS);
  else if (optimizer !== undefined && typeof (optimizer as Optimizer | null)?.minimize !== "function") {
    throw new KalmarError(
      "bad-option",
      `optimizer must be a name, or an object with minimize; got ${quote(optimizer)}.`,
    );
  }
}

/** A task's optimiser, unless it is the default. */
export function optimizerOf({ optimizer, seed }: Task): Optimizer | undefined {
  if (typeof optimizer !== "string") return optimizer;
  const method = METHODS[optimizer];
  return method && { minimize: (objective, start, budget) => minimizeBy(method, seed, objective, start, budget) };
}
