// The entry point of a pool's threads. It is built as dist/batch-thread.js.
import { workerData } from "node:worker_threads";
import { annotateFit, type Fit, KalmarError, type Model, quote, type Series } from "@kalmar/core";
import { loadPlugins } from "@kalmar/io/plugins";
import { autoFit, fit, forecast, select } from "@kalmar/library";
import type { Fault, Job, Outcome, Recipe, Report, Task } from "./job.ts";
import { plainFit } from "./plain-fit.ts";
import { candidatesOf } from "./recipe.ts";

let plugins: ReturnType<typeof loadPlugins> | undefined;
let latest: { readonly key: string; readonly candidates: Model[] } | undefined;

function faultOf(error: unknown): Fault {
  if (error instanceof KalmarError) return { code: error.code, message: error.message };
  const cause = error instanceof Error ? `${error.name}: ${error.message}` : quote(error);
  return { code: "no-fit", message: `${cause} (a fault in a plug-in or in Kalmar).` };
}

async function candidatesFor(recipe: Recipe): Promise<Model[]> {
  // tinypool keeps the first place of workerData for itself.
  plugins ??= loadPlugins(workerData[1]);
  const key = JSON.stringify([recipe.formula, recipe.files]);
  if (latest?.key !== key) latest = { key, candidates: candidatesOf(recipe, await plugins) };
  return latest.candidates;
}

function fitOf(series: Series, { estimation, period, criterion }: Recipe, candidates: Model[]): Fit {
  if (candidates.length === 0) return autoFit(series, { ...estimation, period });
  if (candidates.length === 1) return fit(candidates[0], series, estimation);
  const { best, warnings } = select(candidates, series, { ...estimation, criterion });
  return annotateFit(best, { warnings: [...best.warnings, ...warnings] });
}

/** A plug-in that ended its thread would leave the pool waiting for the job for ever. */
function refuseExit(code: unknown = ""): never {
  throw new Error(`process.exit(${code}) was called`);
}

function outcomeOf({ series, future }: Task, recipe: Recipe, candidates: Model[]): Outcome {
  const { exit } = process;
  try {
    process.exit = refuseExit;
    const { steps, level } = recipe;
    const found = fitOf(series, recipe, candidates);
    if (steps === 0) return { fit: plainFit(found) };
    return { fit: plainFit(found), forecast: forecast(found, { steps, level, inputs: future }) };
  } catch (error) {
    return { fault: faultOf(error) };
  } finally {
    process.exit = exit;
  }
}

/** Does one job. */
export default async function work({ recipe, tasks }: Job): Promise<Report> {
  try {
    const candidates = await candidatesFor(recipe);
    return { outcomes: tasks.map((task) => outcomeOf(task, recipe, candidates)) };
  } catch (error) {
    return { refusal: faultOf(error).message };
  }
}
