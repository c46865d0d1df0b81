/** The orders that a stepwise search varies, and whether there is a drift (1) or not (0). */
export type Choice = readonly [p: number, q: number, P: number, Q: number, drift: number];

/** Hyndman and Khandakar's first models: a mixed one, none at all, a plain autoregression and a plain moving average. */
const OPENINGS: readonly Choice[] = [
  [0, 0, 0, 0, 1],
  [0, 1, 0, 1, 1],
  [1, 0, 1, 0, 1],
  [2, 2, 1, 1, 1],
  [0, 0, 0, 0, 0],
];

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

const MOVES = [
  ...PAIR_STEPS.map((step) => [0, 0, ...step, 0]),
  ...PAIR_STEPS.map((step) => [...step, 0, 0, 0]),
  [0, 0, 0, 0, -1],
  [0, 0, 0, 0, 1],
];

/**
 * Hyndman and Khandakar's search: from the best opening, move to the first neighbour that scores lower, until none
 * does. Each choice within `most`, and with at most `mostInAll` terms, is scored at most once.
 */
export function stepwise(most: Choice, mostInAll: number, score: (choice: Choice) => number): void {
  const seen = new Set<string>();
  let best: readonly number[] = OPENINGS[4];
  let lowest = Infinity;
  const improves = (choice: readonly number[]): boolean => {
    const allowed = choice.every((order, i) => order >= 0 && order <= most[i]);
    if (!allowed || choice.reduce((a, b) => a + b) > mostInAll || seen.has(String(choice))) return false;
    seen.add(String(choice));
    const found = score(choice as Choice);
    if (!(found < lowest)) return false;
    [best, lowest] = [choice, found];
    return true;
  };
  for (const opening of OPENINGS) improves(opening.map((order, i) => Math.min(order, most[i])));
  for (let moved = true; moved; ) moved = MOVES.some((move) => improves(best.map((order, i) => order + move[i])));
}
