import { applyMatrix, congruence, type Rows } from "@kalmar/numerics";
import type { Course } from "../filter/course.ts";
import { Row } from "../filter/reading.ts";

/**
 * The mean and variance of each channel's observation error in one row, from the smoothed state. A missing channel's
 * is its regression on the errors of those that are present.
 */
export function observationErrors(
  course: Course,
  row: number,
  state: readonly number[],
  covariance: Rows,
): [number, number][] {
  const { channels, size } = course.plan;
  const current = new Row(course.plan, 1);
  course.see(row);
  current.load(course.data, row);
  const { readings } = current;
  const noise = readings.map((_, c) =>
    readings.map((_, d) => current.noise[Math.min(c, d) * channels + Math.max(c, d)]),
  );
  // Each error is offset + weightsᵀx + a rest, whose covariance is what is left of the noise.
  const errors = readings.map(() => ({ offset: 0, weights: new Array<number>(size).fill(0) }));
  readings.forEach(({ present, sides, observation }, c) => {
    if (!present) return;
    const offset = sides[0] - errors[c].offset;
    const weights = errors[c].weights.map((x, i) => -observation[i] - x);
    const pivot = noise[c].slice();
    for (let d = 0; d < channels; d++) {
      const factor = d === c ? 1 : pivot[c] > 0 ? pivot[d] / pivot[c] : 0;
      errors[d] = {
        offset: errors[d].offset + factor * offset,
        weights: errors[d].weights.map((x, i) => x + factor * weights[i]),
      };
      noise[d] = noise[d].map((x, e) => x - factor * pivot[e]);
    }
  });
  const weights = errors.map((error) => error.weights);
  const [means, spread] = [applyMatrix(weights, state), congruence(weights, covariance)];
  return errors.map(({ offset }, c) => [offset + means[c], spread[c][c] + noise[c][c]]);
}
