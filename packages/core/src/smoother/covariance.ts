// Durbin and Koopman's smoother with the exact diffuse start.
//
// Anything to be smoothed has a filtered mean and variance, and a link u: its covariance with the state, followed by its
// loading on the diffuse directions. The later rows add uᵀr to the mean and take uᵀN u from the variance.
import { jobFor, type Moments, runSmoother, type Term } from "@kalmar/kernel";
import { addMatrices, applyMatrix, congruence, dot, filled, multiply, type Rows, transpose } from "@kalmar/numerics";
import type { Departure } from "../filter/course.ts";
import { CovarianceForm } from "../filter/covariance.ts";
import { Diffuse } from "../filter/diffuse.ts";
import { Engine, noteMagnitudes } from "../filter/engine.ts";
import { denseOf, type Law } from "../filter/form.ts";
import { worthCompiling } from "../filter/pass.ts";
import { Reading } from "../filter/reading.ts";
import { checkLimit, LIMITS } from "../limits.ts";
import { type Correction, correctionOf, Hindsight } from "./hindsight.ts";
import { aim, Smoothing, type Wanted } from "./targets.ts";

/** What the backward pass needs of one row. */
interface Visit {
  readonly corrections: Correction[];
  readonly links: Rows;
  /** The filtered law, with each state's loading on the diffuse directions. */
  readonly filtered?: Law & { readonly loadings: Rows };
  transition?: readonly Term[];
  noise?: Rows;
}

function padded(links: Rows, size: number): Rows {
  return links.map((link) => link.concat(filled(size - link.length)));
}

function smoothStep(
  { filtered, transition = [], noise = [] }: Visit,
  later: Hindsight,
  size: number,
): (state: Rows) => Smoothing["steps"][number] {
  const phi = denseOf(transition, size, size);
  const carried = transpose(multiply(phi, filtered?.covariance ?? [])).map((link, i) =>
    link.concat(filtered?.loadings[i] ?? []),
  );
  later.widen(carried[0]?.length ?? 0);
  const links = padded(noise, later.score.length);
  const mean = applyMatrix(links, later.score);
  const covariance = addMatrices(noise, congruence(links, later.information), -1);
  const across = multiply(multiply(links, later.information), transpose(padded(carried, later.score.length)));
  return (state) => ({ mean, covariance, lag: addMatrices(multiply(phi, state), across, -1) });
}

function lookBack(visits: Visit[], later: Hindsight, wanted: Wanted, size: number, out: Smoothing): void {
  for (let visit = visits.pop(); visit; visit = visits.pop()) {
    const row = visits.length;
    const { corrections, links, filtered, transition } = visit;
    const step = wanted.disturbances && transition ? smoothStep(visit, later, size) : undefined;
    if (transition) later.retreat(transition, size);
    links.forEach((link, t) => {
      later.widen(link.length);
      out.means[t][row] += dot(link, later.score);
      out.variances[t][row] -= dot(link, later.weigh(link));
    });
    if (filtered) {
      const whole = filtered.covariance.map((link, i) => link.concat(filtered.loadings[i] ?? []));
      later.widen(whole[0]?.length ?? 0);
      const all = padded(whole, later.score.length);
      const covariance = addMatrices(filtered.covariance, congruence(all, later.information), -1);
      out.state.push(applyMatrix(all, later.score).map((x, i) => x + filtered.mean[i]));
      out.covariance.push(covariance);
      if (step) out.steps.push(step(covariance));
    }
    for (const correction of corrections.reverse()) later.correct(correction);
  }
  for (const list of [out.state, out.covariance, out.steps]) list.reverse();
}

/** Smooths in covariance form. Once no state is diffuse, a kernel does the rest if only signals are wanted. */
export function covarianceSmoother({ course, start, directions }: Departure, wanted: Wanted): Smoothing {
  const { plan, data, count } = course;
  const { size } = plan;
  const form = new CovarianceForm(plan, start, 1);
  const diffuse = new Diffuse(directions, size, true);
  const engine = new Engine(plan, form, diffuse, 1);
  const out = new Smoothing(wanted, count, engine.totals);
  const { targets, states } = wanted;
  const aimed = new Reading(size, 1);
  const isVarying = plan.transition.some(({ factor }) => factor !== "constant");
  const visits: Visit[] = [];
  let later: Moments = { mean: new Float64Array(size), covariance: new Float64Array(0) };
  let compilable = !states && targets.every(({ projector }) => !projector);

  for (let row = 0; row < count; row++) {
    if (compilable && !diffuse.active) {
      compilable = false;
      const job = worthCompiling(course, row) ? jobFor(course.task(form, row), true) : undefined;
      if (job) {
        if (row > 0) noteMagnitudes(plan, form, engine.totals);
        later = runSmoother(job, engine.totals, targets, (heap, at, width, first, rows) => {
          targets.forEach((_, t) => {
            const [means, variances] = [out.means[t], out.variances[t]];
            for (let k = 0; k < rows; k++) {
              means[first + k] = heap[at + k * width + 2 * t];
              variances[first + k] = heap[at + k * width + 2 * t + 1];
            }
          });
        });
        break;
      }
    }
    if (!compilable)
      checkLimit(
        "The smoother's history, in numbers,",
        count * (size + 8) * (targets.length + 4 + (states ? 3 * size : 0)),
        LIMITS.cells,
      );
    const corrections: Correction[] = [];
    engine.listener = (reading, _, identification) =>
      corrections.push(correctionOf(reading, form.link, identification));
    course.see(row);
    engine.observe(data, row);
    engine.row.load(data, row);
    const links = targets.map((target, t) => {
      form.project(aim(target, engine.row.readings, aimed));
      out.means[t][row] = aimed.expected[0];
      out.variances[t][row] = aimed.signalVariance;
      const seen = diffuse.seenBy(aimed.observation);
      return Array.from(form.link).concat(seen ? applyMatrix(diffuse.origin, seen) : []);
    });
    const loadings = states && diffuse.active ? multiply(diffuse.rows, transpose(diffuse.origin)) : [];
    const visit: Visit = { corrections, links, filtered: states ? { ...form.law(), loadings } : undefined };
    visits.push(visit);
    if (row + 1 === count) break;
    course.move(row);
    visit.transition = isVarying ? plan.transition.map((term) => ({ ...term })) : plan.transition;
    if (wanted.disturbances) visit.noise = denseOf(plan.noise, size, size, true);
    engine.predict();
  }
  out.unidentified = diffuse.count > 0 ? diffuse.origin : [];
  lookBack(visits, new Hindsight(later), wanted, size, out);
  return out;
}
