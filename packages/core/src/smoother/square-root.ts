// The square-root smoother, which inverts nothing and subtracts no covariances.
//
// After a row, the state is a + S ξ + B δ, with ξ standard normal and δ flat; the step to the next row adds G w. These
// three ride through the next row's rotations as passengers, and come out as a linear function of that row's own ξ
// and δ, plus independent noise. Going backwards through those functions gives moments, or draws.

import type { Totals } from "@kalmar/kernel";
import {
  addMatrices,
  applyMatrix,
  dot,
  filled,
  identity,
  multiply,
  type Random,
  type ReadonlyRows,
  type Rows,
  triangularise,
  zeros,
} from "@kalmar/numerics";
import type { Departure } from "../filter/course.ts";
import { Diffuse } from "../filter/diffuse.ts";
import { factorOf } from "../filter/dynamics.ts";
import { Engine, SQUARE_ROOT_FLOOR } from "../filter/engine.ts";
import { lawOf } from "../filter/pass.ts";
import { Reading } from "../filter/reading.ts";
import { SquareRootForm, widened } from "../filter/square-root.ts";
import { checkLimit, LIMITS } from "../limits.ts";
import { aim, Smoothing, type Target, type Wanted } from "./targets.ts";

/** One row of the forward pass. */
interface Visit {
  readonly mean: readonly number[];
  /** [S B]. */
  readonly loading: ReadonlyRows;
  /** The targets' vectors. */
  readonly weights: ReadonlyRows;
  /** The row before's (ξ, δ, w) is `offset` + `slope` times this row's (ξ, δ) + `scatter` times new noise. */
  readonly offset: readonly number[];
  readonly slope: ReadonlyRows;
  readonly scatter: ReadonlyRows;
  /** The G of the step to this row. */
  readonly factor: ReadonlyRows;
}

function lookAhead(
  { course, start, directions }: Departure,
  targets: readonly Target[],
): { visits: Visit[]; totals: Totals; diffuse: Diffuse } {
  const { plan, data, count } = course;
  const n = plan.size;
  checkLimit("The smoother's history, in numbers,", count * 6 * (n + 4) ** 2, LIMITS.cells);
  const { mean, covariance } = lawOf(start, n);
  const form = new SquareRootForm(plan, [mean], factorOf(covariance));
  const diffuse = new Diffuse(directions, n, true);
  const engine = new Engine(plan, form, diffuse, 1, SQUARE_ROOT_FLOOR);
  const aimed = new Reading(n, 1);
  const visits: Visit[] = [];
  let factor: ReadonlyRows = [];
  for (let row = 0; row < count; row++) {
    course.see(row);
    engine.observe(data, row);
    engine.row.load(data, row);
    const joint = form.factor.map((entries, i) => entries.slice(0, n).concat(diffuse.rows[i] ?? []));
    visits.push({
      mean: form.means[0].slice(0, n),
      loading: joint.slice(0, n),
      weights: targets.map((target) => Array.from(aim(target, engine.row.readings, aimed).observation)),
      offset: form.means[0].slice(n),
      slope: joint.slice(n),
      scatter: form.factor.slice(n).map((entries) => entries.slice(n)),
      factor,
    });
    if (row + 1 === count) break;
    course.move(row);
    ({ factor } = form.dynamics());
    const [d, q] = [diffuse.count, factor[0]?.length ?? 0];
    const whitened = identity(n + q);
    form.predict([...whitened.slice(0, n), ...zeros(d, n + q), ...whitened.slice(n)]);
    diffuse.predict(plan.transition);
    diffuse.rows = d > 0 ? [...diffuse.rows.slice(0, n), ...zeros(n, d), ...identity(d), ...zeros(q, d)] : [];
  }
  return { visits, totals: engine.totals, diffuse };
}

function outer(a: ReadonlyRows, b: ReadonlyRows = a): Rows {
  return a.map((left) => b.map((right) => dot(left, right)));
}

/** Smooths in square-root form. */
export function squareRootSmoother(departure: Departure, wanted: Wanted): Smoothing {
  const n = departure.course.plan.size;
  const { visits, totals, diffuse } = lookAhead(departure, wanted.targets);
  const out = new Smoothing(wanted, visits.length, totals);
  out.unidentified = diffuse.count > 0 ? diffuse.origin : [];
  // The mean of (ξ, δ) given all the data, and a factor of its covariance.
  let centre = filled(n + diffuse.count);
  let root: Rows = [...identity(n), ...zeros(diffuse.count, n)];
  for (let visit = visits.pop(); visit; visit = visits.pop()) {
    const { mean, loading, weights, offset, slope, scatter, factor } = visit;
    const state = applyMatrix(loading, centre).map((x, i) => x + mean[i]);
    const spread = multiply(loading, root);
    weights.forEach((weight, t) => {
      const [seen] = multiply([weight], spread);
      out.means[t][visits.length] = dot(weight, state);
      out.variances[t][visits.length] = dot(seen, seen);
    });
    if (wanted.states) {
      out.state.push(state);
      out.covariance.push(outer(spread));
    }
    const before = visits.at(-1);
    if (!before) break;
    const kept = before.loading[0]?.length ?? 0;
    const means = applyMatrix(slope, centre).map((x, i) => x + offset[i]);
    const joint = multiply(slope, root).map((entries, i) => entries.concat(scatter[i]));
    if (wanted.disturbances) {
      const lag = outer(spread, multiply(before.loading, joint.slice(0, kept)));
      out.steps.push({
        mean: applyMatrix(factor, means.slice(kept)),
        covariance: outer(multiply(factor, joint.slice(kept))),
        lag,
      });
    }
    centre = means.slice(0, kept);
    root = triangularise(widened(joint.slice(0, kept), kept)).map((entries) => entries.slice(0, kept));
  }
  for (const list of [out.state, out.covariance, out.steps]) list.reverse();
  return out;
}

/** Standard normal numbers, as a matrix. */
export function normals(random: Random, rows: number, columns: number): Rows {
  return zeros(rows, columns).map((row) => row.map(() => random.normal()));
}

/** Draws of every row's state given all the data, as [row][state][path]; `undefined` if a state is never identified. */
export function drawStates(departure: Departure, paths: number, random: Random): Rows[] | undefined {
  const { visits, diffuse } = lookAhead(departure, []);
  if (diffuse.count > 0) return undefined;
  const shifted = (draws: Rows, by: readonly number[]): Rows => draws.map((row, i) => row.map((x) => x + by[i]));
  let draws = normals(random, departure.course.plan.size, paths);
  const states: Rows[] = [];
  for (let visit = visits.pop(); visit; visit = visits.pop()) {
    states.push(shifted(multiply(visit.loading, draws), visit.mean));
    const kept = visits.at(-1)?.loading[0]?.length ?? 0;
    const carried = shifted(multiply(visit.slope.slice(0, kept), draws), visit.offset);
    const fresh = visit.scatter[0]?.length ?? 0;
    draws =
      fresh > 0 ? addMatrices(carried, multiply(visit.scatter.slice(0, kept), normals(random, fresh, paths))) : carried;
  }
  return states.reverse();
}
