import {
  checkLimit,
  checkOptions,
  type Fit,
  forecast,
  isModel,
  KalmarError,
  type Model,
  modelOf,
  quote,
  restoreFit,
  sum,
} from "@kalmar/core";
import { parseModel } from "./formula/formula.ts";
import { type OwnModels, ownDefinitions } from "./formula/plugins.ts";
import { fileOrigin, MODEL_FILE_LIMIT, modelOfDocument } from "./model-file.ts";
import { disagreements, FORMAT, readSavedFit, type SavedFit, type SavedPart, VERSION } from "./saved-fit-format.ts";
import { isRecord, parseJson, refusal } from "./validation.ts";

const SUBJECT = "The saved fit";

/** JSON has no infinities, and a criterion or a root's period may be one. */
function writeNumber(_: string, value: unknown): unknown {
  return typeof value === "number" && !Number.isFinite(value) ? { $number: String(value) } : value;
}

function readNumber(_: string, value: unknown): unknown {
  const text = isRecord(value) && Object.keys(value).length === 1 ? value.$number : undefined;
  return text === "Infinity" || text === "-Infinity" || text === "NaN" ? Number(text) : value;
}

/** Whether a detail holds a series, which is what a `Float64Array` in a result is. */
function holdsSeries(value: unknown): boolean {
  if (typeof value !== "object" || value === null || isModel(value)) return false;
  return ArrayBuffer.isView(value) || Object.values(value).some(holdsSeries);
}

/**
 * A fit as JSON text, whose size does not grow with the series. It has all that `forecast` and `update` need. A model
 * file is embedded; the series, and details that are series themselves, are left out.
 *
 * @example
 * forecast(load(save(found)), { steps: 12 })
 */
export function save(fit: Fit, ...unexpected: never[]): string {
  if (!isModel(fit?.model) || !isRecord(fit.state)) {
    throw new KalmarError("bad-option", `save takes the result of fit, load or update; got ${quote(fit)}.`);
  }
  if (typeof unexpected[0] === "string") {
    throw new KalmarError("bad-option", "save returns the JSON text and takes no path; write that text to your file.");
  }
  const parts = fit.model.parts.map(({ definition }) => ({
    formula: modelOf([definition]).formula,
    file: fileOrigin(definition)?.document,
  }));
  const saved: SavedFit = {
    format: FORMAT,
    version: VERSION,
    model: parts,
    parameters: fit.parameters,
    standardErrors: fit.standardErrors as SavedFit["standardErrors"],
    covariance: fit.covariance,
    estimated: fit.estimated,
    method: fit.method,
    transform: fit.transform,
    logLikelihood: fit.logLikelihood,
    observations: fit.observations,
    converged: fit.converged,
    engine: fit.engine,
    warnings: fit.warnings,
    details: Object.fromEntries(Object.entries(fit.details).filter(([, detail]) => !holdsSeries(detail))),
    context: fit.context,
    calendar: fit.calendar,
    state: fit.state,
  };
  const lines = Object.entries(saved)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `  "${key}": ${JSON.stringify(value, writeNumber)}`);
  return `{\n${lines.join(",\n")}\n}\n`;
}

function restorePart({ formula, file }: SavedPart, models?: OwnModels): Model {
  if (file !== undefined) return modelOfDocument(file, `${SUBJECT}'s model ${quote(formula)}`, formula);
  const own = ownDefinitions(models).find((definition) => modelOf([definition]).formula === formula);
  try {
    return own ? modelOf([own]) : parseModel(formula, { models });
  } catch (error) {
    if (!(error instanceof KalmarError) || error.code !== "bad-formula") throw error;
    const wayOut = "If it is your own, pass it in the option models, or with --plugin.";
    throw new KalmarError(
      "bad-model",
      `${SUBJECT} needs the model ${quote(formula)}, which is not built in. ${wayOut}`,
    );
  }
}

/** The options of `load`. */
export interface LoadOptions {
  /** The models of your own that the fit uses. A saved fit names them, and holds no code. */
  readonly models?: OwnModels;
}

/**
 * The fit in the text that `save` gave. Every field is checked; nothing in it is run, and no other file is read.
 *
 * @example
 * update(load(text, { models: [matern] }), { time: [101], values: [2.4] })
 */
export function load(text: string, options: LoadOptions = {}): Fit {
  checkOptions("load", options, ["models"]);
  if (typeof text !== "string" || !/^\s*\{/.test(text)) {
    throw new KalmarError("bad-file", `A saved fit is the JSON text that save or --save gives; got ${quote(text)}.`);
  }
  checkLimit("The length of a saved fit", text.length, MODEL_FILE_LIMIT);
  const saved = readSavedFit(parseJson(text, SUBJECT, readNumber), SUBJECT);
  const { format, version, model: parts, ...fields } = saved;
  const model = sum(...parts.map((part) => restorePart(part, options.models)));
  const faults = disagreements(saved, model);
  if (faults.length > 0) throw refusal(faults, "bad-file", SUBJECT);
  const fit = restoreFit({ ...fields, model });
  // Only a model with its own predictions knows what its memory should be, so that is tried out.
  if (model.parts[0].definition.predictor && forecast(fit, { steps: 1 }).sd?.some(Number.isNaN)) {
    throw refusal([`state.memory does not suit ${model.formula}.`], "bad-file", SUBJECT);
  }
  return fit;
}
