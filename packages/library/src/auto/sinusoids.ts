import { periodogramPeaks } from "@kalmar/analysis";
import { type LinearFit, linearFit } from "@kalmar/estimate-least-squares";
import { centred, dot } from "@kalmar/numerics";

/** A constant or a line, with some sinusoids. */
export interface Curve {
  /** Per unit of time; left out for a constant. */
  readonly slope?: number;
  readonly periods: readonly number[];
  /** Of what the curve leaves unexplained. */
  readonly variance: number;
}

/** A fit on times scaled to run from −½ to ½. The frequencies are in radians over that span. */
interface Trial extends LinearFit {
  readonly frequencies: readonly number[];
  readonly columns: readonly Float64Array[];
  readonly squares: number;
}

const MOST_SINUSOIDS = 4;

function trialAt(
  x: Float64Array,
  y: Float64Array,
  trend: readonly Float64Array[],
  frequencies: readonly number[],
): Trial | undefined {
  const waves = frequencies.flatMap((f) => [x.map((t) => Math.cos(f * t)), x.map((t) => Math.sin(f * t))]);
  const columns = [...waves, ...trend];
  const found = linearFit(columns, y);
  if (typeof found === "number") return undefined;
  return { ...found, frequencies, columns, squares: dot(found.residuals, found.residuals) };
}

/** Gauss and Newton's method on the frequencies, with the amplitudes solved for at each step. */
function refine(x: Float64Array, y: Float64Array, trend: readonly Float64Array[], start: Trial): Trial {
  let best = start;
  for (let iteration = 0; iteration < 40; iteration++) {
    const { coefficients: c, columns, frequencies } = best;
    const slopes = frequencies.map((_, i) =>
      x.map((t, k) => t * (c[2 * i + 1] * columns[2 * i][k] - c[2 * i] * columns[2 * i + 1][k])),
    );
    const step = linearFit([...slopes, ...columns], best.residuals);
    if (typeof step === "number" || dot(step.residuals, step.residuals) > 0.99 * best.squares) break;
    let next: Trial | undefined;
    for (let length = 1; length > 0.01 && !(next && next.squares < best.squares); length /= 3) {
      const moved = frequencies.map((f, i) => Math.abs(f + length * step.coefficients[i]));
      next = trialAt(x, y, trend, moved);
    }
    if (!next || !(next.squares < best.squares)) break;
    best = next;
  }
  return best;
}

/** Whether a trial leaves only rounding, or a trace of noise with no pattern of its own, of the squares `total`. */
function explains({ residuals, squares, frequencies }: Trial, total: number): boolean {
  if (squares <= 1e-14 * total) return true;
  // Any smooth series is close to a few slow sinusoids, but then what is left is smooth too.
  const repeats = frequencies.every((f) => f > 2 * Math.PI);
  const rough = dot(residuals.subarray(1), residuals) < 0.5 * squares;
  return rough && squares < (frequencies.length > 0 && repeats ? 2e-4 : 1e-9) * total;
}

/** Adds the strongest remaining sinusoid for as long as that explains much more. */
function addSinusoids(x: Float64Array, y: Float64Array, trend: readonly Float64Array[]): Trial | undefined {
  const total = dot(y, y);
  let best = trialAt(x, y, trend, []);
  const aboutTrend = best?.squares ?? 0;
  while (best) {
    const count = best.frequencies.length;
    const done = explains(best, count === 0 ? total : aboutTrend);
    const room = count < MOST_SINUSOIDS && y.length >= 2 * (trend.length + 3 * (count + 1));
    const [peak] = room && best.squares > 1e-22 * total ? periodogramPeaks(x, best.residuals, { count: 1 }) : [];
    // At the Nyquist frequency one of a sinusoid's two columns vanishes, so begin just below any peak.
    const start: Trial | undefined = peak
      ? trialAt(x, y, trend, [...best.frequencies, 2 * Math.PI * peak - 0.1])
      : undefined;
    const next: Trial | undefined =
      start && start.squares < 0.85 * best.squares ? refine(x, y, trend, start) : undefined;
    if (!next || (done && next.squares > 0.01 * best.squares)) return done ? best : undefined;
    best = next;
  }
  return undefined;
}

/** The line and sinusoids that values follow all but exactly, if they do. The times are sorted, and none is missing. */
export function exactCurve(time: Float64Array, values: Float64Array): Curve | undefined {
  const span = time[time.length - 1] - time[0];
  if (values.length < 3 || !(span > 0)) return undefined;
  const x = time.map((t) => (t - time[0]) / span - 0.5);
  const y = centred(values);
  const ones = x.map(() => 1);
  const [level, sloping] = [[ones], [ones, x]].map((trend) => addSinusoids(x, y, trend));
  const rounding = 1e-18 * dot(y, y);
  const isLevel =
    level &&
    (!sloping ||
      (level.frequencies.length <= sloping.frequencies.length && level.squares < 4 * sloping.squares + rounding));
  const found = isLevel ? level : sloping;
  if (!found) return undefined;
  return {
    slope: isLevel ? undefined : found.coefficients[found.columns.length - 1] / span,
    periods: found.frequencies.map((f) => (2 * Math.PI * span) / f),
    variance: found.squares / (y.length - found.columns.length - found.frequencies.length),
  };
}
