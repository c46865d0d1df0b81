import { type Backtest, backtest } from "@kalmar/library";
import { readModelAndData } from "../fitting.ts";
import { group, number, picked, valued } from "../flag.ts";
import { ESTIMATION_FLAGS, fitOptions, MODEL_FLAGS, REGRESSOR_FLAGS } from "../options/model.ts";
import { DATA_FILE, TABLE_FLAGS } from "../options/table.ts";
import { channelColumns } from "../output/columns.ts";
import type { Column, Outcome } from "../output/outcome.ts";
import { analysis } from "../output/present.ts";
import { withProgress } from "../progress.ts";

const MEASURES: readonly (keyof Backtest["overall"])[] = [
  "count",
  "bias",
  "rmse",
  "mae",
  "mase",
  "coverage",
  "intervalScore",
];

/** A row for each step, and with `pooled` one for all of them together. */
function accuracyColumns(result: Backtest, steps: number, pooled: boolean): Column[] {
  const labels = Array.from({ length: steps }, (_, k) => k + 1);
  return [
    { name: "step", cells: pooled ? [...labels.map(String), "all"] : labels },
    ...channelColumns(result, ({ byStep, overall }) =>
      MEASURES.map((name) => ({
        name,
        cells: pooled ? [...byStep[name], overall[name]] : byStep[name],
        ...(name !== "count" && { digits: 4 }),
      })),
    ),
  ];
}

function heading({ models, origin, level }: Backtest): string {
  const distinct = new Set(models).size;
  const what = distinct === 1 ? models[0] : `${distinct} models, the last ${models.at(-1)}`;
  return `${what}; ${origin.length} origins from ${origin[0]} to ${origin.at(-1)}; intervals at level ${level}`;
}

/** `kalmar backtest`. */
export const backtestCommand = analysis({
  name: "backtest",
  summary: "Forecast from a rolling origin, and measure the errors and the intervals' coverage.",
  file: DATA_FILE,
  flags: {
    ...group("Backtest", {
      steps: valued("N", "how far each forecast goes; 1 by default", number),
      initial: valued("N", "the rows before the first forecast; half, or all but 100, by default", number),
      every: valued("N", "the rows from one origin to the next; 1 by default", number),
      window: valued("N", "estimate on only the latest N rows", number),
      refit: valued("N", "estimate at every Nth origin; 1 by default, and 0 estimates once", number),
      level: valued("P", "the intervals' coverage; 0.95 by default", number),
    }),
    ...MODEL_FLAGS,
    period: { ...MODEL_FLAGS.period, help: "the steps in a season, for mase and when the model is chosen" },
    ...REGRESSOR_FLAGS,
    ...ESTIMATION_FLAGS,
    ...TABLE_FLAGS,
  },
  examples: [
    'kalmar backtest airline.csv --model "arima(0,1,1, seasonal=[0,1,1,12])" --transform log --steps 12',
    "kalmar backtest nile.csv --steps 3 --refit 10",
  ],
  async analyse(invocation): Promise<Outcome> {
    const { flags, terminal } = invocation;
    const { model = "auto", series } = await readModelAndData(invocation);
    const options = {
      ...fitOptions(flags),
      ...picked(flags, "steps", "initial", "every", "window", "refit", "level", "period", "regressors"),
    };
    const result = withProgress(terminal, (onProgress) => backtest(model, series, { ...options, onProgress }));
    const steps = flags.steps ?? 1;
    return {
      result,
      series,
      warnings: result.warnings,
      columns: () => accuracyColumns(result, steps, false),
      blocks: () => [heading(result), accuracyColumns(result, steps, steps > 1)],
    };
  },
});
