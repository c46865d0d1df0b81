import { type Fit, type Forecast, KalmarError } from "@kalmar/core";
import { loadPlugins } from "@kalmar/io/plugins";
import { abortable } from "./abortable.ts";
import { type BatchEntry, type Bundle, bundles, checkEntries } from "./bundles.ts";
import type { Job, Outcome, Runner } from "./job.ts";
import { type BatchOptions, checkBatchOptions, recipeOf } from "./options.ts";
import { fitRestorer } from "./plain-fit.ts";
import { openPool, threadCount } from "./pool.ts";
import { openQueue } from "./queue/submitter.ts";

/** One series' fit and forecast, or why it has none. Like a loaded fit, `fit` holds no series. */
export type BatchResult<Id = string> =
  | { readonly id: Id; readonly fit: Fit; readonly forecast?: Forecast; readonly error?: undefined }
  | { readonly id: Id; readonly fit?: undefined; readonly forecast?: undefined; readonly error: KalmarError };

type Entries<Id> = Iterable<BatchEntry<Id>> | AsyncIterable<BatchEntry<Id>>;
type Awaiting = () => Promise<readonly Outcome[]>;

/** Starts a job. Should it crash, its series are tried one by one, so that only the guilty one is lost. */
function start(runner: Runner, job: Job): Awaiting {
  if (job.tasks.length === 0) return async () => [];
  const reported = runner.submit(job);
  return async () => {
    const report = await reported();
    if ("outcomes" in report) return report.outcomes;
    if ("refusal" in report) throw new KalmarError("bad-model", report.refusal);
    if (job.tasks.length === 1) {
      return [{ fault: { code: "no-fit", message: `The worker died while fitting this series: ${report.crash}` } }];
    }
    const outcomes: Outcome[] = [];
    for (const alone of job.tasks.map((task) => start(runner, { ...job, tasks: [task] }))) {
      outcomes.push(...(await alone()));
    }
    return outcomes;
  };
}

async function* results<Id>(entries: Entries<Id>, options: BatchOptions): AsyncGenerator<BatchResult<Id>, void> {
  const { plugins = [], queue, signal, onNote } = options;
  const models = await loadPlugins(plugins);
  const recipe = recipeOf(options, models);
  const restore = fitRestorer(recipe, models);

  async function* deliver(places: Bundle<Id>["places"], awaiting: Awaiting): AsyncGenerator<BatchResult<Id>> {
    const outcomes = await abortable(awaiting(), signal);
    let next = 0;
    for (const { id, error } of places) {
      signal?.throwIfAborted();
      const outcome = error ? { fault: error } : outcomes[next++];
      if ("fault" in outcome) yield { id, error: error ?? new KalmarError(outcome.fault.code, outcome.fault.message) };
      else yield { id, ...outcome, fit: restore(outcome.fit) };
    }
  }

  const runner = await (queue === undefined
    ? openPool(threadCount(options.workers), plugins)
    : openQueue(queue, plugins, onNote));
  const { window = runner.window } = options;
  const underWay: Parameters<typeof deliver>[] = [];
  let finished = false;
  try {
    for await (const { places, tasks } of bundles(entries)) {
      signal?.throwIfAborted();
      underWay.push([places, start(runner, { recipe, tasks })]);
      if (underWay.length >= window) for (const oldest of underWay.splice(0, 1)) yield* deliver(...oldest);
    }
    for (const oldest of underWay) yield* deliver(...oldest);
    finished = true;
  } catch (error) {
    throw signal?.aborted ? new KalmarError("aborted", "The batch was aborted.") : error;
  } finally {
    await runner.close(finished);
  }
}

/**
 * Fits and forecasts many series, on a pool of threads or through a queue. Results come in the entries' order, and do
 * not depend on who computed them. A bad series gives an `error` and never stops the rest. Entries are read only a
 * little ahead of the results taken, so there may be any number.
 *
 * @example
 * for await (const { id, forecast, error } of batch(splitTable(table, "shop"), { model: "ar(2)", steps: 12 })) {
 *   console.log(id, error?.message ?? forecast?.mean);
 * }
 */
export function batch<Id = string>(
  entries: Iterable<BatchEntry<Id>> | AsyncIterable<BatchEntry<Id>>,
  options: BatchOptions = {},
): AsyncGenerator<BatchResult<Id>, void> {
  checkEntries(entries);
  checkBatchOptions(options);
  return results(entries, options);
}
