// What a model with its own one-step predictions is given.
import { KalmarError } from "../error.ts";
import type { Context } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import type { Predictor } from "../model/predictor.ts";
import type { Series } from "../series/series.ts";
import { type Anchor, type Timeline, timelineOf } from "../series/timeline.ts";

/** A model's own predictor, unless it is linear and Gaussian. */
export function predictorOf(model: Model): Predictor | undefined {
  return model.parts[0].definition.predictor;
}

/** The error for asking such a model for something that needs a Kalman filter. */
export function notLinear(model: Model, what: string): KalmarError {
  return new KalmarError("unsupported", `${model.formula} is not a linear Gaussian model, so it has no ${what}.`);
}

/** The series on its full grid. */
export function predictorRows(model: Model, series: Series, context: Context, anchor?: Anchor): Timeline {
  if (series.channels.length > 1) {
    throw new KalmarError(
      "unsupported",
      `${model.formula} takes one channel; the series has ${series.channels.length}.`,
    );
  }
  if (series.errors) throw notLinear(model, "place for error bars");
  return timelineOf(series, context, model.formula, anchor);
}
