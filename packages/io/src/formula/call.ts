import { KalmarError, type Model, unknownName } from "@kalmar/core";
import type { ModelCall } from "./models.ts";

/** One argument of a call in a formula. */
export interface Argument {
  readonly name?: string;
  readonly value: unknown;
}

/** A call as its documentation writes it, such as `arma(p, q)`. */
export function signature(name: string, { takes }: ModelCall): string {
  return `${name}(${takes.join(", ")})`;
}

/** The values to hand to a model function: its arguments in order, given by place or by name, then its options. */
export function bindArguments(name: string, call: ModelCall, given: readonly Argument[]): unknown[] {
  const fault = (message: string): KalmarError =>
    new KalmarError("bad-formula", `${signature(name, call)} ${message}.`);
  const open = call.takes.at(-1)?.startsWith("...");
  const places = (open ? call.takes.slice(0, -1) : call.takes).map((place) => place.replace("?", ""));
  const values = given.filter((argument) => argument.name === undefined).map((argument) => argument.value);
  if (!open && values.length > places.length) {
    const hint = call.options ? "; give options by name, as in name=value" : "";
    throw fault(`takes ${places.length} argument${places.length === 1 ? "" : "s"}, not ${values.length}${hint}`);
  }

  const options = new Map<string, unknown>();
  for (const { name: key, value } of given) {
    if (key === undefined) continue;
    const place = places.indexOf(key);
    if (place >= 0 ? values[place] !== undefined : options.has(key)) throw fault(`is given ${key} twice`);
    if (place >= 0) values[place] = value;
    else if (call.options) options.set(key, value);
    else throw unknownName("bad-formula", `${name} option`, key, places);
  }
  const lacking = places.filter((_, place) => values[place] === undefined && !call.takes[place].endsWith("?"));
  if (lacking.length > 0) throw fault(`needs ${lacking.join(" and ")}`);
  if (options.size === 0) return values;
  values.length = Math.max(values.length, places.length);
  return [...values, Object.fromEntries(options)];
}

/** Calls a model function. Whatever a plug-in throws becomes a `KalmarError`. */
export function makeModel(name: string, call: ModelCall, values: unknown[]): Model {
  try {
    return call.make(...(values as never[]));
  } catch (error) {
    if (error instanceof KalmarError) throw error;
    throw new KalmarError("bad-model", `${name}() failed: ${error instanceof Error ? error.message : String(error)}`);
  }
}
