import { forecast } from "@kalmar/library";
import { FIT_FLAGS, obtainFit } from "../fitting.ts";
import { group, number, picked, valued } from "../flag.ts";
import { HORIZON_FLAGS, readHorizon } from "../options/horizon.ts";
import { channelColumns, columnsOf, timeColumn } from "../output/columns.ts";
import { modelLine } from "../output/fit.ts";
import type { Column } from "../output/outcome.ts";
import { analysis } from "../output/present.ts";
import { percent } from "../output/text.ts";

const DEFAULT_STEPS = 10;

/** `kalmar forecast`. */
export const forecastCommand = analysis({
  name: "forecast",
  summary: "Forecast future observations, with intervals.",
  file: { meaning: "the series; beside --load, further rows to take in", optional: true },
  flags: {
    ...group(`Forecast, of ${DEFAULT_STEPS} steps by default`, {
      ...HORIZON_FLAGS,
      level: valued("P", "the intervals' coverage; 0.95 by default", number),
    }),
    ...FIT_FLAGS,
  },
  examples: [
    "kalmar forecast airline.csv --steps 12",
    "kalmar forecast --load airline.json --steps 12 --level 0.8 --csv",
  ],
  async analyse(invocation) {
    const { fit, series } = await obtainFit(invocation, "further rows");
    const past = { calendar: fit.calendar, last: fit.state.time };
    const horizon = (await readHorizon(invocation, fit.model, past)) ?? { steps: DEFAULT_STEPS };
    const result = forecast(fit, { ...horizon, ...picked(invocation.flags, "level", "seed") });
    const columns = (): Column[] => [
      timeColumn(result),
      ...channelColumns(result, (band) => columnsOf(band, "mean", "median", "sd", "lower", "upper")),
    ];
    const heading = `${modelLine(fit)}; ${percent(result.level)} intervals`;
    return { result: { model: fit.model, ...result }, fit, series, columns, blocks: () => [heading, columns()] };
  },
});
