import type { GapFactor, Mode, Term } from "@kalmar/kernel";
import type { ReadonlyRows } from "@kalmar/numerics";
import type { Step } from "../model/state-space.ts";

/** The terms of a whole system, to which each part adds its block of the diagonal in turn. */
export interface Draft {
  /** The states so far, and so the first state of the part in hand. */
  size: number;
  readonly modes: Mode[];
  readonly transition: Term[];
  readonly noise: Term[];
  readonly input: Term[];
  readonly observation: Term[];
  readonly shift: Term[];
  readonly observationNoise: Term[];
  /** Set the terms that are supplied by the row: of the state equation, and of the observation equation. */
  readonly movers: ((step: Step) => void)[];
  readonly observers: ((step: Step) => void)[];
  /** For each channel, the size of the terms that cancel in the stationary variance. */
  readonly magnitudes: number[];
  /** The highest angular frequency of any stationary continuous part. */
  fastest: number;
  /** The size of the largest root of any part in modal form, over that part's slowest rate of decay. */
  stiffness: number;
}

/** Appends a term. */
export function addTerm(
  terms: Term[],
  row: number,
  column: number,
  value: number,
  factor: Term["factor"] = "constant",
): Term {
  const term = { row, column, coefficient: value, factor, value };
  terms.push(term);
  return term;
}

/** Where a matrix goes, and what multiplies it. */
export interface Placement {
  readonly row: number;
  readonly column: number;
  /** Take only the upper triangle. */
  readonly upper?: boolean;
  readonly factor?: GapFactor;
}

/** Appends a term for each entry that is not zero. */
export function addMatrix(terms: Term[], a: ReadonlyRows, { row, column, upper, factor }: Placement): void {
  for (let i = 0; i < a.length; i++) {
    const entries = a[i];
    for (let j = upper ? i : 0; j < entries.length; j++) {
      if (entries[j] !== 0) addTerm(terms, row + i, column + j, entries[j], factor);
    }
  }
}

/** Appends the 1×1 or 2×2 block of the transition that decays and turns as a mode does. Gives its size. */
export function addMode(draft: Draft, at: number, mode: Mode): number {
  const index = draft.modes.push(mode) - 1;
  const cosine = { power: 0, mode: index, imaginary: false };
  addTerm(draft.transition, at, at, 1, cosine);
  if (mode.frequency === 0) return 1;
  const sine = { power: 0, mode: index, imaginary: true };
  addTerm(draft.transition, at, at + 1, -1, sine);
  addTerm(draft.transition, at + 1, at, 1, sine);
  addTerm(draft.transition, at + 1, at + 1, 1, cosine);
  return 2;
}
