import { isModel, KalmarError, type SeriesInput, type Specified } from "@kalmar/core";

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
