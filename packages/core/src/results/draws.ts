// Draws of a model's states and values.
import { dot, filled, indices, type Random, type ReadonlyRows, type Rows, transpose } from "@kalmar/numerics";
import type { Course, Departure } from "../filter/course.ts";
import { factorOf, whenChanged } from "../filter/dynamics.ts";
import { denseOf } from "../filter/form.ts";
import { lawOf } from "../filter/pass.ts";
import { RESOLUTION, regress } from "../likelihood/least-squares.ts";
import { augmentedPassage, finish } from "../likelihood/routes.ts";
import { checkLimit, LIMITS } from "../limits.ts";
import type { Predictor } from "../model/predictor.ts";
import { readSeries } from "../series/series.ts";
import { drawStates } from "../smoother/square-root.ts";
import { checkEffects, stillDiffuse } from "./forecast.ts";
import type { Request } from "./horizon.ts";
import { Journey } from "./journey.ts";
import { mergeRequest } from "./merge.ts";
import { notLinear, predictorRows } from "./predictor.ts";
import type { Setting } from "./setting.ts";
import type { FilterState } from "./types.ts";

/** What is to be drawn. */
export interface Order {
  readonly setting: Setting;
  readonly request: Request;
  /** The state to go on from. */
  readonly state?: FilterState;
  /** The data among which the times lie. */
  readonly history?: Request["rows"];
  /** Data that say where the diffuse states begin. */
  readonly sample?: Request["rows"];
}

/** Moves the mean of each diffuse state of a start to its estimate from the data, if they identify them all. */
function placeDiffuseStates(data: Journey, { start }: Departure): void {
  const { plan } = data.depart(false).course;
  if (plan.diffuse.length === 0 || data.timeline.time.length < 2) return;
  const { totals, diffuseSides } = finish(augmentedPassage(plan, data.timeline, data.data));
  const { coefficients, shares } = regress(totals.products, diffuseSides);
  if (!shares.every((share) => share > RESOLUTION)) return;
  for (const [j, state] of plan.diffuse.entries()) start.mean[state] -= coefficients[j];
}

export function drawn(mean: readonly number[], factor: ReadonlyRows, random: Random): number[] {
  const shocks = factor[0]?.map(() => random.normal()) ?? [];
  return mean.map((x, i) => x + dot(shocks, factor[i]));
}

/** Draws of the state, as [path][state], row after row from the start's law. A diffuse state starts at its mean. */
function* forwardStates({ course, start }: Departure, paths: number, random: Random): Generator<Rows> {
  const { plan, count } = course;
  const { mean, covariance } = lawOf(start, plan.size);
  const factorAt = whenChanged(plan, (_, noise) => factorOf(noise));
  const first = factorOf(covariance);
  let states = indices(paths).map(() => drawn(mean, first, random));
  for (let row = 0; row < count; row++) {
    yield states;
    if (row + 1 === count) return;
    course.move(row);
    const factor = factorAt();
    states = states.map((state) => {
      const next = filled(plan.size);
      for (const { row: i, column, value } of plan.transition) next[i] += value * state[column];
      for (const { column, value } of plan.input) next[column] += value;
      return drawn(next, factor, random);
    });
  }
}

/** The rows of a journey at which values are drawn. Those up to the time `last` get no observation noise. */
interface Viewing {
  readonly wanted: readonly number[];
  readonly paths: number;
  readonly random: Random;
  readonly keepStates: boolean;
  readonly last: number;
}

function observeDraws(
  journey: Journey,
  course: Course,
  all: Iterable<Rows>,
  { wanted, paths, random, keepStates, last }: Viewing,
): [Float64Array[][], Rows[]] {
  const { plan } = course;
  const { rows } = journey;
  const asked = indices(wanted.length).sort((a, b) => wanted[a] - wanted[b]);
  const values = indices(plan.channels).map(() => indices(paths).map(() => new Float64Array(wanted.length)));
  const states: Rows[] = indices(keepStates ? paths : 0).map(() => new Array<number[]>(wanted.length));
  let [row, next] = [0, 0];
  let seen: { observation: Rows; factor: Rows } | undefined;
  for (const draws of all) {
    course.see(row);
    for (; next < asked.length && journey.placeOf(wanted[asked[next]]) === row; next++) {
      const k = asked[next];
      if (course.blind.has(row)) throw course.blind.get(row);
      if (!seen || plan.observers.length > 0) {
        const noise = denseOf(plan.observationNoise, plan.channels, plan.channels, true);
        seen = { observation: denseOf(plan.observation, plan.channels, plan.size), factor: factorOf(noise) };
      }
      const { observation, factor } = seen;
      draws.forEach((draw, path) => {
        const signal = observation.map((z, c) => dot(z, draw) + journey.baseline(wanted[k], c));
        (rows.time[wanted[k]] > last ? drawn(signal, factor, random) : signal).forEach((y, c) => {
          values[c][path][k] = y;
        });
        if (keepStates) states[path][k] = draw;
      });
    }
    row++;
  }
  return [values, states];
}

/** Values as [channel][path][time], and states as [path][time][state]. */
export function drawLinear(
  { setting, request, state, history, sample }: Order,
  paths: number,
  random: Random,
  keepStates: boolean,
): [Float64Array[][], Rows[]] {
  const { rows, wanted } = history
    ? mergeRequest(setting, history, request)
    : { rows: request.rows, wanted: request.order };
  const journey = new Journey(setting, rows, state);
  if (!history) checkEffects(journey);
  const departure = journey.depart(false);
  if (sample) placeDiffuseStates(new Journey(setting, sample), departure);
  const { course } = departure;
  const { plan } = course;
  checkLimit(
    "The number of states drawn",
    keepStates || history ? course.count * paths * (plan.size + 4) : 0,
    LIMITS.cells,
  );
  const given = history
    ? drawStates(departure, paths, random)?.map((draws) =>
        plan.size > 0 ? transpose(draws) : indices(paths).map(() => []),
      )
    : undefined;
  if ((history && !given) || (state && state.diffuse.length > 0)) throw stillDiffuse(setting);

  const last = history ? history.time[history.time.length - 1] : -Infinity;
  const draws = given ?? forwardStates(departure, paths, random);
  return observeDraws(journey, course, draws, { wanted, paths, random, keepStates, last });
}

/** Paths of a single channel from the model's own initial law, at sorted times. */
export function freePaths(setting: Setting, time: Float64Array, paths: number, random: Random): Float64Array[] {
  const journey = new Journey(setting, readSeries({ time, values: time.map(() => Number.NaN) }));
  const departure = journey.depart(false);
  const how = { wanted: indices(time.length), paths, random, keepStates: false, last: -Infinity };
  return observeDraws(journey, departure.course, forwardStates(departure, paths, random), how)[0][0];
}

/** Paths of a model that simulates itself. */
export function drawByPredictor(
  { setting, request, state, history }: Order,
  predictor: Predictor,
  paths: number,
  random: Random,
): Float64Array[] {
  const { model, parameters, context } = setting;
  if (history) throw notLinear(model, "draws within the data");
  const { time, places } = predictorRows(model, request.rows, context, state);
  const skipped = state ? 1 : 0;
  return indices(paths).map(() => {
    const path = predictor.simulate(parameters, { steps: time.length - skipped, random, memory: state?.memory[0] });
    return Float64Array.from(request.order, (row) => path[(places?.[row] ?? row) - skipped]);
  });
}
