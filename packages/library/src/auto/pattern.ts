import { countPresent } from "@kalmar/analysis";
import { type Model, noise, type Series, sum, type Values } from "@kalmar/core";
import { arima } from "@kalmar/model-arma";
import { drift, level, periodic } from "@kalmar/model-structural";
import { difference, onFullGrid } from "./differences.ts";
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
  return Math.max(1e-12 * (high - low) + 4 * Number.EPSILON * Math.max(-low, high), 1e-100);
}

/** Independent values about a constant. */
function scatter(onGrid: boolean, mean: number, variance: number, reason: string): Pattern {
  if (onGrid) return { model: arima(0, 0, 0), fixed: { mean, sigma2: variance }, reason };
  return { model: noise(), fixed: { mean, noiseVariance: variance }, reason };
}

/** Whether y repeats with this period, with every phase seen to do so. */
function repeats(y: Float64Array, period: number, tolerance: number): boolean {
  const phases = new Set<number>();
  for (let t = period; t < y.length; t++) {
    const change = Math.abs(y[t] - y[t - period]);
    if (change > tolerance) return false;
    if (change <= tolerance) phases.add(t % period);
  }
  return phases.size === period;
}

/** A polynomial or a repeating pattern on a grid: a series that some differences take to zero. */
function vanishingDifferences(y: Float64Array, rounding: number): Pattern | undefined {
  const fixed = { sigma2: rounding ** 2 };
  const changes = difference(y, 1);
  let w = changes;
  for (const [i, shape] of ["a straight line", "a parabola", "a cubic"].entries()) {
    w = difference(w, 1);
    if (countPresent(w) < 2 * i + 1 || w.some((x) => Math.abs(x) > 2 ** (i + 1) * rounding)) continue;
    return { model: arima(0, i + 2, 0), fixed, reason: `The series is ${shape}. ${EXACT}` };
  }
  for (let period = 2; period <= Math.min(y.length / 2, LONGEST_REPEAT) && y.length >= 6; period++) {
    const d = [y, changes].findIndex((x) => repeats(x, period, 4 * rounding));
    if (d < 0) continue;
    const reason = `The series repeats every ${period} steps${d ? " about a straight line" : ""}. ${EXACT}`;
    return { model: arima(0, d, 0, { seasonal: [0, 1, 0, period] }), fixed, reason };
  }
  return undefined;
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
  const usual = values.length < 3 || values[0] === values[1] ? values[0] : values[2];
  const unusual = values.filter((value) => Math.abs(value - usual) > rounding).length;
  if (unusual === 0) {
    const reason =
      n === 1
        ? "The series has one observation. The forecasts repeat it, and their intervals mean nothing."
        : `The series is constant. ${EXACT}`;
    return scatter(onGrid, usual, rounding ** 2, reason);
  }

  const noisy = series.errors?.some((error) => error > 0);
  const exact =
    !noisy &&
    ((step !== undefined && vanishingDifferences(onFullGrid(series.time, series.values, step), rounding)) ||
      curvePattern(time, values, rounding));
  if (exact || (n > HANDFUL && unusual > 1)) return exact || undefined;

  const mean = usual + values.reduce((total, value) => total + (value - usual), 0) / n;
  const variance = values.reduce((total, value) => total + (value - mean) ** 2, 0) / n;
  const cause = n > HANDFUL ? "The series is constant but for one value" : `The series has only ${n} observations`;
  return scatter(onGrid, mean, variance, `${cause}, so the model is its mean and variance alone.`);
}
