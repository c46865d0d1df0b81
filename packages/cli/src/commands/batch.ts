import { type BatchOptions, type BatchResult, batch } from "@kalmar/batch";
import { KalmarError, quote } from "@kalmar/core";
import { parseModels, splitTable } from "@kalmar/io";
import type { Command, Invocation } from "../command.ts";
import { type FlagValues, group, misuse, number, picked, refuseFlags, text, valued } from "../flag.ts";
import { withFutures } from "../options/batch-future.ts";
import { DEFAULT_STEPS } from "../options/horizon.ts";
import {
  CRITERION_FLAG,
  ESTIMATION_FLAGS,
  fitOptions,
  formulaOptions,
  inputsFor,
  MODEL_FLAGS,
} from "../options/model.ts";
import { RUNNING_FLAGS } from "../options/queue.ts";
import { columnOptions, formatOptions, openTable, TABLE_FLAGS } from "../options/table.ts";
import { type BatchLayout, csvLayout, jsonLayout, textLayout } from "../output/batch.ts";
import { OUTPUT_FLAGS } from "../output/present.ts";
import { type ProgressBar, progressBar } from "../progress-bar.ts";
import { type Terminal, tell } from "../terminal.ts";

/** Standard error tells of this many series. The output has all. */
const MOST_TOLD = 10;

const FLAGS = {
  ...group("Batch", {
    by: valued("COLUMN", "the column that says which series a row belongs to; required", text),
    steps: valued("N", "the steps to forecast; 10 by default, and 0 for the fits alone", number),
    level: valued("P", "the intervals' coverage; 0.95 by default", number),
    future: valued("FILE", "the model's input columns over those steps, with the same --by column", text),
    criterion: CRITERION_FLAG,
    ...RUNNING_FLAGS,
    window: valued("N", "the most jobs under way; 32 a thread, or 512 on a queue", number),
  }),
  ...MODEL_FLAGS,
  ...ESTIMATION_FLAGS,
  ...TABLE_FLAGS,
  json: OUTPUT_FLAGS.json,
  csv: OUTPUT_FLAGS.csv,
};

type BatchInvocation = Invocation<FlagValues<typeof FLAGS>>;

function layoutOf({ json, csv, steps, value, transform }: BatchInvocation["flags"]): BatchLayout {
  if (json && csv) throw misuse("Give --json or --csv, not both.");
  if (!csv) return json ? jsonLayout : textLayout;
  return csvLayout({ forecasts: steps !== 0, channels: /,/.test(value ?? ""), medians: transform !== undefined });
}

/** Writes the results as they come, and tells of the series that failed or are in doubt. */
async function writeResults(
  results: AsyncIterable<BatchResult>,
  { total, layout, bar, terminal }: { total: number; layout: BatchLayout; bar: ProgressBar; terminal: Terminal },
): Promise<void> {
  let [done, failed, doubtful] = [0, 0, 0];
  for await (const result of results) {
    if (terminal.interactive.output) bar.hide();
    await terminal.write(layout(result, { first: done === 0, last: ++done === total }));
    bar.advance(result.error !== undefined);
    const remarks = result.error ? [result.error.message] : result.fit.warnings;
    if (remarks.length === 0 || (result.error ? ++failed : ++doubtful) > MOST_TOLD) continue;
    bar.hide();
    for (const remark of remarks) tell(terminal, "warning", `${quote(result.id)}: ${remark}`);
  }
  bar.hide();
  if (doubtful > MOST_TOLD) tell(terminal, "warning", `${doubtful} series have warnings; --json has them all.`);
  if (failed === total) throw new KalmarError("no-fit", "Every series failed.");
  if (failed > 0) tell(terminal, "warning", `${failed} of ${total} series failed.`);
}

/** `kalmar batch`. */
export const batchCommand: Command<typeof FLAGS> = {
  name: "batch",
  summary: "Fit and forecast each series of a long table.",
  file: { meaning: "a table with one row for each series and time" },
  flags: FLAGS,
  examples: [
    "kalmar batch deaths-long.csv --by sex --steps 12",
    'kalmar batch deaths-long.csv --by sex --model "arima(0,1,1, seasonal=[0,1,1,12])" --csv',
  ],
  async run(invocation) {
    const { file = "-", flags, terminal } = invocation;
    const { by, model, plugin: plugins } = flags;
    if (by === undefined) throw misuse("batch needs --by COLUMN, the column that tells the series apart.");
    if (model === undefined) refuseFlags(flags, ["fix", "start", "plugin", "future"], "needs --model");
    if (flags.steps === 0) refuseFlags(flags, ["level", "future"], "has no effect with --steps 0");
    if (flags.queue !== undefined)
      refuseFlags(flags, ["workers"], "has no effect beside --queue; give it to kalmar worker");
    const layout = layoutOf(flags);
    const scope = await formulaOptions(model === undefined ? [] : [model], plugins);
    const models = model === undefined ? [] : parseModels(model, scope);

    const table = await openTable(file, formatOptions(flags), terminal);
    const groups = splitTable(table, by, { inputs: inputsFor(models, plugins), ...columnOptions(flags) });
    for (const note of groups.notes) tell(terminal, "note", note);
    if (groups.count === 0) throw new KalmarError("too-few-observations", "The table has no observations.");
    const entries = await withFutures(groups, invocation, by, models);

    const bar = progressBar(terminal, groups.count);
    try {
      const results = batch(entries, {
        ...(fitOptions(flags) as BatchOptions),
        ...picked(flags, "model", "period", "criterion", "level", "workers", "queue", "window"),
        steps: flags.steps ?? DEFAULT_STEPS,
        plugins,
        readFile: scope.readFile,
        onNote(message) {
          bar.hide();
          tell(terminal, "note", message);
        },
      });
      await writeResults(results, { total: groups.count, layout, bar, terminal });
    } finally {
      bar.stop();
    }
  },
};
