/** The orders that a stepwise search varies, and whether there is a drift (1) or not (0). */
export type Choice = readonly [p: number, q: number, P: number, Q: number, drift: number];

/** The first models: white noise, a plain moving average, a plain autoregression and a mixed one. */
const OPENINGS: readonly Choice[] = [
  [0, 0, 0, 0, 1],
  [0, 1, 0, 1, 1],
  [1, 0, 1, 0, 1],
  [2, 2, 1, 1, 1],
  [0, 0, 0, 0, 0],
];

/** Tried once the search has settled, for dependence that no short model gives a hint of. */
const LONG_SHOT: Choice = [4, 0, 0, 1, 1];

const PAIR_STEPS = [
  [-1, 0],
  [0, -1],
  [1, 0],
  [0, 1],
  [-1, -1],
  [-1, 1],
  [1, -1],
  [1, 1],
];

/** The neighbours of a choice, in the order in which they are tried. */
const moves = (): number[][] => [
  ...PAIR_STEPS.map((step) => [0, 0, ...step, 0]),
  ...PAIR_STEPS.map((step) => [...step, 0, 0, 0]),
  [0, 0, 0, 0, -1],
  [0, 0, 0, 0, 1],
];

/** A choice's score, and whether it may win. */
export interface Verdict {
  readonly score: number;
  readonly eligible: boolean;
}

/**
 * Hyndman and Khandakar's search: from the best opening, move to the first neighbour that scores lower, until none
 * does. Good choices often lie beyond ones that may not win, so it walks through those too, and then on from the best
 * that may. Each choice within `most`, and with at most `mostInAll` terms, is judged at most once.
 */
export function stepwise(most: Choice, mostInAll: number, judge: (choice: Choice) => Verdict): void {
  const seen = new Map<string, Verdict & { choice: readonly number[] }>();
  const verdictOn = (choice: readonly number[]): Verdict | undefined => {
    const allowed = choice.every((order, i) => order >= 0 && order <= most[i]);
    if (!allowed || choice.reduce((a, b) => a + b) > mostInAll) return undefined;
    const key = String(choice);
    if (!seen.has(key)) seen.set(key, { ...judge(choice as Choice), choice });
    return seen.get(key);
  };
  const open = (choice: Choice): unknown => verdictOn(choice.map((order, i) => Math.min(order, most[i])));
  const descend = (strict: boolean): void => {
    const counts = (verdict?: Verdict): verdict is Verdict => !!verdict && (verdict.eligible || !strict);
    for (let moved = true; moved; ) {
      const [best] = [...seen.values()].filter(counts).sort((a, b) => a.score - b.score);
      moved = moves().some((move) => {
        const next = best && verdictOn(best.choice.map((order, i) => order + move[i]));
        return counts(next) && next.score < best.score;
      });
    }
  };
  OPENINGS.forEach(open);
  descend(true);
  open(LONG_SHOT);
  descend(false);
  descend(true);
}
