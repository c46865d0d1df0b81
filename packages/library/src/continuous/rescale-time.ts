import { byName, checkBetween, KalmarError, type Model, modelOf, type Part, type Specified, sum } from "@kalmar/core";
import { type CzarFamily, czar } from "@kalmar/model-car";
import { contextFor } from "../specified.ts";

/** For each of a part's parameters, the power of the unit of time that it has. */
function timePowers({ definition, localNames }: Part): readonly number[] {
  const powers = definition.family?.timePowers as Readonly<Record<string, number>> | undefined;
  if (powers || definition.name === "noise") return localNames.map((name) => powers?.[name] ?? 0);
  if (definition.resolve) {
    throw new KalmarError(
      "unsupported",
      `${definition.formula ?? definition.name} takes some of its settings from the data, so rescaleTime needs a fit of it, or those settings written out.`,
    );
  }
  throw new KalmarError(
    "unsupported",
    `rescaleTime does not know the units of ${definition.formula ?? definition.name}. Fit it on the rescaled times, which gives the same likelihood.`,
  );
}

function rescaled({ definition }: Part, factor: number): Model {
  const own = definition.family?.czar as CzarFamily["czar"] | undefined;
  return own ? czar(own.order, { scale: own.scale / factor }) : modelOf([definition]);
}

/**
 * The same process on times that are multiplied by `factor`: from days to hours it is 24. It takes `car`, `czar`,
 * `carma`, `cycle`, `level`, `smoothTrend`, `drift`, `noise` and their sums.
 *
 * @example
 * rescaleTime({ model: carma(2, 1), parameters: { alpha1: 2, alpha2: 40, beta1: 0.15, sigma2: 42.25 } }, 10).parameters
 */
export function rescaleTime<Name extends string>(specified: Specified<Name>, factor: number): Specified<Name> {
  contextFor("rescaleTime", specified);
  checkBetween("The factor of rescaleTime", factor, 0);
  const { model, parameters, transform }: Specified = specified;
  const changed = model.parts.map((part) => {
    const powers = timePowers(part);
    return byName(part.names, (i) => parameters[part.names[i]] * factor ** powers[i]);
  });
  if (
    changed
      .flatMap(Object.entries)
      .some(([name, value]) => !Number.isFinite(value) || (value === 0 && parameters[name] !== 0))
  ) {
    throw new KalmarError(
      "limit-exceeded",
      `A factor of ${factor} takes the parameters of ${model.formula} beyond the range of numbers.`,
    );
  }
  return {
    model: sum(...model.parts.map((part) => rescaled(part, factor))) as Model<Name>,
    parameters: Object.assign({ ...parameters }, ...changed),
    ...(transform !== undefined && { transform }),
  };
}
