import { own, quote, unknownName } from "../checks.ts";
import { KalmarError } from "../error.ts";
import type { Context } from "./definition.ts";
import { claimName, type Model, type Part } from "./model.ts";
import { byName, type Values } from "./parameter.ts";

/** A part's values, under the names of its own definition. */
export function localValues({ localNames, names }: Part, values: Values): Values {
  for (let i = 0; i < names.length; i++)
    if (names[i] !== localNames[i]) return byName(localNames, (k) => values[names[k]]);
  return values;
}

/** The name in the whole model of a part's parameter. */
export function globalName({ localNames, names }: Part, local: string): string {
  return names[localNames.indexOf(local)];
}

/** The name that each channel's mean has if the model is stationary. */
export function meanNames(model: Model, channels: number): string[] {
  const taken = new Set<string>(model.parameterNames);
  const names: string[] = [];
  for (let c = 0; c < channels; c++) names.push(claimName(taken, "mean"));
  return names;
}

/** Refuses values that are not numbers, not of this model, or outside their ranges. Some may be left out. */
export function checkSomeValues(
  model: Model,
  values: Partial<Values>,
  context: Context,
  means: readonly string[],
): void {
  if (typeof values !== "object" || values === null || Array.isArray(values)) {
    throw new KalmarError("bad-parameter", `Parameter values go by name, as in { mean: 0 }; got ${quote(values)}.`);
  }
  const known = [...model.parameterNames, ...means];
  for (const [name, value] of Object.entries(values)) {
    if (!known.includes(name)) throw unknownName("bad-parameter", `parameter of ${model.formula}`, name, known);
    if (!Number.isFinite(value))
      throw new KalmarError("bad-parameter", `${name} must be a finite number; got ${quote(value)}.`);
  }
  for (const part of model.parts) {
    part.names.forEach((name, i) => {
      const { min, max } = part.definition.parameters[part.localNames[i]];
      const value = own(values, name);
      if (value === undefined || (value >= min && value <= max)) return;
      const range =
        max === Infinity ? `at least ${min}` : min === -Infinity ? `at most ${max}` : `from ${min} to ${max}`;
      throw new KalmarError("bad-parameter", `${name} must be ${range}; got ${value}.`);
    });
    for (const block of part.definition.blocks ?? []) {
      if (block.searchOnly) continue;
      const names = block.names.map((local) => globalName(part, local));
      const given = names.flatMap((name) => own(values, name) ?? []);
      if (given.length < names.length || block.unconstrain(given, context)) continue;
      const shown = names.slice(0, 8).map((name, i) => `${name}=${given[i]}`);
      throw new KalmarError(
        /stationar|stable/.test(block.requirement) ? "not-stationary" : "bad-parameter",
        `The values ${shown.join(", ")}${names.length > 8 ? ", …" : ""} must be ${block.requirement}.`,
      );
    }
  }
}

/** Refuses values that leave out any of `names`. */
export function checkPresent(model: Model, values: Values, names: readonly string[]): void {
  const absent = names.filter((name) => !Object.hasOwn(values, name));
  if (absent.length > 0)
    throw new KalmarError("bad-parameter", `${model.formula} needs a value for ${absent.join(", ")}.`);
}
