/** One forecast beside what then happened. */
export interface Outcome {
  /** Counted from 1. */
  readonly step: number;
  readonly actual: number;
  readonly mean: number;
  readonly lower: number;
  readonly upper: number;
  /** The mean absolute error of the naive forecast, in the rows that the forecast could see. */
  readonly naive: number;
}

/** How good some forecasts were. An error is the actual value less the forecast's mean. */
export interface Accuracy<Value = number> {
  /** The number of forecasts that had a value to be checked against. With none, the other entries are `NaN`. */
  readonly count: Value;
  /** The mean error. */
  readonly bias: Value;
  readonly rmse: Value;
  readonly mae: Value;
  /** The mean absolute error over that of repeating the last value, or season. `NaN` if that never erred. */
  readonly mase: Value;
  /** The share of values that fell within their interval. It should be near `level`. */
  readonly coverage: Value;
  /** Winkler's score: the interval's width, plus a penalty for a value outside it. Lower is better. */
  readonly intervalScore: Value;
}

/** The accuracy of forecasts whose intervals claim the coverage `level`. */
export function accuracyOf(outcomes: readonly Outcome[], level: number): Accuracy {
  const average = (of: (outcome: Outcome) => number): number =>
    outcomes.reduce((total, outcome) => total + of(outcome), 0) / outcomes.length;
  const miss = ({ actual, lower, upper }: Outcome): number => Math.max(lower - actual, actual - upper, 0);
  return {
    count: outcomes.length,
    bias: average(({ actual, mean }) => actual - mean),
    rmse: Math.sqrt(average(({ actual, mean }) => (actual - mean) ** 2)),
    mae: average(({ actual, mean }) => Math.abs(actual - mean)),
    mase: average(({ actual, mean, naive }) => Math.abs(actual - mean) / (naive || Number.NaN)),
    coverage: average((outcome) => +(miss(outcome) === 0)),
    intervalScore: average((outcome) => outcome.upper - outcome.lower + (2 * miss(outcome)) / (1 - level)),
  };
}

/** The accuracy at each step from 1 to `steps`. */
export function accuracyByStep(outcomes: readonly Outcome[], steps: number, level: number): Accuracy<Float64Array> {
  const groups = Array.from({ length: steps }, (): Outcome[] => []);
  for (const outcome of outcomes) groups[outcome.step - 1].push(outcome);
  const each = groups.map((group) => accuracyOf(group, level));
  const keys = Object.keys(each[0]) as (keyof Accuracy)[];
  const columns = keys.map((key) => [key, Float64Array.from(each, (accuracy) => accuracy[key])]);
  return Object.fromEntries(columns) as Accuracy<Float64Array>;
}

/**
 * The mean absolute change over `season` places, among the rows from `first` to just before `end`. Running sums make
 * each answer cost the same.
 */
export function naiveErrors(
  places: ArrayLike<number>,
  values: Float64Array,
  season: number,
): (first: number, end: number) => number {
  const [totals, counts] = [new Float64Array(values.length + 1), new Uint32Array(values.length + 1)];
  for (let k = 0, back = 0; k < values.length; k++) {
    while (places[back] < places[k] - season) back++;
    const change = places[back] === places[k] - season ? Math.abs(values[k] - values[back]) : Number.NaN;
    totals[k + 1] = totals[k] + (change || 0);
    counts[k + 1] = counts[k] + +!Number.isNaN(change);
  }
  return (first, end) => {
    let from = first;
    while (from < end && places[from] < places[first] + season) from++;
    return (totals[end] - totals[from]) / (counts[end] - counts[from]);
  };
}
