import { didYouMean, type ErrorCode, KalmarError, quote } from "@kalmar/core";
import { sequenceS } from "fp-ts/lib/Apply.js";
import * as List from "fp-ts/lib/Array.js";
import * as Either from "fp-ts/lib/Either.js";

/** A value, or every fault that was found in it, each as a sentence. */
export type Checked<Value> = Either.Either<string[], Value>;

/** Reads one value of a JSON document. `where` is its path, for the faults. */
export type Reader<Value> = (value: unknown, where: string) => Checked<Value>;

const FAULTS_SHOWN = 20;
const gathering = /* @__PURE__ */ Either.getApplicativeValidation(/* @__PURE__ */ List.getSemigroup<string>());

/** The fault of a value that is not what was `expected`. */
export function mismatch(where: string, expected: string, value: unknown): Checked<never> {
  return Either.left([
    value === undefined ? `${where} is missing.` : `${where} must be ${expected}, not ${quote(value)}.`,
  ]);
}

/** Accepts the values that pass a test. */
export function only<Value>(expected: string, test: (value: unknown) => boolean): Reader<Value> {
  return (value, where) => (test(value) ? Either.right(value as Value) : mismatch(where, expected, value));
}

/** Any string. */
export const text: Reader<string> = /* @__PURE__ */ only("text", (value) => typeof value === "string");
/** `true` or `false`. */
export const flag: Reader<boolean> = /* @__PURE__ */ only("true or false", (value) => typeof value === "boolean");
/** A finite number. */
export const finite: Reader<number> = /* @__PURE__ */ only("a finite number", Number.isFinite);
/** A whole number from 0. */
export const count: Reader<number> = /* @__PURE__ */ only(
  "a whole number of at least 0",
  (value) => Number.isSafeInteger(value) && (value as number) >= 0,
);

/** Accepts one of a few words. */
export function oneOf<const Word extends string>(...words: Word[]): Reader<Word> {
  return only(words.map(quote).join(" or "), (value) => words.includes(value as Word));
}

/** Accepts a missing value too. */
export function optional<Value>(read: Reader<Value>): Reader<Value | undefined> {
  return (value, where) => (value === undefined ? Either.right(undefined) : read(value, where));
}

/** All the values, or all their faults. fp-ts's own traversal copies the list at each item, which is quadratic. */
function gather<Value>(items: Checked<Value>[]): Checked<Value[]> {
  const faults = List.lefts(items).flat();
  return faults.length > 0 ? Either.left(faults) : Either.right(List.rights(items));
}

/** Accepts a list, every item of which `read` accepts. */
export function listOf<Value>(read: Reader<Value>): Reader<Value[]> {
  return (value, where) =>
    Array.isArray(value)
      ? gather(Array.from(value, (item, i) => read(item, `${where}[${i}]`)))
      : mismatch(where, "a list", value);
}

/** Whether a value is a JSON object. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function inside(where: string, key: string): string {
  const name = /^\w{1,60}$/.test(key) ? key : quote(key);
  return where ? `${where}.${name}` : name;
}

/** Accepts an object with any keys, every value of which `read` accepts. */
export function recordOf<Value>(read: Reader<Value>): Reader<Record<string, Value>> {
  return (value, where) => {
    if (!isRecord(value)) return mismatch(where, "an object", value);
    const entry = ([key, item]: [string, unknown]): Checked<[string, Value]> =>
      Either.map((found: Value): [string, Value] => [key, found])(read(item, inside(where, key)));
    return Either.map(Object.fromEntries<Value>)(gather(Object.entries(value).map(entry)));
  };
}

/** A checked value with further faults, if there are any. */
export function alongWith<Value>(checked: Checked<Value>, faults: string[]): Checked<Value> {
  return faults.length === 0 ? checked : Either.left([...(Either.isLeft(checked) ? checked.left : []), ...faults]);
}

/** Accepts an object with these fields and no others. */
export function fields<Shape>(readers: { [Key in keyof Shape]: Reader<Shape[Key]> }): Reader<Shape> {
  return (value, where) => {
    if (!isRecord(value)) return mismatch(where || "The document", "an object", value);
    const known = Object.keys(readers);
    const read = Object.entries<Reader<unknown>>(readers).map(([key, reader]) => [
      key,
      reader(value[key], inside(where, key)),
    ]);
    const strays = Object.keys(value)
      .filter((key) => !known.includes(key))
      .slice(0, FAULTS_SHOWN)
      .map((key) => didYouMean(where ? `key of ${where}` : "key", key, known));
    return alongWith(sequenceS(gathering)(Object.fromEntries(read)) as Checked<Shape>, strays);
  };
}

/** The result of a check that throws `KalmarError`s, with the error as a fault. */
export function attempt<Value>(where: string, check: () => Value): Checked<Value> {
  return Either.tryCatch(check, (error) => {
    if (!(error instanceof KalmarError)) throw error;
    return [`${where}: ${error.message}`];
  });
}

/** One error that lists the faults of `subject`. */
export function refusal(faults: readonly string[], code: ErrorCode, subject: string): KalmarError {
  if (faults.length === 1) return new KalmarError(code, `${subject}: ${faults[0]}`);
  const listed = faults.slice(0, FAULTS_SHOWN).map((fault, i) => `(${i + 1}) ${fault}`);
  return new KalmarError(code, `${subject} has ${faults.length} faults: ${listed.join(" ")}`);
}

/** The checked value. Its faults, if it has any, are thrown. */
export function orRefuse<Value>(checked: Checked<Value>, code: ErrorCode, subject: string): Value {
  if (Either.isLeft(checked)) throw refusal(checked.left, code, subject);
  return checked.right;
}

/** Parses a JSON document, with or without a byte-order mark. */
export function parseJson(source: string, subject: string, revive?: (key: string, value: unknown) => unknown): unknown {
  try {
    return JSON.parse(source.replace(/^\uFEFF/, ""), revive);
  } catch (error) {
    throw new KalmarError(
      "bad-file",
      `${subject} is not valid JSON: ${(error as Error).message.replace(/\s+/g, " ")}.`,
    );
  }
}
