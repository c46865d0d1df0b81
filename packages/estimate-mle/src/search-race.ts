// Many climbs side by side, of which the poor ones are dropped early.
import type { Climb } from "./climb.ts";

/** The steps for which a climb is trusted to keep its pace. */
const PACE = 20;

/** Half of a field goes on to the next round, and less of a large one. */
function survivors(field: number): number {
  return Math.max(2, Math.ceil(Math.min(field / 2, 3 + field / 5)));
}

/** Highest first. */
export function byHeight(a: Climb, b: Climb): number {
  return b.value - a.value;
}

/**
 * Advances the climbs in rounds. Each round drops those that, at their pace, will not come near the leader.
 * A climb has finished when it expects to gain less than `rough`. Each round has twice the steps of the one before.
 */
export function race(
  entrants: readonly Climb[],
  leaders: readonly Climb[],
  rough: number,
  firstSteps: number,
): Climb[] {
  let running = entrants.filter(({ value }) => value > -Infinity).sort(byHeight);
  const done = [...leaders];
  for (let steps = firstSteps; running.length > 0 && steps <= 200; steps *= 2) {
    for (const climb of running) climb.advance(steps, rough);
    done.push(...running.filter(({ finished }) => finished));
    const lead = Math.max(...[...done, ...running].map(({ value }) => value));
    const hopeful = running
      .filter(({ finished, value, momentum }) => !finished && value + PACE * momentum > lead - 1)
      .sort(byHeight);
    running = hopeful.slice(0, survivors(running.length));
  }
  return [...done, ...running].sort(byHeight);
}
