// What every call on a specified model begins with.
import { filled, indices } from "@kalmar/numerics";
import { quote } from "../checks.ts";
import { KalmarError } from "../error.ts";
import { contextOf } from "../model/context.ts";
import type { Context } from "../model/definition.ts";
import { checkModel, isModel, type Model } from "../model/model.ts";
import type { Values } from "../model/parameter.ts";
import { checkPresent, checkSomeValues, localValues, meanNames } from "../model/values.ts";
import type { Calendar } from "../series/calendar.ts";
import { readSeries, type Series, type SeriesInput, selectChannels } from "../series/series.ts";
import { toRows } from "../system/matrices.ts";
import { type System, systemOf } from "../system/system.ts";
import { predictorOf } from "./predictor.ts";
import { transformSeries } from "./transform.ts";
import type { Fit, PerChannel, Specified, Transform } from "./types.ts";

/** A specified model, checked, with what it knows of its series. */
export interface Setting {
  readonly model: Model;
  readonly parameters: Values;
  readonly context: Context;
  readonly transform?: Transform;
  readonly calendar?: Calendar;
}

/** Refuses values that are not a whole and valid set for the model, apart from any mean. */
export function checkValues(model: Model, values: Values, context: Context): void {
  checkModel(model);
  checkSomeValues(model, values, context, predictorOf(model) ? [] : meanNames(model, context.channels.length));
  checkPresent(model, values, model.parameterNames);
}

/** The error for a mean that a model does not have. */
export function noMean(model: Model, name: string): KalmarError {
  return new KalmarError("bad-parameter", `${model.formula} does not start in a stationary law, so it has no ${name}.`);
}

/** The model's matrices, at values that have a mean exactly if it is stationary. */
export function checkedSystem(model: Model, values: Values, context: Context): System {
  const system = systemOf(model, values, context);
  const means = meanNames(model, system.channels);
  if (system.stationary) checkPresent(model, values, means);
  else for (const name of means) if (Object.hasOwn(values, name)) throw noMean(model, name);
  return system;
}

/** Each channel's mean, or zeros for a model that has none. */
export function offsetsOf({ model, channels, stationary }: System, values: Values): number[] {
  return stationary ? meanNames(model, channels).map((name) => values[name]) : filled(channels);
}

/** Refuses anything but a fit or a model with values. `call` is named in the message. */
export function checkSpecified(call: string, specified: Specified): void {
  if (isModel(specified?.model)) return;
  const got = isModel(specified) ? "a model alone" : quote(specified);
  throw new KalmarError("bad-model", `${call} takes a fit, or { model, parameters }; got ${got}.`);
}

/** Whether a specified model is a fit. */
export function isFit(specified: Specified): specified is Fit {
  return "state" in specified;
}

/** The setting of a specified model. A fit brings its own context; anything else takes that of `rows`. */
export function settingOf(specified: Specified, rows: Pick<Series, "time" | "channels" | "calendar">): Setting {
  const { model, parameters, transform, context = contextOf(rows), calendar = rows.calendar } = specified;
  if (!isFit(specified)) checkValues(model, parameters, context);
  return { model, parameters, context, transform, calendar };
}

/** Rows for a specified model: on its calendar and its scale, with its channels in its order. */
export function rowsFor({ context, calendar, transform }: Specified, input: SeriesInput, borrow = false): Series {
  const series = readSeries(input, { calendar, borrow });
  if (context && series.calendar && !calendar) {
    throw new KalmarError("bad-series", "The model was fitted on numeric times, so it cannot take dates.");
  }
  const wanted = context?.channels ?? series.channels;
  const places = wanted.map((name) => series.channels.indexOf(name));
  const unnamed = (names: readonly string[]): boolean =>
    names.length === 1 || names.every((name, c) => name === `value${c + 1}`);
  if (
    wanted.length !== series.channels.length ||
    (places.includes(-1) && !unnamed(wanted) && !unnamed(series.channels))
  ) {
    const [own, given] = [wanted, series.channels].map((names) => names.map(quote).join(", "));
    throw new KalmarError("bad-series", `The model was fitted on the channels ${own}, but the series has ${given}.`);
  }
  const inOrder = places.includes(-1) || places.every((place, c) => place === c);
  return transformSeries(inOrder ? series : selectChannels(series, places), transform);
}

/** The history that a call needs: the one given to it, or else the fit's own. It may `borrow` the caller's arrays. */
export function historyOf(call: string, specified: Specified, given?: SeriesInput, borrow = false): Series {
  checkSpecified(call, specified);
  const input = given ?? specified.series;
  if (input !== undefined) return rowsFor(specified, input, borrow);
  throw new KalmarError(
    "missing-input",
    `${call} needs the series, which a loaded or updated fit does not hold. Pass it as series.`,
  );
}

/** Each channel's own results: at the top for one channel, and by name under `channels` for several. */
export function perChannel<Own extends object>({ channels }: Context, own: (channel: number) => Own): PerChannel<Own> {
  if (channels.length === 1) return own(0);
  return { channels: Object.fromEntries(channels.map((name, c) => [name, own(c)])) } as PerChannel<Own>;
}

/** The channels of a model that has seen no data, going by its observation matrix. */
export function channelsOf({ model, parameters }: Specified): string[] {
  const context = { origin: 1, meanGap: 1, step: 1, onGrid: true, channels: ["value"] };
  const [part] = model.parts;
  const known = part.names.every((name) => Object.hasOwn(parameters ?? {}, name));
  const given = known ? part.definition.stateSpace?.(localValues(part, parameters), context) : undefined;
  const matrix = given && "observation" in given ? given.observation : undefined;
  const count =
    toRows(typeof matrix === "function" ? matrix({ index: 0, time: 1, dt: 1, input: () => 1 }) : matrix)?.length ?? 1;
  return count === 1 ? ["value"] : indices(count).map((c) => `value${c + 1}`);
}
