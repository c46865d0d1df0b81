// From a file to a report, off the page's thread. Only Kalmar's public entry points are used.
import {
  autoFit,
  type Fit,
  type Forecast,
  fit,
  forecast,
  type Progress,
  type Selection,
  type Series,
  select,
} from "kalmar";
import { parseModels, parseSeries, toCsv } from "kalmar/io";
import { report } from "kalmar/report";
import type { Answer, Field, Finished, Job } from "./messages.ts";

const answer = (message: Answer): void => postMessage(message);

function onProgress({ model, evaluations }: Progress): void {
  answer({ progress: `Fitting ${model}: ${evaluations} evaluations…` });
}

/** The fit, and beside it the comparison of models if the formula has a range of orders. */
function estimate({ formula, log }: Job, series: Series): { best: Fit; selection?: Selection } {
  const options = { onProgress, ...(log && { transform: "log" as const }) };
  if (formula === "") return { best: autoFit(series, options) };
  const models = parseModels(formula);
  if (models.length === 1) return { best: fit(models[0], series, options) };
  const selection = select(models, series, options);
  return { best: selection.best, selection };
}

function forecastCsv(ahead: Forecast): string {
  const channels = ahead.channels ? Object.entries(ahead.channels) : [["", ahead] as const];
  const columns = channels.flatMap(([name, band]) =>
    (["mean", "median", "sd", "lower", "upper"] as const).flatMap((key) =>
      band[key] ? [[name ? `${name}.${key}` : key, band[key]] as const] : [],
    ),
  );
  return toCsv([["time", ahead.time], ...columns]);
}

function beside(field: Field, error: unknown): Finished["error"] {
  return { field, message: error instanceof Error ? error.message : String(error) };
}

async function analyse(job: Job): Promise<Finished> {
  let field: Field = "data";
  try {
    const contents = typeof job.contents === "string" ? job.contents : await job.contents.arrayBuffer();
    const { series, notes } = await parseSeries(contents, job.reading);
    if (job.formula !== "") field = "formula";
    const { best, selection } = estimate(job, series);
    answer({ progress: "Drawing the report…" });

    let [ahead, error]: [Forecast?, Finished["error"]?] = [];
    try {
      ahead = forecast(best, { steps: job.steps });
    } catch (refusal) {
      error = beside("steps", refusal);
    }
    const html = report([...(ahead ? [ahead] : []), selection ?? best], { fit: best, title: job.name });
    const verb = job.formula === "" || selection ? "Chose" : "Fitted";
    const summary = `${verb} ${best.model.formula}, in ${best.engine === "wasm" ? "WebAssembly" : "JavaScript"}.`;
    return { summary, notes, html, csv: ahead && forecastCsv(ahead), error };
  } catch (error) {
    return { notes: [], error: beside(field, error) };
  }
}

addEventListener("message", async ({ data }: MessageEvent<Job>) => answer({ finished: await analyse(data) }));
