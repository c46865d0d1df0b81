import type { Memory } from "@kalmar/core";

/** Values as a predictor's memory, which must survive JSON and so cannot hold `NaN`: each is followed by 1, or 0 if missing. */
export function remember(values: Iterable<number>): number[] {
  const memory: number[] = [];
  for (const value of values) {
    if (Number.isNaN(value)) memory.push(0, 0);
    else memory.push(value, 1);
  }
  return memory;
}

/** The inverse of `remember`. */
export function recall(memory: Memory): Float64Array {
  return Float64Array.from({ length: memory.length / 2 }, (_, i) => (memory[2 * i + 1] ? memory[2 * i] : Number.NaN));
}
