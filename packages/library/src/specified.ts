import {
  type Context,
  channelsOf,
  checkSpecified,
  checkValues,
  contextOf,
  isFit,
  isModel,
  KalmarError,
  readSeries,
  type SeriesInput,
  type Specified,
} from "@kalmar/core";

/** Whether the call `owner`, which takes either, was given a model with its parameters rather than a series. */
export function isSpecified(source: Specified | SeriesInput, owner: string): source is Specified {
  if (isModel(source)) {
    throw new KalmarError(
      "bad-model",
      `${owner} needs a model's parameters too: pass a fit, or { model, parameters }.`,
    );
  }
  return typeof source === "object" && source !== null && "model" in source;
}

/** A specified model's context, with its values checked. With no fit and no series, time counts in steps of 1. */
export function contextFor(call: string, specified: Specified): Context {
  checkSpecified(call, specified);
  const { model, parameters, series } = specified;
  const context =
    specified.context ??
    (series
      ? contextOf(readSeries(series))
      : { origin: 1, meanGap: 1, step: 1, onGrid: true, channels: channelsOf(specified) });
  if (!isFit(specified)) checkValues(model, parameters, context);
  return context;
}
