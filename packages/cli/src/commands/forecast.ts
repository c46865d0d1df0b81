import { type Fit, type Forecast, type Model, quote } from "@kalmar/core";
import { percent } from "@kalmar/io";
import { type ForecastLastOptions, forecast, forecastLast } from "@kalmar/library";
import type { Invocation } from "../command.ts";
import { FIT_FLAGS, type Fitted, obtainFit } from "../fitting.ts";
import { type FlagValues, group, misuse, number, picked, refuseFlags, repeated, valued, word } from "../flag.ts";
import { DEFAULT_STEPS, HORIZON_FLAGS, readHorizon } from "../options/horizon.ts";
import { readModel } from "../options/model.ts";
import { forecastColumns } from "../output/columns.ts";
import { modelLine } from "../output/fit.ts";
import type { Outcome } from "../output/outcome.ts";
import { analysis } from "../output/present.ts";

const AHEAD_FLAGS = group(`Forecast, of ${DEFAULT_STEPS} steps by default`, {
  ...HORIZON_FLAGS,
  inputModel: repeated("COLUMN=FORMULA", "forecast an input by this model, which widens the intervals", (given) => [
    given,
  ]),
});

const FLAGS = {
  ...AHEAD_FLAGS,
  level: { ...valued("P", "the intervals' coverage; 0.95 by default", number), heading: AHEAD_FLAGS.steps.heading },
  ...group("Forecast of the data's own end", {
    last: valued("N", "forecast the last N rows, beside what was observed", number),
    origin: valued(
      "KIND",
      "fixed (the default) forecasts them all from before the first; moving, each from the one before",
      word<ForecastLastOptions["origin"] & string>(),
    ),
  }),
  ...FIT_FLAGS,
};

type ForecastInvocation = Invocation<FlagValues<typeof FLAGS>>;

/** The models of --input-model, by their columns. */
async function inputModels({ inputModel = [], plugin }: ForecastInvocation["flags"]): Promise<Record<string, Model>> {
  const models = new Map<string, Model>();
  for (const given of inputModel) {
    const [, column, formula] = /^\s*([^=]*?)\s*=(.+)$/s.exec(given) ?? [];
    if (!column || /\([^)]*$/.test(column)) {
      throw misuse(`--input-model takes COLUMN=FORMULA, as in "lead=arima(0,1,1)"; got ${quote(given)}.`);
    }
    if (models.has(column)) throw misuse(`--input-model gives ${quote(column)} twice.`);
    models.set(column, await readModel(formula, plugin));
  }
  return Object.fromEntries(models);
}

async function ahead(fit: Fit, invocation: ForecastInvocation): Promise<Forecast> {
  const past = { calendar: fit.calendar, last: fit.state.time };
  const horizon = (await readHorizon(invocation, fit.model, past)) ?? { steps: DEFAULT_STEPS };
  const { flags } = invocation;
  return forecast(fit, { ...horizon, ...picked(flags, "level", "seed"), inputModels: await inputModels(flags) });
}

function outcomeOf(result: Forecast, { fit, series }: Fitted): Outcome {
  const columns = forecastColumns(result);
  const scale = fit.transform === undefined ? "" : ", on the data's scale";
  const heading = [modelLine(fit), `forecasts with ${percent(result.level)} intervals${scale}`];
  return {
    result: { model: fit.model, ...result },
    fit,
    series,
    columns: () => columns,
    blocks: () => [...heading, columns],
  };
}

/** `kalmar forecast`. */
export const forecastCommand = analysis({
  name: "forecast",
  summary: "Forecast future observations, with intervals.",
  file: { meaning: "the series; beside --load, further rows to take in", optional: true },
  flags: FLAGS,
  examples: [
    "kalmar forecast airline.csv --steps 12",
    "kalmar forecast --load airline.json --steps 12 --level 0.8 --csv",
    'kalmar forecast ozone.csv --model "car(1) + noise()" --last 10 --origin moving',
  ],
  async analyse(invocation) {
    const { flags } = invocation;
    if (flags.last === undefined) {
      refuseFlags(flags, ["origin"], "needs --last");
      const fitted = await obtainFit(invocation, "further rows");
      return outcomeOf(await ahead(fitted.fit, invocation), fitted);
    }
    refuseFlags(flags, Object.keys(AHEAD_FLAGS), "goes beyond the data, and --last stays within them");
    const { fit, series } = await obtainFit(invocation, "history");
    return outcomeOf(forecastLast(fit, flags.last, { series, ...picked(flags, "origin", "level") }), { fit, series });
  },
});
