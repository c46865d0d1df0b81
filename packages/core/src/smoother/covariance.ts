// Durbin and Koopman's smoother with the exact diffuse start.
//
// Anything to be smoothed has a filtered mean and variance, and a link u: its covariance with the state, followed by its
// loading on the diffuse directions. The later rows add uᵀr to the mean and take uᵀN u from the variance.
import { jobFor, type Moments, runSmoother, type Term } from "@kalmar/kernel";
import {
  addMatrices,
  applyMatrix,
  congruence,
  dot,
  filled,
  multiply,
  type Rows,
  transpose,
  zeros,
} from "@kalmar/numerics";
import type { Departure } from "../filter/course.ts";
import { CovarianceForm } from "../filter/covariance.ts";
import { Diffuse, type Identification } from "../filter/diffuse.ts";
import { Engine, noteMagnitudes } from "../filter/engine.ts";
import { denseOf, type Law, rowsOf } from "../filter/form.ts";
import { worthCompiling } from "../filter/pass.ts";
import { Reading } from "../filter/reading.ts";
import { checkLimit, LIMITS } from "../limits.ts";
import { aim, Smoothing, type Wanted } from "./targets.ts";

/** One update as it acts on a link: u ← u − Σ gains[j] · probes[j]ᵀu. It adds Hᵀ`pull` to r and Hᵀ`weight` H to N. */
interface Correction {
  readonly probes: Rows;
  readonly gains: Rows;
  readonly pull: readonly number[];
  readonly weight: Rows;
}

/** What the backward pass needs of one row. */
interface Visit {
  readonly corrections: Correction[];
  readonly links: Rows;
  /** The filtered law, with each state's loading on the diffuse directions. */
  readonly filtered?: Law & { readonly loadings: Rows };
  transition?: readonly Term[];
  noise?: Rows;
}

function correctionOf(reading: Reading, link: Float64Array, identification?: Identification): Correction {
  const [z, m] = [Array.from(reading.observation), Array.from(link)];
  const [f, v] = [reading.signalVariance + reading.noise, reading.sides[0] - reading.expected[0]];
  if (!identification) return { probes: [z], gains: [m.map((x) => x / f)], pull: [v / f], weight: [[1 / f]] };
  const { variance, gain, direction } = identification;
  const none = filled(direction.length);
  return {
    probes: [z.concat(none), filled(z.length).concat(direction.map((x) => x / variance))],
    gains: [gain.concat(none), m.map((x, i) => x - gain[i] * f).concat(direction)],
    pull: [0, v],
    weight: [
      [0, 1],
      [1, -f],
    ],
  };
}

/** The score r and the information N of the rows that follow. */
class Hindsight {
  score: number[];
  information: Rows;

  constructor({ mean, covariance }: Moments) {
    this.score = Array.from(mean);
    this.information = rowsOf(covariance, mean.length);
  }

  /** Makes room for the diffuse directions, of which the later rows have said nothing. */
  widen(size: number): void {
    const more = size - this.score.length;
    if (more <= 0) return;
    this.score.push(...filled(more));
    this.information = [...this.information.map((row) => row.concat(filled(more))), ...zeros(more, size)];
  }

  /** N u for a link, which may be shorter than N. */
  weigh(link: readonly number[]): number[] {
    return multiply([link.concat(filled(Math.max(0, this.score.length - link.length)))], this.information)[0];
  }

  /** r ← r + Hᵀ(e − K r) and N ← N − HᵀK N − N KᵀH + Hᵀ(S + K N Kᵀ) H. */
  correct({ probes, gains, pull, weight }: Correction): void {
    this.widen(probes[0].length);
    const { score, information } = this;
    const weighed = gains.map((gain) => this.weigh(gain));
    const steps = gains.map((gain, a) => pull[a] - dot(gain, score));
    const sides = weighed.map((column, a) => {
      const middle = gains.map((gain, b) => (weight[a][b] + dot(gain, column)) / 2);
      return column.map((x, j) => probes.reduce((total, probe, b) => total + middle[b] * (probe[j] ?? 0), -x));
    });
    probes.forEach((probe, a) => {
      probe.forEach((h, i) => {
        if (h === 0) return;
        score[i] += h * steps[a];
        for (let j = 0; j < score.length; j++) {
          information[i][j] += h * sides[a][j];
          information[j][i] += h * sides[a][j];
        }
      });
    });
  }

  /** r ← Φᵀr and N ← ΦᵀN Φ, over the states. */
  retreat(transition: readonly Term[], size: number): void {
    const back = (rows: Rows): Rows => {
      const out = [...zeros(size, rows[0]?.length), ...rows.slice(size)];
      for (const { row, column, value } of transition) {
        const [source, target] = [rows[row], out[column]];
        for (let j = 0; j < source.length; j++) target[j] += value * source[j];
      }
      return out;
    };
    this.score = back(this.score.map((x) => [x])).map(([x]) => x);
    this.information = back(transpose(back(this.information)));
  }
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
