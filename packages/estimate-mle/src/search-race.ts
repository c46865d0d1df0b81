// Many climbs side by side, of which the poor ones are dropped early.
import type { Climb } from "./climb.ts";

/** A climb in a race has finished when it expects to gain less than this. Only the winner needs more digits. */
const ROUGH = 1e-4;
/** The steps of the first round. Each later one has twice as many. */
const FIRST_STEPS = 6;
/** The share of the field that goes on from the first round; from each later one, half do. */
const FIRST_SHARE = 0.5;
/** The steps for which a climb is trusted to keep its pace. */
const PACE = 20;

/** Highest first. */
export function byHeight(a: Climb, b: Climb): number {
  return b.value - a.value;
}

/** Advances the climbs in rounds. Each round drops those that, at their pace, will not come near the leader. */
export function race(entrants: readonly Climb[], leaders: readonly Climb[]): Climb[] {
  let running = entrants.filter(({ value }) => value > -Infinity).sort(byHeight);
  const done = [...leaders];
  for (let steps = FIRST_STEPS; running.length > 0 && steps <= 200; steps *= 2) {
    for (const climb of running) climb.advance(steps, ROUGH);
    done.push(...running.filter(({ finished }) => finished));
    const lead = Math.max(...[...done, ...running].map(({ value }) => value));
    const hopeful = running
      .filter(({ finished, value, momentum }) => !finished && value + PACE * momentum > lead - 1)
      .sort(byHeight);
    running = hopeful.slice(0, Math.max(2, Math.ceil(running.length * (steps === FIRST_STEPS ? FIRST_SHARE : 0.5))));
  }
  return [...done, ...running].sort(byHeight);
}
