import type { GapFactor, Mode, Term } from "@kalmar/kernel";
import type { ReadonlyRows } from "@kalmar/numerics";
import type { Step } from "../model/state-space.ts";

/** Where a matrix goes, and what multiplies it. */
export interface Placement {
  readonly row: number;
  readonly column: number;
  /** Take only the upper triangle. */
  readonly upper?: boolean;
  readonly factor?: GapFactor;
}

/** The terms of one matrix. A search fills the same list again for each point, and so makes no new terms. */
export class TermList {
  /** The terms so far are the first `count` of these. */
  readonly terms: Term[] = [];
  count = 0;

  add(row: number, column: number, value: number, factor: Term["factor"] = "constant"): Term {
    if (this.count === this.terms.length) this.terms.push({ row, column, coefficient: 0.5, factor, value: 0.5 });
    const term = this.terms[this.count++];
    term.row = row;
    term.column = column;
    term.coefficient = term.value = value;
    term.factor = factor;
    return term;
  }

  /** Adds a term for each entry that is not zero. */
  addMatrix(a: ReadonlyRows, { row, column, upper, factor }: Placement): void {
    for (let i = 0; i < a.length; i++) {
      const entries = a[i];
      for (let j = upper ? i : 0; j < entries.length; j++) {
        if (entries[j] !== 0) this.add(row + i, column + j, entries[j], factor);
      }
    }
  }

  /** The finished list. */
  close(): Term[] {
    if (this.terms.length > this.count) this.terms.length = this.count;
    return this.terms;
  }
}

/** The cosine and sine of each mode, by its index. */
const waves: (readonly [GapFactor, GapFactor])[] = [];

/** The terms of a whole system, to which each part adds its block of the diagonal in turn. */
export class Draft {
  readonly transition = new TermList();
  readonly noise = new TermList();
  readonly input = new TermList();
  readonly observation = new TermList();
  readonly shift = new TermList();
  readonly observationNoise = new TermList();
  /** The states so far, and so the first state of the part in hand. */
  size = 0;
  modes: Mode[] = [];
  /** Set the terms that are supplied by the row: of the state equation, and of the observation equation. */
  movers: ((step: Step) => void)[] = [];
  observers: ((step: Step) => void)[] = [];
  /** For each channel, the size of the terms that cancel in the stationary variance. */
  magnitudes: number[] = [];
  /** The highest angular frequency of any stationary continuous part. */
  fastest = 0;
  /** The size of the largest root of any part in modal form, over that part's slowest rate of decay. */
  stiffness = 0;

  /** Empties the draft, for a system with this many channels. */
  begin(channels: number): void {
    this.transition.count = this.noise.count = this.input.count = 0;
    this.observation.count = this.shift.count = this.observationNoise.count = 0;
    this.size = this.fastest = this.stiffness = 0;
    if (this.modes.length > 0) this.modes = [];
    if (this.movers.length > 0) this.movers = [];
    if (this.observers.length > 0) this.observers = [];
    for (let c = 0; c < channels; c++) this.magnitudes[c] = 0;
  }

  /** Appends the 1×1 or 2×2 block of the transition that decays and turns as a mode does. Gives its size. */
  addMode(at: number, rate: number, frequency: number): number {
    const mode = this.modes.push({ rate, frequency }) - 1;
    waves[mode] ??= [
      { power: 0, mode, imaginary: false },
      { power: 0, mode, imaginary: true },
    ];
    const cosine = waves[mode][0];
    const sine = waves[mode][1];
    this.transition.add(at, at, 1, cosine);
    if (frequency === 0) return 1;
    this.transition.add(at, at + 1, -1, sine);
    this.transition.add(at + 1, at, 1, sine);
    this.transition.add(at + 1, at + 1, 1, cosine);
    return 2;
  }
}
