import { diagonal, filled } from "@kalmar/numerics";
import { defineModel, type Model } from "./model.ts";
import { positive } from "./parameter.ts";

/**
 * White observation noise of variance `noiseVariance`, at any times. Several channels share the variance.
 *
 * @example
 * sum(car(1), noise())
 */
export function noise(): Model<"noiseVariance"> {
  return defineModel({
    name: "noise",
    parameters: { noiseVariance: positive() },
    scale: "noiseVariance",
    stateSpace: ({ noiseVariance }, { channels }) => ({
      observationNoise: diagonal(filled(channels.length, noiseVariance)),
    }),
  });
}
