// A specified model on given rows, and the choice of a form that keeps its accuracy there.
import type { Observations, Totals } from "@kalmar/kernel";
import { checkChoice } from "../checks.ts";
import { KalmarError } from "../error.ts";
import { Course, checkRepeatedTimes, type Departure, discretePart } from "../filter/course.ts";
import { unitDirections } from "../filter/diffuse.ts";
import { lossOf, TOLERATED_LOSS } from "../filter/engine.ts";
import { FILTER_FORMS, type FilterForm } from "../filter/form.ts";
import { type Regressors, regressorsOf, totalEffect, withoutEffects } from "../model/effects.ts";
import type { Series } from "../series/series.ts";
import { Cursor, commonGap, onTimeline, type Timeline, timelineOf } from "../series/timeline.ts";
import { type Plan, planOf } from "../system/plan.ts";
import type { System } from "../system/system.ts";
import { checkedSystem, offsetsOf, type Setting } from "./setting.ts";
import type { FilterState } from "./types.ts";

/** A pass's result, with the course that it took. */
interface Travelled<Result> {
  readonly result: Result;
  readonly course: Course;
  readonly warnings: string[];
}

/** A model's matrices, mean and effects on given rows, from its start or from a filter's last state. */
export class Journey {
  readonly system: System;
  readonly rows: Series;
  readonly timeline: Timeline;
  readonly regressors: readonly Regressors[];
  /** For each of `regressors`, its effect in each of `rows`. */
  readonly effects: readonly Float64Array[];
  readonly data: Observations;
  private readonly state?: FilterState;

  constructor({ model, parameters, context }: Setting, rows: Series, state?: FilterState) {
    this.system = checkedSystem(model, parameters, context);
    this.rows = rows;
    this.state = state;
    this.timeline = timelineOf(rows, context, discretePart(this.system), state);
    this.regressors = regressorsOf(model, parameters, rows, context, state?.memory);
    this.effects = this.regressors.map((regressors) => totalEffect(regressors, parameters));
    const { time, values, errors, missing } = this.timeline;
    const rest =
      this.regressors.length > 0
        ? onTimeline(this.timeline, withoutEffects(rows.values, this.regressors, parameters))
        : values;
    const offsets = offsetsOf(this.system, parameters);
    this.data = { time, values: rest, complete: missing === 0, offsets, errors, intercepts: [], regressors: [] };
  }

  /** The place on the timeline of one of `rows`. */
  placeOf(row: number): number {
    return this.timeline.places ? this.timeline.places[row] : row;
  }

  /** What the mean and the effects add to a channel in one of `rows`. */
  baseline(row: number, channel: number): number {
    let total = this.data.offsets[channel];
    for (let j = 0; j < this.effects.length; j++) total += this.effects[j][row];
    return total;
  }

  /** The course and its start. Unless `shifted`, the states are the model's own. */
  depart(shifted: boolean): Departure {
    const { state, timeline, system } = this;
    const first = state ? undefined : new Cursor(timeline).at(0, 1);
    const gap = system.parts.some(({ continuous }) => continuous) ? commonGap(timeline.time) : undefined;
    const plan = planOf(system, { shifted: shifted && !state, first, gap });
    const course = new Course(plan, timeline, this.data);
    if (!state) return { course, start: plan.start, directions: unitDirections(plan.size, plan.diffuse) };
    if (state.mean.length !== plan.size) {
      throw new KalmarError(
        "bad-model",
        `The fit holds ${state.mean.length} states, but ${system.model.formula} has ${plan.size}.`,
      );
    }
    const start = { mean: Float64Array.from(state.mean), covariance: Float64Array.from(state.covariance.flat()) };
    return { course, start, directions: state.diffuse };
  }

  /**
   * Runs a pass in the form that was asked for, or else in the fastest that keeps its accuracy. `ownStates` rules out
   * the fast form of stationary parts. Gives the pass's result, and a warning if a form that was asked for fell short.
   */
  travel<Result extends { readonly totals: Totals }>(
    form: FilterForm | undefined,
    ownStates: boolean,
    pass: (departure: Departure, form: FilterForm) => Result,
  ): Travelled<Result> {
    const attempt = (shifted: boolean, chosen: FilterForm): Travelled<Result> & { loss: number } => {
      const departure = this.depart(shifted);
      const result = pass(departure, chosen);
      const { course } = departure;
      return { result, course, warnings: [], loss: lossOf(result.totals, course.plan.magnitudes) };
    };
    if (form !== undefined) checkChoice("form", form, FILTER_FORMS);
    let made = attempt(!ownStates && form === undefined, form ?? "covariance");
    if (made.course.plan.shift.length > 0 && made.loss > TOLERATED_LOSS.shifted) made = attempt(false, "covariance");
    if (made.loss <= TOLERATED_LOSS.own) return made;
    checkRepeatedTimes(this.system, this.rows);
    if (form === undefined) return attempt(false, "square-root");
    if (form === "covariance" || form === "information") {
      made.warnings.push(`The ${form} form has lost most of its digits to rounding here. Use the form "square-root".`);
    }
    return made;
  }
}

/** A warning that names the states which the data never identify. */
export function unidentifiedWarnings({ spans }: Plan, unknown: (state: number) => boolean): string[] {
  const parts = spans.flatMap(({ subsystem, from, to }) => {
    const states = Array.from({ length: to - from }, (_, i) => i + 1).filter((i) => unknown(from + i - 1));
    const list = states.length > 12 ? `${states.slice(0, 12).join(", ")}, …` : states.join(", ");
    return states.length > 0 ? [`state${states.length > 1 ? "s" : ""} ${list} of ${subsystem.part.component}`] : [];
  });
  return parts.length > 0
    ? [`The data never identify ${parts.join(" and ")}, so what depends on that is left missing.`]
    : [];
}
