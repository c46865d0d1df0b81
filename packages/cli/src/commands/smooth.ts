import type { Smoothed, SmoothedSignal } from "@kalmar/core";
import { smooth } from "@kalmar/library";
import { FIT_FLAGS, obtainFit } from "../fitting.ts";
import { group, picked, toggle } from "../flag.ts";
import { FORM_FLAG } from "../options/form.ts";
import { DATA_FILE } from "../options/table.ts";
import { pointsFlag, timesOf } from "../options/times.ts";
import { channelColumns, columnsOf, spreadColumns, stateColumns, timeColumn } from "../output/columns.ts";
import { modelLine } from "../output/fit.ts";
import type { Column } from "../output/outcome.ts";
import { analysis } from "../output/present.ts";

function signalColumns(signal: SmoothedSignal): Column[] {
  return [
    ...columnsOf(signal, "mean", "sd"),
    ...Object.entries(signal.components).flatMap(([name, component]) => spreadColumns(name, component)),
    ...(signal.observationDisturbance ? spreadColumns("disturbance", signal.observationDisturbance) : []),
  ];
}

/** The noise that carries each row's state to the next row, which the last row does not have. */
function stateNoiseColumns({ stateDisturbance }: Smoothed): Column[] {
  return stateColumns(stateDisturbance?.mean, stateDisturbance?.covariance, "stateDisturbance").map((column) => ({
    ...column,
    cells: [...(column.cells as Float64Array), Number.NaN],
  }));
}

/** `kalmar smooth`. */
export const smoothCommand = analysis({
  name: "smooth",
  summary: "Estimate the signal and its components from all the data, at any times.",
  file: DATA_FILE,
  flags: {
    ...group("Smoother", {
      at: pointsFlag("TIMES", "in place of the data's times: numbers, ranges such as 0:0.5:10, or ISO dates"),
      states: toggle("give the states too"),
      disturbances: toggle("give the disturbances too"),
      byRoot: toggle("split the signal into a component for each root, or pair of roots"),
      form: FORM_FLAG,
    }),
    ...FIT_FLAGS,
  },
  examples: [
    'kalmar smooth nile.csv --model "level() + noise()"',
    'kalmar smooth ozone.csv --model "car(1) + noise()" --at 1973-06-01,1973-06-15',
  ],
  async analyse(invocation) {
    const { flags } = invocation;
    const { fit, series } = await obtainFit(invocation, "history");
    const at = flags.at && timesOf(flags.at, fit.calendar !== undefined);
    const result = smooth(fit, { series, at, ...picked(flags, "form", "states", "disturbances", "byRoot") });
    const columns = (): Column[] => [
      timeColumn(result),
      ...channelColumns(result, signalColumns),
      ...stateColumns(result.state, result.covariance),
      ...stateNoiseColumns(result),
    ];
    return { result, fit, series, warnings: result.warnings, columns, blocks: () => [modelLine(fit), columns()] };
  },
});
