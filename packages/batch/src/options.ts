import { checkBetween, checkOptions, checkWhole, isModel, KalmarError, LIMITS, quote } from "@kalmar/core";
import { type FormulaOptions, parseModels } from "@kalmar/io";
import type { Estimation, Recipe } from "./job.ts";

/** The options of `batch`. Those of `fit` that are plain data apply to every series. */
export interface BatchOptions extends Estimation {
  /** A formula. With ranges, as in `"arma(0:2, 0:2)"`, each series gets the best; with none given, `autoFit`'s. */
  readonly model?: string;
  /** The steps in a season, when no model is given. */
  readonly period?: number;
  /** What ranks the models of a formula with ranges. */
  readonly criterion?: Recipe["criterion"];
  /** The steps to forecast: 10 when left out, and 0 for no forecast. */
  readonly steps?: number;
  /** The coverage of the forecasts' intervals. */
  readonly level?: number;
  /** Paths of modules whose exported models become names in the formula. They are never sent to a queue. */
  readonly plugins?: readonly string[];
  /** Gives the text of a model file that the formula names. The text travels with the jobs. */
  readonly readFile?: FormulaOptions["readFile"];
  /** The number of threads; one for each core when left out. */
  readonly workers?: number;
  /** A `redis://` or `rediss://` address. The jobs then go to the workers of that queue, and not to threads. */
  readonly queue?: string;
  /** The most jobs under way at once, which bounds the memory: 32 for each thread, or 512 on a queue. */
  readonly window?: number;
  /** Aborting it ends the iteration with the error `aborted`. */
  readonly signal?: AbortSignal;
  /** Told when a queue has no worker, or loses its connection. */
  readonly onNote?: (message: string) => void;
}

const DEFAULT_STEPS = 10;
// A record, so that the compiler refuses it when `fit` has gained an option that it lacks.
const ESTIMATION = Object.keys({
  method: true,
  fixed: true,
  start: true,
  restarts: true,
  seed: true,
  optimizer: true,
  transform: true,
  mean: true,
  information: true,
  timeLimit: true,
} satisfies Record<keyof Estimation, true>) as (keyof Estimation)[];
const MODEL = ["model", "period", "criterion", "steps", "level", "plugins", "readFile"];
const RUNNING = ["workers", "queue", "window", "signal", "onNote"];

function misuse(message: string): KalmarError {
  return new KalmarError("bad-option", message);
}

/** Refuses anything but a list of paths. */
export function checkPlugins(plugins: unknown = []): void {
  if (Array.isArray(plugins) && plugins.every((path) => typeof path === "string")) return;
  throw misuse(`plugins must be a list of paths, since each thread loads them for itself; got ${quote(plugins)}.`);
}

/** Refuses options that would fail for every series, or be ignored. */
export function checkBatchOptions(options: BatchOptions): void {
  checkOptions("batch", options, [...MODEL, ...RUNNING, ...ESTIMATION]);
  const { model, steps, level, window, optimizer } = options;
  if (isModel(model)) {
    throw misuse(`A model cannot be sent to a thread. Give its formula, ${quote(model.formula)}, as model.`);
  }
  if (optimizer !== undefined && typeof optimizer !== "string") {
    throw misuse("An optimizer cannot be sent to a thread. Give the name of a built-in one.");
  }
  checkPlugins(options.plugins);
  if (steps !== undefined) checkWhole("steps", steps, 0, LIMITS.horizon);
  if (level !== undefined) checkBetween("level", level, 0, 1);
  if (window !== undefined) checkWhole("window", window, 1);
  if (level !== undefined && steps === 0) throw misuse("level has no effect with 0 steps.");
  if (model !== undefined && options.period !== undefined) {
    throw misuse("period guides the choice of a model; beside model, write the season in the formula.");
  }
  if (model === undefined && (options.fixed || options.start)) throw misuse("fixed and start need a model.");
  if (options.queue !== undefined && options.workers !== undefined) {
    throw misuse("workers counts the threads of a pool; with a queue, give it to each worker.");
  }
}

/** The recipe that checked options ask for. The formula is read here, so that a fault in it shows once, at once. */
export function recipeOf(options: BatchOptions, models: FormulaOptions["models"]): Recipe {
  const { model: formula, period, criterion, steps = DEFAULT_STEPS, level, readFile } = options;
  const files = new Map<string, string>();
  const keeping = (read: (path: string) => string) => (path: string) => {
    const text = read(path);
    files.set(path, text);
    return text;
  };
  const candidates =
    formula === undefined ? [] : parseModels(formula, { models, readFile: readFile && keeping(readFile) });
  if (criterion !== undefined && candidates.length < 2) {
    throw misuse('criterion needs a formula with a range of models, such as "arma(0:2, 0:2)".');
  }
  const given = ESTIMATION.filter((key) => options[key] !== undefined);
  const estimation = Object.fromEntries(given.map((key) => [key, options[key]]));
  return { formula, files: [...files], estimation, period, criterion, steps, level };
}
