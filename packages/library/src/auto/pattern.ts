import { gridPlaces, type Model, noise, type Series, showTime, sum, type Values } from "@kalmar/core";
import { arima } from "@kalmar/model-arma";
import { drift, level, periodic } from "@kalmar/model-structural";
import { centred, meanOf, meanSquare } from "@kalmar/numerics";
import { exactCurve } from "./sinusoids.ts";

/** A model whose values are set by inspection, for a series whose likelihood has no useful maximum. */
export interface Pattern {
  readonly model: Model;
  readonly fixed: Values;
  readonly reason: string;
}

/** Fewer observations than this say nothing of how they depend on each other. */
const HANDFUL = 4;
const LONGEST_REPEAT = 400;
const EXACT = "The forecasts continue it, and their intervals assume that it holds.";

/** The standard deviation below which differences among these values are rounding. */
function roundingOf(values: Float64Array): number {
  const [low, high] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  return Math.max(1e-12 * (high - low) + 4 * Number.EPSILON * Math.max(-low, high), 1e-150);
}

/** Independent values about a constant. */
function scatter(onGrid: boolean, mean: number, variance: number, reason: string): Pattern {
  if (onGrid) return { model: arima(0, 0, 0), fixed: { mean, sigma2: variance }, reason };
  return { model: noise(), fixed: { mean, noiseVariance: variance }, reason };
}

/** The least degree, from 1 to 3, of a polynomial through values at these places on a grid; 0 if there is none. */
function polynomialDegree(places: Uint32Array, values: Float64Array, rounding: number): number {
  let w = values;
  for (let order = 1; order <= 4 && values.length >= 3 * (order - 1); order++) {
    const before = w;
    // Newton's divided differences, scaled to be plain differences where there is no gap.
    w = before.subarray(1).map((value, k) => (order * (value - before[k])) / (places[k + order] - places[k]));
    if (order > 1 && w.every((x) => Math.abs(x) <= 2 ** order * rounding)) return order - 1;
  }
  return 0;
}

/** The amount by which values rise from each cycle of `period` places to the next, if it is always the same. */
function risePerCycle(places: Uint32Array, values: Float64Array, period: number, rounding: number): number | undefined {
  const latest = new Map<number, number>();
  let rise: number | undefined;
  for (let k = 0; k < values.length; k++) {
    const before = latest.get(places[k] % period);
    latest.set(places[k] % period, k);
    if (before === undefined) continue;
    const change = ((values[k] - values[before]) * period) / (places[k] - places[before]);
    rise ??= change;
    if (Math.abs(change - rise) > 4 * rounding) return undefined;
  }
  return latest.size === period ? rise : undefined;
}

/** A polynomial or a repeating pattern on a grid: a series that some differences take to zero. */
function vanishingDifferences(places: Uint32Array, values: Float64Array, rounding: number): Pattern | undefined {
  const fixed = { sigma2: rounding ** 2 };
  const degree = polynomialDegree(places, values, rounding);
  if (degree > 0) {
    const shape = ["a straight line", "a parabola", "a cubic"][degree - 1];
    return { model: arima(0, degree + 1, 0), fixed, reason: `The series is ${shape}. ${EXACT}` };
  }
  for (let period = 2; period <= Math.min(values.length / 2, LONGEST_REPEAT) && values.length >= 6; period++) {
    const rise = risePerCycle(places, values, period, rounding);
    const d = Math.abs(rise ?? 0) > 4 * rounding ? 1 : 0;
    // Two cycles a constant apart may be a single step, so a rise needs more than that.
    if (rise === undefined || values.length <= 2 * period * d) continue;
    const reason = `The series repeats every ${period} steps${d ? " about a straight line" : ""}. ${EXACT}`;
    return { model: arima(0, d, 0, { seasonal: [0, 1, 0, period] }), fixed, reason };
  }
  return undefined;
}

/** The place of a value beside which the others hardly vary. Lags that are fitted to such a value forecast wildly. */
function loneSpike(values: Float64Array): number | undefined {
  const median = values.toSorted()[values.length >> 1];
  const squares = values.map((value) => (value - median) ** 2);
  const [second, first] = squares.toSorted().subarray(-2);
  const rest = squares.reduce((total, square) => total + (square < first ? square : 0), 0);
  // In fast growth too the last value dwarfs the rest, but so does the one before it.
  const alone = second < first && first > 20 * rest && (second <= 0.8 * rest || first > 1e3 * second);
  return alone ? squares.indexOf(first) : undefined;
}

function curvePattern(time: Float64Array, values: Float64Array, rounding: number): Pattern | undefined {
  const curve = exactCurve(time, values);
  if (!curve) return undefined;
  const { slope, periods, variance } = curve;
  const line = slope === undefined ? [] : [drift()];
  const model = sum(level(), ...line, ...periods.map((period) => periodic(period)), noise());
  const given: Values = { drift: slope ?? 0, noiseVariance: Math.max(variance, rounding ** 2) };
  const lengths = periods.map((period) => Number(period.toPrecision(6))).join(", ");
  const waves = periods.length === 1 ? `a sinusoid of period ${lengths}` : `sinusoids of periods ${lengths}`;
  const shape = [...line.map(() => "a straight line"), ...(periods.length > 0 ? [waves] : [])].join(" plus ");
  return {
    model,
    fixed: Object.fromEntries(model.parameterNames.map((name) => [name, given[name] ?? 0])),
    reason: `The series is ${shape}, all but exactly. ${EXACT}`,
  };
}

/**
 * The model for one channel that is constant, follows an exact pattern, has a lone spike or is very short; nothing for
 * any other. `step` is that of its grid, if it has one.
 */
export function findPattern(series: Series, step?: number): Pattern | undefined {
  const time = series.time.filter((_, k) => !Number.isNaN(series.values[k]));
  const values = series.values.filter(Number.isFinite);
  const [n, rounding, onGrid] = [values.length, roundingOf(values), step !== undefined];
  const [usual] = values;
  if (values.every((value) => Math.abs(value - usual) <= rounding)) {
    const reason =
      n === 1
        ? "The series has one observation. The forecasts repeat it, and their intervals mean nothing."
        : `The series is constant. ${EXACT}`;
    return scatter(onGrid, usual, rounding ** 2, reason);
  }

  const noisy = series.errors?.some((error) => error > 0);
  const exact =
    !noisy &&
    ((step && vanishingDifferences(gridPlaces(time, step), values, rounding)) || curvePattern(time, values, rounding));
  if (exact) return exact;
  const spike = n > HANDFUL ? loneSpike(values) : undefined;
  if (n > HANDFUL && (spike === undefined || noisy)) return undefined;

  const reason =
    spike === undefined
      ? `The series has only ${n} observations, so the model is their mean and variance alone.`
      : `The value at ${showTime(series, time[spike])} dwarfs all other variation, so the model is a mean and a ` +
        "variance alone. If that value is an error, mark it as missing.";
  return scatter(onGrid, meanOf(values), meanSquare(centred(values)), reason);
}
