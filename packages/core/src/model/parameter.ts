import { filled } from "@kalmar/numerics";
import { checkOptions, quote } from "../checks.ts";
import { KalmarError } from "../error.ts";

/** The range of one parameter, and where a search for it begins. */
export interface Parameter {
  readonly min: number;
  readonly max: number;
  /** Found from the data's scales when left out. */
  readonly start?: number;
}

/** A parameter's start value, alone or as `{ start }`. */
export type ParameterStart = number | { readonly start?: number };

/** Parameter values by name. */
export type Values<Name extends string = string> = Readonly<Record<Name, number>>;

/**
 * A parameter from `min` to `max`, either of which may be infinite.
 *
 * @example
 * between(-1, 1, { start: 0.5 })
 */
export function between(min: number, max: number, options: ParameterStart = {}): Parameter {
  if (typeof min !== "number" || typeof max !== "number" || !(min < max)) {
    throw new KalmarError("bad-model", `A parameter's range needs min < max; got ${quote(min)} and ${quote(max)}.`);
  }
  if (typeof options !== "number") checkOptions("parameter", options, ["start"]);
  const start = typeof options === "number" ? options : options.start;
  if (start !== undefined && !(Number.isFinite(start) && start >= min && start <= max)) {
    throw new KalmarError("bad-model", `The start value ${quote(start)} is not between ${min} and ${max}.`);
  }
  return { min, max, start };
}

/**
 * A parameter that may be any number.
 *
 * @example
 * defineModel({ name, parameters: { slope: real() }, stateSpace })
 */
export function real(options: ParameterStart = {}): Parameter {
  return between(-Infinity, Infinity, options);
}

/**
 * A parameter above zero, such as a rate or a variance. It may be fixed at zero.
 *
 * @example
 * defineModel({ name, parameters: { rate: positive(), variance: positive() }, stateSpace })
 */
export function positive(options: ParameterStart = {}): Parameter {
  return between(0, Infinity, options);
}

/** The names stem1, stem2, … of a run of coefficients. */
export function numbered<Stem extends string>(stem: Stem, count: number): `${Stem}${number}`[] {
  return Array.from({ length: count }, (_, i) => `${stem}${i + 1}` as const);
}

/** The values of some names, in their order. */
export function pick(values: Values, names: readonly string[]): number[] {
  const picked = filled(names.length);
  for (let i = 0; i < names.length; i++) picked[i] = values[names[i]];
  return picked;
}

/** A record with one entry for each name. */
export function byName<Name extends string, Value>(
  names: readonly Name[],
  value: (index: number) => Value,
): Record<Name, Value> {
  return Object.fromEntries(names.map((name, i) => [name, value(i)])) as Record<Name, Value>;
}
