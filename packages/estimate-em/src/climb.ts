import type { Parameter, Values } from "@kalmar/core";
import { dot } from "@kalmar/numerics";

/** Parameters with their log-likelihood. */
export interface Point {
  readonly parameters: Values;
  readonly logLikelihood: number;
}

/** A map that never lowers the likelihood. */
export interface Ascent {
  /** The parameters along which to extrapolate it. */
  readonly free: ReadonlyMap<string, Parameter>;
  step(from: Point): Point;
  /** Nothing where there is no valid model. */
  pointAt(parameters: Values): Point | undefined;
  expired(): boolean;
}

const MOST_ITERATIONS = 100;

/** An iteration that gains less log-likelihood than this ends the climb. */
const TOLERANCE = 1e-6;

/** So do this many that together gain less than this. Near a zero variance, EM's gains fall only as 1 / iterations². */
const CRAWL = { iterations: 5, gain: 0.02 };

/** An unbounded coordinate with no units, for a parameter that is now `value`, and the map back. */
function chartOf({ min, max }: Parameter, value: number): [(value: number) => number, (x: number) => number] {
  if (min > -Infinity && max < Infinity) {
    return [(v) => Math.log((v - min) / (max - v)), (x) => min + (max - min) / (1 + Math.exp(-x))];
  }
  const bound = min > -Infinity ? min : max;
  if (bound < Infinity)
    return [(v) => Math.log((v - bound) / (value - bound)), (x) => bound + (value - bound) * Math.exp(x)];
  return [(v) => v / value, (x) => x * value];
}

/** The parabola through three successive points, and the length along it at which a linear iteration would end. */
function parabola(free: Ascent["free"], path: readonly Values[]): { length: number; at(length: number): Values } {
  const moving = [...free].flatMap(([name, range]) => {
    const [forth, back] = chartOf(range, path[2][name]);
    const [a, b, c] = path.map((values) => forth(values[name]));
    // A parameter on its bound stays there.
    return Number.isFinite(a + b + c) ? { name, back, origin: a, velocity: b - a, bend: c - 2 * b + a } : [];
  });
  const [velocities, bends] = [moving.map(({ velocity }) => velocity), moving.map(({ bend }) => bend)];
  return {
    length: Math.sqrt(dot(velocities, velocities) / dot(bends, bends)),
    at(length) {
      const moved = moving.map(({ name, back, origin, velocity, bend }) => [
        name,
        back(origin + 2 * length * velocity + length ** 2 * bend),
      ]);
      return { ...path[2], ...Object.fromEntries(moved) };
    },
  };
}

/**
 * The points of a climb, each at least as likely as the one before, by Varadhan and Roland's SQUAREM: two steps, a leap
 * along the parabola through them, and one step more, which is kept only if it beats the second.
 */
export function climb(ascent: Ascent, start: Point): Point[] {
  const points = [start];
  let longest = 4;
  for (let from = start; points.length <= MOST_ITERATIONS && !ascent.expired(); from = points[points.length - 1]) {
    const first = ascent.step(from);
    let next = ascent.step(first);
    const curve = parabola(ascent.free, [from.parameters, first.parameters, next.parameters]);
    const length = Math.min(longest, curve.length);
    if (length > 1) {
      const landed = ascent.pointAt(curve.at(length));
      const settled = landed && ascent.step(landed);
      if (settled && settled.logLikelihood >= next.logLikelihood) next = settled;
      longest = next === settled ? Math.max(longest, 4 * length) : Math.max(2, length / 4);
    }
    points.push(next);
    const gainOver = (count: number): number =>
      next.logLikelihood - (points.at(-1 - count)?.logLikelihood ?? -Infinity);
    if (gainOver(1) < TOLERANCE || gainOver(CRAWL.iterations) < CRAWL.gain) break;
  }
  return points;
}
