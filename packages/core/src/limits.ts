import { KalmarError } from "./error.ts";

/** The largest sizes that Kalmar accepts. `docs/limits.md` explains them. */
export const LIMITS = {
  rows: 50_000_000,
  states: 1500,
  order: 400,
  continuousOrder: 40,
  horizon: 10_000_000,
  /** Numbers in one result, or in the history that a smoother keeps. */
  cells: 400_000_000,
} as const;

/** Refuses `amount` of `what` beyond a limit. Call it before allocating. */
export function checkLimit(what: string, amount: number, limit: number): void {
  if (amount > limit) throw new KalmarError("limit-exceeded", `${what} is ${amount}; the limit is ${limit}.`);
}
