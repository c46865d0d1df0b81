import { filter } from "@kalmar/library";
import { FIT_FLAGS, obtainFit } from "../fitting.ts";
import { group, picked, toggle } from "../flag.ts";
import { FORM_FLAG } from "../options/form.ts";
import { DATA_FILE } from "../options/table.ts";
import { channelColumns, columnsOf, stateColumns, timeColumn } from "../output/columns.ts";
import { modelLine, score } from "../output/fit.ts";
import type { Column } from "../output/outcome.ts";
import { analysis } from "../output/present.ts";

/** `kalmar filter`. */
export const filterCommand = analysis({
  name: "filter",
  summary: "Run the filter: one-step predictions, standardised residuals and states.",
  file: DATA_FILE,
  flags: {
    ...group("Filter", {
      form: FORM_FLAG,
      states: toggle("put the states in the table or the CSV; JSON always has them"),
    }),
    ...FIT_FLAGS,
  },
  examples: ['kalmar filter nile.csv --model "level() + noise()" --form square-root --states'],
  async analyse(invocation) {
    const { flags } = invocation;
    const { fit, series } = await obtainFit(invocation, "history");
    const result = filter(fit, { series, states: Boolean(flags.states || flags.json), ...picked(flags, "form") });
    const columns = (): Column[] => [
      timeColumn(result),
      ...channelColumns(result, (predicted) => columnsOf(predicted, "mean", "sd", "residuals")),
      ...stateColumns(result.state, result.covariance),
    ];
    const heading = [modelLine(fit), `log-likelihood ${score(result.logLikelihood)}`];
    return { result, fit, series, warnings: result.warnings, columns, blocks: () => [...heading, columns()] };
  },
});
