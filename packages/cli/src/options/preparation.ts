import { type Series, transformSeries } from "@kalmar/core";
import { difference } from "@kalmar/library";
import type { Invocation } from "../command.ts";
import { type FlagValues, group, list, number, repeated } from "../flag.ts";
import { ESTIMATION_FLAGS } from "./model.ts";
import { readData, type TableFlags } from "./table.ts";

/** The flags that change a series before it is looked at. */
export const PREPARATION_FLAGS = group("Before the analysis", {
  transform: { ...ESTIMATION_FLAGS.transform, help: "take the logarithm, or a Box-Cox power, of the values" },
  difference: repeated("LAGS", "then difference at each of these lags, such as 1,12", list(number)),
});

/** The series in FILE, transformed and differenced as the flags say. */
export async function readPrepared(
  invocation: Invocation<FlagValues<typeof PREPARATION_FLAGS> & TableFlags>,
): Promise<Series> {
  const { transform, difference: lags = [] } = invocation.flags;
  const { series } = await readData(invocation);
  return lags.reduce((data, lag) => difference(data, { lag }), transformSeries(series, transform));
}
