import { isModel, KalmarError, type Model, type ModelDefinition, modelOf, quote } from "@kalmar/core";
import type { ModelCall } from "./models.ts";

/**
 * The caller's own models: a list of models, or a record of models and of functions that make them, such as the
 * exports of a module. Entries that are neither are passed over.
 */
export type OwnModels = readonly Model[] | Readonly<Record<string, unknown>>;

function written(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(written).join(",")}]`;
  return typeof value === "string" ? JSON.stringify(value) : String(value);
}

function callText(name: string, values: readonly unknown[]): string {
  const parts = values.flatMap((value) =>
    typeof value === "object" && value !== null && !Array.isArray(value) && !isModel(value)
      ? Object.entries(value).map(([key, option]) => `${key}=${written(option)}`)
      : [written(value)],
  );
  return `${name}(${parts.join(", ")})`;
}

function functionCall(name: string, make: (...values: unknown[]) => unknown): ModelCall {
  const call = (...values: unknown[]): Model => {
    const model = make(...values);
    if (!isModel(model)) throw new KalmarError("bad-model", `${name}() returned ${quote(model)}, not a model.`);
    const [{ definition }] = model.parts;
    // Without a formula of its own it would be written `name()`, and lose its arguments.
    if (model.parts.length > 1 || definition.formula !== undefined) return model;
    return modelOf([{ ...definition, formula: callText(name, values) }]);
  };
  return { make: call, takes: ["...arguments"], options: true };
}

/** The terms of the caller's models. */
export function ownDefinitions(models: OwnModels = []): ModelDefinition[] {
  if (typeof models !== "object" || models === null || isModel(models)) {
    throw new KalmarError("bad-option", `models must be a list or a record of models; got ${quote(models)}.`);
  }
  return Object.values(models).flatMap((value) => (isModel(value) ? value.parts.map((part) => part.definition) : []));
}

/** The names that the caller's models add to a formula: each one's key, and the name that it was defined with. */
export function ownCalls(models: OwnModels = []): Map<string, ModelCall> {
  const calls = new Map<string, ModelCall>();
  for (const definition of ownDefinitions(models)) {
    if ((definition.formula ?? `${definition.name}()`) !== `${definition.name}()`) continue;
    calls.set(definition.name, { make: () => modelOf([definition]), takes: [] });
  }
  for (const [key, value] of Object.entries(models)) {
    if (isModel(value) && !Array.isArray(models)) calls.set(key, { make: () => value, takes: [] });
    if (typeof value !== "function") continue;
    const name = Array.isArray(models) || key === "default" ? value.name : key;
    calls.set(name, functionCall(name, value as () => unknown));
  }
  return calls;
}
