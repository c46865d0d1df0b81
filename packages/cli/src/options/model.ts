import { KalmarError, type Model, quote, type Transform, type Values } from "@kalmar/core";
import { type FormulaOptions, inputColumns, MODEL_FILE_LIMIT, modelFilePaths, parseModel } from "@kalmar/io";
import { readText } from "@kalmar/io/files";
import { loadPlugins } from "@kalmar/io/plugins";
import type { FitOptions, SelectOptions } from "@kalmar/library";
import {
  assignment,
  type FlagValues,
  group,
  isNumeric,
  list,
  misuse,
  number,
  picked,
  repeated,
  text,
  valued,
  word,
} from "../flag.ts";

type Choice<Key extends keyof FitOptions> = FitOptions[Key] & string;

function transform(given: string, flag: string): Transform {
  if (given === "log") return given;
  if (!isNumeric(given)) throw misuse(`${flag} takes log, or a Box-Cox power such as 0.5; got ${quote(given)}.`);
  return Number(given);
}

/** The flags that name a model. */
export const MODEL_FLAGS = group("Model", {
  model: valued("FORMULA", 'such as "car(1) + noise()", or a model file; without it one is chosen', text),
  period: valued("N", "the steps in a season, when the model is chosen", number),
  plugin: repeated("FILE", "a module whose exported models become names in the formula", (path) => [path]),
});

/** The flag that gives a chosen model its regressors. */
export const REGRESSOR_FLAGS = group("Model", {
  regressors: repeated("COLUMNS", "columns to regress on, when the model is chosen", list(text)),
});

/** The flags that steer an estimation. */
export const ESTIMATION_FLAGS = group("Estimation", {
  fix: repeated("NAME=VALUE,…", "hold parameters at these values", list(assignment)),
  start: repeated("NAME=VALUE,…", "start the search from these values", list(assignment)),
  transform: valued("log|POWER", "model the logarithm, or a Box-Cox power, of the values", transform),
  method: valued("NAME", "the estimator, such as em or burg; exact maximum likelihood by default", word()),
  mean: valued("KIND", "a stationary model's mean: estimated (the default), sample or zero", word<Choice<"mean">>()),
  information: valued(
    "KIND",
    "standard errors from: observed (the default), gauss-newton or none",
    word<Choice<"information">>(),
  ),
  optimizer: valued("NAME", "the search; quasi-Newton by default", word<Choice<"optimizer">>()),
  restarts: valued("N", "further random starts; 0 is one local search", number),
  seed: valued("N", "the seed of all that is random", number),
  timeLimit: valued("SECONDS", "then stop with the best so far", number),
});

/** The flag that says how several models are ranked. */
export const CRITERION_FLAG = valued(
  "NAME",
  "what ranks the models: aicc (the default), aic or bic",
  word<SelectOptions["criterion"] & string>(),
);

/** What was given for `ESTIMATION_FLAGS`. */
export type EstimationFlags = FlagValues<typeof ESTIMATION_FLAGS>;

/** The values of --fix or --start by name. */
export function valuesOf(pairs: readonly [string, number][], flag: string): Values {
  const twice = pairs.find(([name], i) => pairs.findIndex(([other]) => other === name) < i);
  if (twice) throw misuse(`${flag} gives ${quote(twice[0])} twice.`);
  return Object.fromEntries(pairs);
}

/** The library's options for a fit. */
export function fitOptions(flags: EstimationFlags): FitOptions {
  return {
    ...picked(flags, "transform", "method", "mean", "information", "optimizer", "restarts", "seed", "timeLimit"),
    ...(flags.fix && { fixed: valuesOf(flags.fix, "--fix") }),
    ...(flags.start && { start: valuesOf(flags.start, "--start") }),
  };
}

/** The text of a model file or a saved fit. */
export async function readDocument(path: string): Promise<string> {
  return readText(path, MODEL_FILE_LIMIT);
}

/** All that some formulas name outside themselves: the plug-ins' models, and the model files. */
export async function formulaOptions(
  formulas: readonly string[],
  plugins?: readonly string[],
): Promise<FormulaOptions> {
  const files = new Map<string, string>();
  for (const path of formulas.flatMap(modelFilePaths)) files.set(path, await readDocument(path));
  const readFile = (path: string): string => {
    const found = files.get(path);
    if (found === undefined)
      throw new KalmarError("bad-formula", `${quote(path)} must be a term of the formula's sum.`);
    return found;
  };
  return { models: await loadPlugins(plugins), readFile };
}

/** The one model of a formula. */
export async function readModel(formula: string, plugins?: readonly string[]): Promise<Model> {
  return parseModel(formula, await formulaOptions([formula], plugins));
}

/** The input columns to read for some models. A plug-in may read any, so it is given all that hold numbers. */
export function inputsFor(models: readonly Model[], plugins?: readonly string[]): string[] | undefined {
  return plugins ? undefined : inputColumns(models);
}
