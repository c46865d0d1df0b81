import { multiply } from "@kalmar/numerics";
import type { Departure } from "../filter/course.ts";
import { Diffuse, masked } from "../filter/diffuse.ts";
import { Reading, Row } from "../filter/reading.ts";
import { aim, type Smoothing, type Target } from "./targets.ts";

/** Puts `NaN` in place of whatever depends on a direction that the data never identify. Gives the states that do. */
export function maskUnidentified(
  { course, directions }: Departure,
  targets: readonly Target[],
  found: Smoothing,
): Set<number> {
  const unknown = new Set<number>();
  if (found.unidentified.length === 0) return unknown;
  const { plan, data, count } = course;
  const diffuse = new Diffuse(multiply(directions, found.unidentified), plan.size);
  const [current, aimed] = [new Row(plan, 1), new Reading(plan.size, 1)];
  for (let row = 0; row < count && diffuse.active; row++) {
    course.see(row);
    current.load(data, row);
    targets.forEach((target, t) => {
      if (diffuse.seenBy(aim(target, current.readings, aimed).observation))
        found.means[t][row] = found.variances[t][row] = Number.NaN;
    });
    for (let i = 0; i < plan.size; i++) if (diffuse.reaches(i)) unknown.add(i);
    if (found.state.length > 0) {
      const { mean, covariance } = masked({ mean: found.state[row], covariance: found.covariance[row] }, diffuse);
      [found.state[row], found.covariance[row]] = [mean, covariance];
    }
    if (row + 1 === count) break;
    course.move(row);
    diffuse.predict(plan.transition);
  }
  return unknown;
}
