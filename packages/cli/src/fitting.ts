import { type Fit, type Model, type Series, withColumns } from "@kalmar/core";
import { load, type SeriesReading, save } from "@kalmar/io";
import { writeWhole } from "@kalmar/io/files";
import { loadPlugins } from "@kalmar/io/plugins";
import { autoFit, fit, update } from "@kalmar/library";
import type { Invocation } from "./command.ts";
import { type FlagValues, group, misuse, outputFile, picked, refuseFlags, text, valued } from "./flag.ts";
import {
  ESTIMATION_FLAGS,
  fitOptions,
  inputsFor,
  MODEL_FLAGS,
  REGRESSOR_FLAGS,
  readDocument,
  readModel,
} from "./options/model.ts";
import { readData, TABLE_FLAGS } from "./options/table.ts";
import { choiceText } from "./output/fit.ts";
import { withProgress } from "./progress.ts";
import { tell } from "./terminal.ts";

/** The flags that keep a fit, or take one that was kept. */
const SAVING_FLAGS = group("Saved fits", {
  save: outputFile("write the fit to a JSON file", "load"),
  load: valued("FILE", "use a saved fit in place of --model", text),
});

/** The flags of every command that works from one fit. */
export const FIT_FLAGS = { ...MODEL_FLAGS, ...REGRESSOR_FLAGS, ...ESTIMATION_FLAGS, ...SAVING_FLAGS, ...TABLE_FLAGS };

type FitInvocation = Invocation<FlagValues<typeof FIT_FLAGS>>;

/** A fit, with the series in FILE if there was one. */
export interface Fitted {
  readonly fit: Fit;
  readonly series?: Series;
}

/** What FILE is beside --load: rows that follow the fit's, or the rows to look at through it. */
export type FileRole = "further rows" | "history";

/** The series as it follows a saved fit. Rows with no time of their own go on from the fit's last. */
function following({ state, context, calendar }: Fit, { series, counted }: SeriesReading): Series {
  if (!counted) return series;
  return withColumns(series, { time: series.time.map((row) => state.time + row * context.step), calendar });
}

async function loaded(invocation: FitInvocation, path: string, role: FileRole): Promise<Fitted> {
  const { file, flags } = invocation;
  const estimation = Object.keys(ESTIMATION_FLAGS).filter((key) => key !== "seed");
  refuseFlags(
    flags,
    ["model", "period", "regressors", ...estimation],
    "has no effect beside --load, which keeps the saved parameters",
  );
  const saved = load(await readDocument(path), { models: await loadPlugins(flags.plugin) });
  if (file === undefined) {
    if (role === "history") throw misuse("A saved fit holds no data, so this command needs a FILE beside --load.");
    refuseFlags(flags, ["time", "value", "error"], "picks a column, but there is no FILE");
    return { fit: saved };
  }
  const { channels } = saved.context;
  const reading = await readData(invocation, {
    inputs: inputsFor([saved.model], flags.plugin),
    value: channels.length > 1 ? channels : undefined,
  });
  if (role === "history") return { fit: saved, series: reading.series };
  const series = following(saved, reading);
  if (reading.counted) tell(invocation.terminal, "note", "FILE has no times, so its rows follow the saved fit's last.");
  return { fit: update(saved, series), series };
}

/** The model of --model, unless one is to be chosen, and the series in FILE with the inputs that it needs. */
export async function readModelAndData(invocation: FitInvocation): Promise<{ model?: Model; series: Series }> {
  const { flags } = invocation;
  if (flags.model === undefined) {
    refuseFlags(flags, ["fix", "start", "plugin"], "needs --model");
    return { series: (await readData(invocation, { inputs: flags.regressors ?? [] })).series };
  }
  refuseFlags(flags, ["regressors"], "guides the choice of a model; beside --model, write regression(…) in it");
  const model = await readModel(flags.model, flags.plugin);
  return { model, series: (await readData(invocation, { inputs: inputsFor([model], flags.plugin) })).series };
}

async function estimated(invocation: FitInvocation): Promise<Fitted> {
  const { flags, terminal } = invocation;
  if (flags.model !== undefined) {
    refuseFlags(flags, ["period"], "guides the choice of a model; beside --model, write the season in the formula");
  }
  const options = { ...fitOptions(flags), ...picked(flags, "period", "regressors") };
  const { model, series } = await readModelAndData(invocation);
  const found = withProgress(terminal, (onProgress) =>
    model ? fit(model, series, { ...options, onProgress }) : autoFit(series, { ...options, onProgress }),
  );
  if (!model) tell(terminal, "note", choiceText(found));
  return { fit: found, series };
}

/** Writes the fit where --save says, if it was given. */
export async function keepFit(found: Fit, flags: { readonly save?: string }): Promise<void> {
  if (flags.save !== undefined) await writeWhole(flags.save, save(found));
}

/** The fit that a command works from: of --model, of a model chosen for the data, or from --load. */
export async function obtainFit(invocation: FitInvocation, role: FileRole): Promise<Fitted> {
  const { flags } = invocation;
  const fitted = await (flags.load === undefined ? estimated(invocation) : loaded(invocation, flags.load, role));
  await keepFit(fitted.fit, flags);
  return fitted;
}
