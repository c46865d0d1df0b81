// The scripts under peers/ time their calls in the same way: warm up, then take the median of repeated batches.
/** The engine optimises a fit's code for a second or two, on another thread. */
const WARM_SECONDS = 2;
const TIMED_SECONDS = 1.5;
const BATCH_SECONDS = 0.02;
const FEWEST_BATCHES = 3;
/** A call that takes longer than this is timed only once more. */
const SLOW_SECONDS = 3;

/** The time of one call, and what it gave. */
export interface Timed<Value> {
  readonly seconds: number;
  readonly value: Value;
}

const now = (): number => performance.now() / 1000;

/** The middle value. */
export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[sorted.length >> 1] + sorted[(sorted.length - 1) >> 1]) / 2;
}

/** Calls `work` for at least this long, and at least once. */
function repeat<Value>(work: () => Value, seconds: number): Timed<Value> {
  const started = now();
  for (let calls = 1; ; calls++) {
    const value = work();
    const elapsed = now() - started;
    if (elapsed >= seconds) return { seconds: elapsed / calls, value };
  }
}

/** One call, cold. */
export function timeOnce<Value>(work: () => Value): Timed<Value> {
  return repeat(work, 0);
}

/** One call that is waited for. */
export async function timeAsync<Value>(work: () => Promise<Value>): Promise<Timed<Value>> {
  const started = now();
  const value = await work();
  return { seconds: now() - started, value };
}

/** Times warm calls in turns, so that a change in the machine's speed falls on all of them alike. */
export function time<Values extends unknown[]>(
  ...works: { [I in keyof Values]: () => Values[I] }
): { [I in keyof Values]: Timed<Values[I]> } {
  const warm = works.map((work) => repeat(work, WARM_SECONDS));
  const fewest = warm.some(({ seconds }) => seconds > SLOW_SECONDS) ? 1 : FEWEST_BATCHES;
  const batches = works.map((): number[] => []);
  const end = now() + TIMED_SECONDS * works.length;
  while (batches[0].length < fewest || now() < end) {
    for (const [i, work] of works.entries()) batches[i].push(repeat(work, BATCH_SECONDS).seconds);
  }
  return warm.map(({ value }, i) => ({ seconds: median(batches[i]), value })) as never;
}

/** The most memory that this process has held so far. */
export function peakBytes(): number {
  return 1024 * process.resourceUsage().maxRSS;
}
