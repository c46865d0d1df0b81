// Poor starts of a continuous model wander where roots crowd, and there a value costs a hundred times more. So they are
// raced on a like criterion that keeps out of such places, and only the winners are measured on the true one.
import type { Values } from "@kalmar/core";
import { Climb } from "./climb.ts";
import type { Problem } from "./problem.ts";
import { byHeight, race } from "./search-race.ts";

/** A scout has finished when it expects to gain less than this. Only the winner needs more digits. */
const ROUGH = 2e-3;
/** A new root takes many steps to find its place, and until then its climb looks poor. */
const FIRST_STEPS = 10;
/** Climbs that end within this of each other have found the same peak. */
const SAME = 0.02;
/** The most climbs that are made, or measured, on the true criterion. */
const FINALISTS = 4;

/**
 * The highest peaks above the `known` and the `grown` starts. The `floors` are those known starts that equal a smaller
 * model: a climb that ends no higher has found an edge of this model and no peak, so it does not count as converged.
 */
export function scoutedPeaks(
  problem: Problem,
  known: readonly Climb[],
  floors: readonly Climb[],
  grown: readonly Values[],
): Climb[] {
  const scout = problem.scout?.() ?? problem;
  // Where the data are so smooth that every good model is slow, there are no scouts, and few starts can be afforded.
  const field = (floors.length > 0 ? floors : known).some(({ values }) => scout.value(values) > -Infinity)
    ? scout
    : problem;
  const entrants = known.map(({ values }) => new Climb(field, values));
  const heights = entrants.map(({ value }) => value);
  const edges = floors.map((floor) => heights[known.indexOf(floor)]);
  const all = [...entrants, ...grown.map((values) => new Climb(field, values))].sort(byHeight);
  const starts = all.map(({ values, value }) => ({ values, value }));
  const peaks = race(field === scout ? all : all.slice(0, FINALISTS), [], ROUGH, FIRST_STEPS);
  const distinct = peaks.filter((peak, k) => k === 0 || peaks[k - 1].value - peak.value > SAME).slice(0, FINALISTS);
  const finalists = distinct.map(({ values }) => new Climb(problem, values));
  const measured = [...finalists, ...known];
  const champion = [...distinct.map(({ value }) => value), ...heights][
    measured.indexOf(measured.toSorted(byHeight)[0])
  ];
  const found = distinct.map((peak, k) => {
    // Where the two criteria disagree on the winner, the true peak may lie some way off.
    if (peak.value > champion + SAME) return finalists[k].advance(30, ROUGH);
    const converged = peak.converged && edges.every((edge) => Math.abs(peak.value - edge) > SAME);
    return Object.assign(finalists[k], { converged });
  });
  // A very fast root shows only in the closest rows, which a scout may not see: such starts are level to it.
  const level = starts.filter(({ value }) => value > -Infinity && value > peaks[0].value - 1);
  return [...found, ...level.map(({ values }) => new Climb(problem, values))];
}
