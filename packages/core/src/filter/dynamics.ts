import type { SparseSystem, Term } from "@kalmar/kernel";
import {
  balanced,
  balancingScales,
  infinityNorm,
  invert,
  type ReadonlyRows,
  type Rows,
  semidefiniteFactor,
} from "@kalmar/numerics";
import { KalmarError } from "../error.ts";
import { denseOf } from "./form.ts";

/** A factor G with G Gᵀ = A and one column for each direction of variance. */
export function factorOf(a: ReadonlyRows): Rows {
  // What is left of a variance after cancellation may be a little below zero, or too small for its covariances.
  const largest = Math.max(0, ...a.map((row, i) => row[i]));
  for (const lift of [0, 1e-15, 1e-11]) {
    const factor = semidefiniteFactor(
      a.map((row, i) => row.map((x, j) => (i === j ? x + lift * (Math.abs(x) + lift * largest) : x))),
    );
    if (factor) return factor;
  }
  const floored = semidefiniteFactor(a.map((row, i) => row.map((x, j) => (i === j ? x + 1e-12 * largest : x))));
  if (floored) return floored;
  throw new KalmarError("bad-parameter", "A covariance of the model is not positive semi-definite at these values.");
}

/** A⁻¹, unless it would magnify rounding by more than `limit`. */
export function safeInverse(a: ReadonlyRows, limit: number): Rows | undefined {
  const inverse = invert(a);
  const scales = balancingScales(a);
  const growth = inverse && Math.max(1, infinityNorm(balanced(a, scales))) * infinityNorm(balanced(inverse, scales));
  return growth !== undefined && growth <= limit ? inverse : undefined;
}

/** Whether the state equation is the same at every row, but for its input. */
export function isConstant({ transition, noise }: SparseSystem): boolean {
  return [...transition, ...noise].every(({ factor }) => factor === "constant");
}

/** Something worked out from the dense transition and noise, and again only when either has changed. */
export function whenChanged<Value>(system: SparseSystem, make: (transition: Rows, noise: Rows) => Value): () => Value {
  const { size } = system;
  const watched: Term[] = [...system.transition, ...system.noise].filter(({ factor }) => factor !== "constant");
  let last: { values: number[]; made: Value } | undefined;
  return () => {
    const before = last?.values;
    if (!last || watched.some(({ value }, t) => value !== before?.[t])) {
      const made = make(denseOf(system.transition, size, size), denseOf(system.noise, size, size, true));
      last = { values: watched.map(({ value }) => value), made };
    }
    return last.made;
  };
}
