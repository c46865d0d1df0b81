// Start values for parameters that come with none. Their units are unknown, so the data's scales are tried in turn.
import type { Parameter, Task, Values } from "@kalmar/core";
import type { Random } from "@kalmar/numerics";
import type { Problem } from "./problem.ts";

/** Values that a parameter might take. */
export interface Guesser {
  candidates(name: string): number[];
  /** The likeliest, going by its name. */
  first(name: string): number;
  random(name: string, random: Random): number;
}

interface Scales {
  readonly mean: number;
  /** Of the values, and half that of their changes. */
  readonly variance: number;
  readonly local: number;
  readonly gap: number;
  /** Midway, in ratio, between the gap and the span. */
  readonly memory: number;
}

function scalesOf({ series, context }: Task): Scales {
  const width = series.channels.length;
  const present = series.values.filter((y, i) => i % width === 0 && !Number.isNaN(y));
  const mean = present.reduce((total, y) => total + y, 0) / present.length || 0;
  const variance = present.reduce((total, y) => total + (y - mean) ** 2, 0) / present.length || 1;
  const local =
    present.reduce((total, y, k) => total + (y - present[Math.max(k - 1, 0)]) ** 2, 0) / (2 * present.length) ||
    variance;
  return { mean, variance, local, gap: context.meanGap, memory: context.meanGap * Math.sqrt(series.time.length) };
}

function magnitudes(name: string, { variance, local, gap, memory }: Scales): number[] {
  const variances = [local / 2, variance / 2, local / 20, local / gap, variance / memory, variance / memory ** 3];
  const [rates, times, spreads] = [
    [1 / memory, 0.5 / gap],
    [memory, 2 * gap],
    [Math.sqrt(local / 2), Math.sqrt(variance)],
  ];
  const named: [RegExp, number[]][] = [
    [/var|noise|jitter|nugget|diffus|2$|^[qrh]$/i, variances],
    [/rate|freq|damp|decay|omega|lambda|theta|kappa|speed/i, rates],
    [/length|period|time|tau|range|life/i, times],
    [/sigma|sd|std|amp/i, spreads],
  ];
  return [
    ...new Set([
      ...(named.find(([pattern]) => pattern.test(name))?.[1] ?? []),
      ...variances,
      ...rates,
      ...times,
      ...spreads,
      1,
    ]),
  ];
}

function candidatesFor(name: string, { min, max }: Parameter, scales: Scales): number[] {
  if (min > -Infinity && max < Infinity) return [0.6, 0.25, 0.9, 0.05, 0.99].map((share) => min + share * (max - min));
  const sizes = magnitudes(name, scales);
  if (min > -Infinity || max < Infinity) return sizes.map((size) => (min > -Infinity ? min + size : max - size));
  const logarithms = /^(log|ln)/i.test(name) ? sizes.map(Math.log) : [];
  return [...logarithms, 0.1, 0.5, -0.5, 0.9, 0, scales.mean, ...sizes, -1 / scales.memory, -0.5 / scales.gap];
}

/** The guesser for a task. It looks at the data only when it is asked. */
export function guesserFor(task: Task): Guesser {
  let scales: Scales | undefined;
  const candidates = (name: string): number[] => {
    scales ??= scalesOf(task);
    const part = task.model.parts.find(({ names }) => names.includes(name)) ?? task.model.parts[0];
    const local = part.localNames[part.names.indexOf(name)];
    return candidatesFor(local, part.definition.parameters[local], scales);
  };
  return {
    candidates,
    first: (name) => candidates(name)[0],
    random(name, random) {
      const all = candidates(name);
      return all[Math.floor(random.uniform() ** 2 * all.length)];
    },
  };
}

/** The most pairs of parameters whose candidates are tried together. */
const MOST_PAIRS = 15;

/** The candidates that differ from every earlier one by more than a factor of three. */
function distinct(candidates: readonly number[]): number[] {
  return candidates.filter((x, i) =>
    candidates.slice(0, i).every((earlier) => !(x / earlier > 1 / 3 && x / earlier < 3)),
  );
}

/**
 * Improves guessed values over their candidates, one at a time. With `inPairs` it tries two at a time as well: a rate
 * and a diffusion, say, do nothing for the fit until both are about right.
 */
export function improveGuesses(
  problem: Problem,
  guesser: Guesser,
  names: readonly string[],
  start: Values,
  inPairs = false,
): Values {
  let [best, highest] = [start, problem.value(start)];
  const attempt = (changes: Values): void => {
    if (problem.task.supervisor.expired()) return;
    const values = { ...best, ...changes };
    const value = problem.value(values, highest);
    if (value > highest + 0.1) [best, highest] = [values, value];
  };
  const sweep = (): void => {
    for (let round = 0, before = Number.NaN; round < 3 && before !== highest; round++) {
      before = highest;
      for (const name of names) for (const candidate of guesser.candidates(name)) attempt({ [name]: candidate });
    }
  };
  sweep();
  if (!inPairs) return best;
  const pairs = names.flatMap((first, i) => names.slice(0, i).map((second) => [first, second])).slice(0, MOST_PAIRS);
  for (const [first, second] of pairs) {
    const [left, right] = [first, second].map((name) => distinct(guesser.candidates(name)));
    for (const a of left) for (const b of right) attempt({ [first]: a, [second]: b });
  }
  sweep();
  return best;
}
