/** A measured amount. */
export type Amount = { readonly seconds: number } | { readonly bytes: number };

/** What Kalmar's amount is held to. */
export type Target =
  /** The peer's amount over Kalmar's is at least this. */
  | { readonly timesFaster: number }
  /** Kalmar's amount over the peer's is at most this. */
  | { readonly timesTheCost: number }
  /** Kalmar's amount exceeds the peer's by at most this. */
  | { readonly moreBy: Amount }
  | { readonly under: Amount };

/** Whether two programs found the same, and by what margin. */
export interface Answers {
  readonly agree: boolean;
  readonly text: string;
}

/** One line of the table. */
export interface Row {
  /** Follows the case's name, when a case has several rows. */
  readonly part?: string;
  readonly kalmar?: Amount;
  readonly peer?: string;
  readonly theirs?: Amount;
  /** The peer's release, for the note under the table. */
  readonly version?: string;
  readonly target?: Target;
  readonly answers?: Answers;
  /** Stands in place of the verdict. */
  readonly remark?: string;
}

/** One piece of work. FILTER picks cases by name. */
export interface Case {
  readonly name: string;
  run(): Promise<readonly Row[]>;
}

/** Thrown for a program or a file that this machine does not have. */
export class Skipped extends Error {}

/** Compares numbers pair by pair. */
export function within(tolerance: number, what: string, ours: ArrayLike<number>, theirs: ArrayLike<number>): Answers {
  let gap = ours.length === theirs.length && ours.length > 0 ? 0 : Infinity;
  for (let i = 0; i < ours.length; i++) gap = Math.max(gap, Math.abs(ours[i] - theirs[i]));
  return { agree: gap <= tolerance, text: `${what} ${gap === 0 ? "equal" : `within ${gap.toPrecision(1)}`}` };
}

/** Compares two log-likelihoods at the same parameters, to eight digits. */
export function sameLikelihood(ours: number, theirs: number): Answers {
  return within(1e-8 * Math.abs(theirs), "ℓ", [ours], [theirs]);
}

/** Compares two maxima. Kalmar's may be the higher by any amount. */
export function noLower(ours: number, theirs: number, tolerance = 0.01): Answers {
  return { agree: ours >= theirs - tolerance, text: `ℓ ${ours.toFixed(3)} against ${theirs.toFixed(3)}` };
}
