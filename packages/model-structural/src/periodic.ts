import {
  type Context,
  checkBetween,
  checkLimit,
  checkWhole,
  defineModel,
  KalmarError,
  LIMITS,
  type Model,
  positive,
  sum,
} from "@kalmar/core";
import { diagonal, filled, indices, zeros } from "@kalmar/numerics";
import { changeVariance } from "./variation.ts";

/** In cycles per step. It is wide enough for a step that was measured from rounded times. */
const ALIAS_TOLERANCE = 1e-4;

/** Whether a frequency, in cycles per step, looks like zero on the grid without being near it. */
function foldsToZero(frequency: number): boolean {
  return frequency > 0.5 && Math.abs(frequency - Math.round(frequency)) < ALIAS_TOLERANCE;
}

/**
 * The states that the times can identify. A harmonic beyond the Nyquist frequency is as good as any other,
 * since its period is known, unless it folds onto another one.
 */
function visibleStates(period: number, harmonics: readonly number[], { onGrid, step }: Context): number[] {
  if (!onGrid) return indices(2 * harmonics.length);
  const base = step / period;
  return harmonics.flatMap((harmonic, i) => {
    const twin = [0, ...harmonics.slice(0, i)].find(
      (lower) => foldsToZero((harmonic + lower) * base) || foldsToZero((harmonic - lower) * base),
    );
    if (twin === undefined) return foldsToZero(2 * harmonic * base) ? [2 * i] : [2 * i, 2 * i + 1];
    throw new KalmarError(
      "bad-model",
      `At a step of ${+step.toPrecision(6)}, harmonic ${harmonic} of the period ${period} cannot be told from ` +
        `${twin === 0 ? "a constant" : `harmonic ${twin}`}. ` +
        (i === 0 ? "Give the period in the series' unit of time." : `Stop at harmonic ${harmonics[i - 1]}.`),
    );
  });
}

function onePeriod(period: number, harmonics: readonly number[]): Model<"periodicVariance"> {
  const states = 2 * harmonics.length;
  const drift = zeros(states);
  harmonics.forEach((harmonic, i) => {
    drift[2 * i][2 * i + 1] = (2 * Math.PI * harmonic) / period;
    drift[2 * i + 1][2 * i] = -drift[2 * i][2 * i + 1];
  });
  const observation = [indices(states).map((i) => 1 - (i % 2))];
  const unbroken = harmonics.at(-1) === harmonics.length;
  return defineModel({
    name: "periodic",
    formula: `periodic(${period}, ${unbroken ? harmonics.length : `[${harmonics.join(", ")}]`})`,
    parameters: { periodicVariance: positive() },
    scale: "periodicVariance",
    stateSpace({ periodicVariance }, context) {
      const diffuse = visibleStates(period, harmonics, context);
      const initial = diffuse.length === states ? "diffuse" : { diffuse };
      return { drift, diffusion: diagonal(filled(states, periodicVariance)), observation, initial };
    },
    start(series, context) {
      const size = changeVariance(series) / visibleStates(period, harmonics, context).length;
      return { periodicVariance: (0.01 * size) / context.meanGap };
    },
  });
}

function harmonicNumbers(harmonics: number | readonly number[]): number[] {
  if (!Array.isArray(harmonics)) {
    return indices(checkWhole("The number of harmonics", harmonics, 1, LIMITS.order)).map((i) => i + 1);
  }
  checkLimit("The number of harmonics", harmonics.length, LIMITS.order);
  const chosen = harmonics.map((harmonic) => checkWhole("A harmonic", harmonic, 1)).sort((a, b) => a - b);
  if (chosen.length === 0 || new Set(chosen).size < chosen.length) {
    throw new KalmarError("bad-option", `A list of harmonics needs at least one, each once; got [${chosen}].`);
  }
  return chosen;
}

function severalPeriods(periods: readonly number[], harmonics: number | readonly number[]): Model {
  const counts = Array.isArray(harmonics) ? harmonics : periods.map(() => harmonics);
  if (periods.length === 0 || counts.length !== periods.length) {
    throw new KalmarError(
      "bad-option",
      `periodic needs one or more periods, and a number of harmonics for each; got ${periods.length} and ${counts.length}.`,
    );
  }
  checkLimit("The number of periods", periods.length, LIMITS.order);
  for (const period of periods) checkBetween("A period", period, 0);
  const wanted = counts.map(harmonicNumbers);
  const parts = periods.map((period, i) => {
    // A week's seventh harmonic is a day's first. Two copies could not be told apart, so the shorter period keeps it.
    const isShared = (harmonic: number): boolean =>
      periods.some(
        (other, j) =>
          (other < period || (other === period && j < i)) &&
          wanted[j].some((theirs) => Math.abs((theirs * period) / (harmonic * other) - 1) < 1e-9),
      );
    const kept = wanted[i].filter((harmonic) => !isShared(harmonic));
    if (kept.length > 0) return onePeriod(period, kept);
    throw new KalmarError("bad-option", `The period ${period} adds no harmonic to the others; leave it out.`);
  });
  return sum(...parts);
}

/**
 * A pattern that repeats with a known period, in the series' unit of time, and changes slowly. It takes any times.
 * Each harmonic is a sinusoid whose two coefficients gain `periodicVariance` per unit of time.
 * `harmonics` says how many there are, or lists them.
 *
 * @example
 * sum(smoothTrend(), periodic(365.25, 3), noise())
 */
export function periodic(period: number, harmonics?: number | readonly number[]): Model<"periodicVariance">;
/**
 * The sum of a pattern for each period, with a number of harmonics for each. A shared harmonic is counted once.
 *
 * @example
 * periodic([24, 168], [4, 10])
 */
export function periodic(
  periods: readonly number[],
  harmonics?: number | readonly number[],
): Model<"periodicVariance" | `periodicVariance_${number}`>;
export function periodic(period: number | readonly number[], harmonics: number | readonly number[] = 1): Model {
  if (Array.isArray(period)) return severalPeriods(period, harmonics);
  return onePeriod(checkBetween("The period", period, 0), harmonicNumbers(harmonics));
}
