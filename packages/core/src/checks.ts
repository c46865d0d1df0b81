import { type ErrorCode, KalmarError } from "./error.ts";
import { checkLimit } from "./limits.ts";

function editDistance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) row.push(Math.min(row[j] + 1, above[j + 1] + 1, above[j] + +(a[i] !== b[j])));
    above = row;
  }
  return above[b.length];
}

/** A value as it should appear in a message: text is quoted, escaped and cut short. */
export function quote(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  return Array.isArray(value) ? "a list" : "an object";
}

/** Says that a name is not among `known`, and which is nearest. */
export function didYouMean(kind: string, name: unknown, known: readonly string[]): string {
  if (known.length === 0) return `Unknown ${kind} ${quote(name)}; there are none to choose from.`;
  const typed = String(name).slice(0, 100).toLowerCase();
  const distances = known.map((candidate) => editDistance(typed, candidate.slice(0, 100).toLowerCase()));
  const nearest = known[distances.indexOf(distances.reduce((a, b) => Math.min(a, b)))];
  return `Unknown ${kind} ${quote(name)}. Did you mean ${quote(nearest)}?`;
}

/** The error for a name that is not among `known`, with the nearest one and, if they are few, all. */
export function unknownName(code: ErrorCode, kind: string, name: unknown, known: readonly string[]): KalmarError {
  const list = known.length > 1 && known.length <= 16 ? ` Choose from: ${known.join(", ")}.` : "";
  return new KalmarError(code, didYouMean(kind, name, known) + list);
}

/** Refuses an options object that has a key outside `known`. `owner` names the call in the message. */
export function checkOptions(owner: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw new KalmarError("bad-option", `The options of ${owner} must be an object; got ${quote(options)}.`);
  }
  for (const key of Object.keys(options)) {
    if (!known.includes(key)) throw unknownName("bad-option", `${owner} option`, key, known);
  }
}

/** `value` if it is one of `choices`. */
export function checkChoice<Choice extends string>(kind: string, value: unknown, choices: readonly Choice[]): Choice {
  const found = choices.find((choice) => choice === value);
  if (found === undefined) throw unknownName("bad-option", kind, value, choices);
  return found;
}

/** `value` if it is a whole number from `least` up to the limit `most`. */
export function checkWhole(what: string, value: unknown, least = 0, most = Number.MAX_SAFE_INTEGER): number {
  if (typeof value !== "number" || !Number.isInteger(value) || value < least) {
    throw new KalmarError("bad-option", `${what} must be a whole number of at least ${least}; got ${quote(value)}.`);
  }
  checkLimit(what, value, most);
  return value;
}

/** `value` if it is a number strictly between `low` and `high`. */
export function checkBetween(what: string, value: unknown, low: number, high = Infinity): number {
  if (typeof value === "number" && value > low && value < high) return value;
  const range = high === Infinity ? `above ${low}` : `between ${low} and ${high}`;
  throw new KalmarError("bad-option", `${what} must be a finite number ${range}; got ${quote(value)}.`);
}

/** The entry of a record keyed by users' names, never one inherited from `Object.prototype`. */
export function own<Value>(record: Readonly<Record<string, Value>> | undefined, key: string): Value | undefined {
  return record && Object.hasOwn(record, key) ? record[key] : undefined;
}
