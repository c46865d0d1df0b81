// Standard errors. The curvature is taken with the means, effects and scale solved for at every point, where it is well
// conditioned; their own variance and their dependence on the rest then complete the inverse of the whole information.
import { type Estimate, predictionsOf, type Values } from "@kalmar/core";
import { cholesky, choleskyInverse, congruence, dot, indices, type Rows, submatrix, zeros } from "@kalmar/numerics";
import { type Coordinates, calibrate, coordinatesAt } from "./coordinates.ts";
import type { Problem, Solution } from "./problem.ts";

/** The curvature at a point, with each coordinate measured in its own step. */
interface Curvature {
  readonly hessian: Rows;
  /** The solutions one step up and one step down each coordinate. */
  readonly sides: readonly (readonly [Solution | undefined, Solution | undefined])[];
}

/** The fall of the criterion over a step, on both sides together. It is far above rounding and far below 1. */
const BEND = 1e-4;

function observedCurvature(problem: Problem, chart: Coordinates, centre: number, cross: boolean): Curvature {
  const { origin, raw } = chart;
  const at = (point: readonly number[]): Solution | undefined => {
    const values = chart.valuesAt(point);
    return values && problem.solve(values);
  };
  const bendOf = (up?: Solution, down?: Solution): number =>
    up && down ? 2 * centre - up.value - down.value : Infinity;
  const sides: [Solution | undefined, Solution | undefined][] = [];
  const hessian = zeros(origin.length);
  const wanted = Math.max(BEND, 1e-9 * problem.size);
  const steps = origin.map((x, i) => {
    const bend = (step: number): number => {
      sides[i] = [at(origin.with(i, x + step)), at(origin.with(i, x - step))];
      return bendOf(...sides[i]);
    };
    const [step, found] = calibrate(bend, Math.sqrt(wanted / problem.size), wanted, raw[i] ? 1e6 : 0.02);
    hessian[i][i] = found;
    return step;
  });
  for (let i = 0; i < origin.length && cross && !problem.task.supervisor.expired(); i++) {
    for (let j = 0; j < i; j++) {
      const [up, down] = [1, -1].map((sign) =>
        at(origin.map((x, k) => (k === i || k === j ? x + sign * steps[k] : x))),
      );
      hessian[i][j] = hessian[j][i] = (bendOf(up, down) - hessian[i][i] - hessian[j][j]) / 2;
    }
  }
  return { hessian, sides };
}

/** JᵀJ / s² for the innovations, scaled so that their sum of squares is the likelihood with its scale solved for. */
function gaussNewtonHessian({ task }: Problem, { sides }: Curvature, centre: Solution, count: number): Rows {
  const { model, context, series } = task;
  const innovations = (parameters: Values): number[] => {
    const filtered = predictionsOf({ model, parameters, context }, series);
    const channels = Object.values(filtered.channels ?? { only: filtered });
    const pairs = channels.flatMap(({ residuals, sd }) =>
      Array.from(residuals, (e, k) => [e, sd[k]]).filter(([e]) => !Number.isNaN(e)),
    );
    const spread = Math.exp(pairs.reduce((total, [, sd]) => total + Math.log(sd), 0) / pairs.length);
    return pairs.map(([e]) => e * spread);
  };
  const here = innovations(centre.parameters);
  const slopes = sides.map((pair) => {
    const [up, down] = pair.map((side) => (side ? innovations(side.parameters) : here));
    return up.map((e, k) => (e - down[k]) / 2);
  });
  const variance = dot(here, here) / Math.max(here.length - count, 1);
  return slopes.map((a) => slopes.map((b) => dot(a, b) / variance));
}

/** The coordinates over which the curvature is clearly positive. */
function curvedCoordinates(hessian: Rows): number[] {
  const kept: number[] = [];
  const candidates = indices(hessian.length).filter((i) => hessian[i][i] > 1e-4 * BEND && hessian[i][i] < Infinity);
  const whole = cholesky(submatrix(hessian, candidates));
  if (whole?.every((row, k) => row[k] ** 2 > 1e-7 * hessian[candidates[k]][candidates[k]])) return candidates;
  for (const i of candidates) {
    const last = cholesky(submatrix(hessian, [...kept, i]))?.[kept.length][kept.length] ?? 0;
    if (last ** 2 > 1e-7 * hessian[i][i]) kept.push(i);
  }
  return kept;
}

type Errors = Pick<Estimate, "covariance" | "warnings">;

const known = new WeakMap<Values, Errors>();

/** The covariance of the estimates at `values`, and a warning for those that have none. `held` are at their bounds. */
export function covarianceAt(problem: Problem, values: Values, held: readonly string[] = []): Errors {
  if (held.length > 0 || problem.task.information !== "observed") return measure(problem, values, held);
  // A search may have asked already, to judge its peak.
  const errors = known.get(values) ?? measure(problem, values, held);
  known.set(values, errors);
  return errors;
}

function measure(problem: Problem, values: Values, held: readonly string[]): Errors {
  const { task, solved, variances, scaled } = problem;
  const chart = coordinatesAt(problem, values, { held, forCurvature: true });
  const centre = chart && problem.solve(chart.valuesAt(chart.origin) ?? values);
  if (!chart || !centre)
    return { warnings: ["There are no standard errors: the estimates lie on the edge of the model's region."] };
  const names = Object.keys(centre.parameters).filter(
    (name) => !Object.hasOwn(task.fixed, name) && !held.includes(name),
  );
  const observed = task.information === "observed";
  const curvature = observedCurvature(problem, chart, centre.value, observed);
  if (task.supervisor.expired()) return { warnings: ["There are no standard errors: the time limit ran out."] };
  const hessian = observed ? curvature.hessian : gaussNewtonHessian(problem, curvature, centre, names.length - +scaled);
  const kept = curvedCoordinates(hessian);

  const slopes = names.map((name) =>
    curvature.sides.map(([up = centre, down = centre]) => (up.parameters[name] - down.parameters[name]) / 2),
  );
  const jacobian = slopes.map((row) => kept.map((i) => row[i]));
  const matrix = congruence(jacobian, choleskyInverse(cholesky(submatrix(hessian, kept)) ?? []));
  const own = centre.covariance();
  names.forEach((first, i) => {
    names.forEach((second, j) => {
      matrix[i][j] += own[solved.indexOf(first)]?.[solved.indexOf(second)] ?? 0;
      if (!scaled || !variances.includes(first) || !variances.includes(second)) return;
      matrix[i][j] += (2 * centre.parameters[first] * centre.parameters[second]) / centre.observations;
    });
  });

  // A parameter that moves along a flat direction is not pinned down, whatever the other directions say.
  const isSound = (i: number): boolean =>
    matrix[i][i] > 0 &&
    matrix[i][i] < Infinity &&
    slopes[i].every((slope, k) => kept.includes(k) || Math.abs(slope) <= 1e-3 * Math.sqrt(matrix[i][i]));
  const sound = indices(names.length).filter(isSound);
  const lacking = names.filter((_, i) => !sound.includes(i));
  return {
    covariance: { names: sound.map((i) => names[i]), matrix: submatrix(matrix, sound) },
    warnings:
      lacking.length > 0
        ? [`There is no standard error for ${lacking.join(", ")}: the likelihood is flat there, or has no peak.`]
        : [],
  };
}
