// A model on its rows as a list of equations, each shared by all the rows that have the same matrices.
import { type Course, denseOf, type Journey, rowsOf } from "@kalmar/core";
import { indices, submatrix } from "@kalmar/numerics";
import type { Equation } from "./equation.ts";

/** Rows that see the same channels through the same matrices. */
export interface Readings {
  readonly rows: readonly number[];
  readonly channels: readonly number[];
}

/** Which rows share an equation. It does not depend on the parameters. */
export interface Layout {
  /** The states that have a law at the first row. The diffuse ones have a flat density, which no parameter moves. */
  readonly known: readonly number[];
  /** The rows that each transition leaves from. */
  readonly transitions: readonly (readonly number[])[];
  readonly observations: readonly Readings[];
}

function groupBy(rows: readonly number[], keyOf: (row: number) => unknown): number[][] {
  const groups = new Map<unknown, number[]>();
  for (const row of rows) {
    const key = keyOf(row);
    if (!groups.get(key)?.push(row)) groups.set(key, [row]);
  }
  return [...groups.values()];
}

/** The layout of a model on its rows. */
export function layoutOf(journey: Journey): Layout {
  const { parts, channels } = journey.system;
  const { time, values, errors } = journey.timeline;
  const { plan } = journey.depart(false).course;
  const movesByRow = parts.some(
    ({ control, dynamics, noise, differencing, varying }) =>
      control || typeof dynamics === "function" || typeof noise === "function" || (differencing && varying),
  );
  const movesByGap = [...plan.transition, ...plan.noise].some(({ factor }) => factor !== "constant");
  const seen = (row: number): number[] => indices(channels).filter((c) => !Number.isNaN(values[row * channels + c]));
  const readings = groupBy(
    indices(time.length).filter((row) => seen(row).length > 0),
    (row) => (plan.observers.length > 0 ? row : String(seen(row).map((c) => [c, errors?.[row * channels + c]]))),
  );
  return {
    known: indices(plan.size).filter((state) => !plan.diffuse.includes(state)),
    transitions: groupBy(indices(time.length - 1), (row) =>
      movesByRow ? row : movesByGap && time[row + 1] - time[row],
    ),
    observations: readings.map((rows) => ({ rows, channels: seen(rows[0]) })),
  };
}

function transitionAt(course: Course, row: number): Equation {
  const { size, transition, noise, input } = course.plan;
  // A differenced signal's transition copies its observation row.
  course.see(row);
  course.move(row);
  const slope = denseOf(transition, size, size + 1);
  for (const { column, value } of input) slope[column][size] += value;
  return { slope, covariance: denseOf(noise, size, size, true) };
}

function observationAt(course: Course, { rows: [row], channels: seen }: Readings): Equation {
  const { size, channels, observation, observationNoise } = course.plan;
  course.see(row);
  const covariance = denseOf(observationNoise, channels, channels, true);
  for (const c of seen) covariance[c][c] += (course.data.errors?.[row * channels + c] ?? 0) ** 2;
  const slope = denseOf(observation, channels, size + 1);
  return { slope: seen.map((c) => slope[c]), covariance: submatrix(covariance, seen) };
}

/** The equations: of the first state, whose only regressor is the constant, then of the transitions and observations. */
export function equationsOf(journey: Journey, { known, transitions, observations }: Layout): Equation[] {
  const { course, start } = journey.depart(false);
  const first = {
    slope: known.map((state) => [start.mean[state] ?? 0]),
    covariance: submatrix(rowsOf(start.covariance, course.plan.size), known),
  };
  return [
    first,
    ...transitions.map(([row]) => transitionAt(course, row)),
    ...observations.map((readings) => observationAt(course, readings)),
  ];
}
