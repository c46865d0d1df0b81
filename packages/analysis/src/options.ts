import { checkBetween, KalmarError, quote } from "@kalmar/core";

/** The coverage of limits and bands: 0.95 unless it is given. */
export function checkLevel(level: unknown): number {
  return checkBetween("level", level ?? 0.95, 0, 1);
}

/** `value` if it is a number from `low` to `high`, both included. */
export function checkWithin(what: string, value: unknown, low: number, high: number): number {
  if (typeof value === "number" && value >= low && value <= high) return value;
  throw new KalmarError("bad-option", `${what} must be a number from ${low} to ${high}; got ${quote(value)}.`);
}

/** `value` if it is a list of finite numbers, with at least one. */
export function checkNumbers(what: string, value: unknown): Float64Array {
  const list = Array.isArray(value) || ArrayBuffer.isView(value) ? Array.from(value as ArrayLike<unknown>) : [];
  if (list.length > 0 && list.every(Number.isFinite)) return Float64Array.from(list as number[]);
  throw new KalmarError("bad-option", `${what} must be a list of one or more finite numbers.`);
}

/** Refuses a switch that is neither true nor false. */
export function checkSwitch(what: string, value: unknown): void {
  if (value === undefined || typeof value === "boolean") return;
  throw new KalmarError("bad-option", `${what} must be true or false; got ${quote(value)}.`);
}

/** Those of the options `keys` that were given. */
export function givenAmong<Options extends object>(
  options: Options,
  keys: readonly (keyof Options & string)[],
): string[] {
  return keys.filter((key) => options[key] !== undefined);
}

/** Refuses any of the options `keys` that was given, since it would be ignored. `reason` follows its name. */
export function refuseOptions<Options extends object>(
  options: Options,
  keys: readonly (keyof Options & string)[],
  reason: string,
): void {
  const [given] = givenAmong(options, keys);
  if (given) throw new KalmarError("bad-option", `${given} ${reason}.`);
}
