// The filter's last state: all that a forecast or an update needs of the past.
import { filterPass, likelihoodOf } from "../filter/pass.ts";
import type { Series } from "../series/series.ts";
import { Journey, unidentifiedWarnings } from "./journey.ts";
import { predictorOf, predictorRows } from "./predictor.ts";
import { checkSpecified, historyOf, isFit, type Setting, settingOf } from "./setting.ts";
import type { FilterState, Specified } from "./types.ts";

/** The state after some rows, with their likelihood. */
export interface Advance {
  readonly state: FilterState;
  readonly logLikelihood: number;
  readonly observations: number;
  readonly warnings: readonly string[];
}

/** Filters rows, from the model's start or from an earlier state. */
export function advance(setting: Setting, rows: Series, before?: FilterState): Advance {
  const { model, parameters, context } = setting;
  const time = rows.time[rows.time.length - 1];
  const last = Object.entries(rows.inputs).map(([name, column]) => [name, column[column.length - 1]] as const);
  const inputs = Object.fromEntries(last.filter(([, value]) => !Number.isNaN(value)));
  const predictor = predictorOf(model);
  if (predictor) {
    const { values, firstIndex } = predictorRows(model, rows, context, before);
    const { logLikelihood, observations, memory } = predictor.run(parameters, values.subarray(before ? 1 : 0), {
      memory: before?.memory[0],
    });
    const state = {
      time,
      rows: firstIndex + values.length,
      mean: [],
      covariance: [],
      diffuse: [],
      inputs,
      memory: [[...memory]],
    };
    return { state, logLikelihood, observations, warnings: [] };
  }
  const journey = new Journey(setting, rows, before);
  const { result, course } = journey.travel(undefined, true, (departure, form) => filterPass(departure, form));
  const { diffuse } = result;
  const state = {
    time,
    rows: journey.timeline.firstIndex + course.count,
    ...result.law(),
    diffuse: diffuse.active ? diffuse.rows : [],
    inputs,
    memory: model.parts.map((part) => [...(journey.regressors.find((found) => found.part === part)?.memory ?? [])]),
  };
  const warnings = unidentifiedWarnings(course.plan, (i) => diffuse.reaches(i));
  return { state, ...likelihoodOf(result, rows.values.length - rows.missing), warnings };
}

/** The setting and last state of a fit, or of a specified model that has a series. */
export function lastState(call: string, specified: Specified): [Setting, FilterState] {
  checkSpecified(call, specified);
  if (isFit(specified)) return [specified, specified.state];
  const series = historyOf(call, specified);
  const setting = settingOf(specified, series);
  return [setting, advance(setting, series).state];
}
