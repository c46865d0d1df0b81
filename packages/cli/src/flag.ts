import { KalmarError, quote } from "@kalmar/core";

/** Turns a flag's text into its value. `flag` is its name, for the message of a refusal. */
export type Parse<Value> = (text: string, flag: string) => Value;

/** A flag. Its name is its key in a `Flags` record: `timeLimit` is `--time-limit`. */
export interface Flag<Value> {
  readonly help: string;
  /** What --help calls its value. A switch has none. No output may overwrite what a FILE or a FORMULA names. */
  readonly placeholder?: string;
  readonly parse?: Parse<Value>;
  /** Joins the values of a flag that is given again. Without it, a second one is an error. */
  merge?(earlier: Value, later: Value): Value;
  /** The heading under which --help lists it. */
  readonly heading?: string;
  /** Set when its value is a file to write. It `replaces` no other flag's file but that one's. */
  readonly writes?: { readonly replaces?: string };
}

/** Flags by name. Groups of them are joined by spreading. */
export type Flags = Readonly<Record<string, Flag<unknown>>>;

/** What the user gave for some flags. */
export type FlagValues<Declared extends Flags> = {
  readonly [Key in keyof Declared]?: Declared[Key] extends Flag<infer Value> ? Value : never;
};

/** The flag of a key: `--time-limit` for `timeLimit`. */
export function flagName(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** The error for flags that are wrong, or wrong together. */
export function misuse(message: string): KalmarError {
  return new KalmarError("bad-option", message);
}

/** Refuses any of the flags `keys` that was given, since it would be ignored. `reason` follows its name. */
export function refuseFlags(given: object, keys: readonly string[], reason: string): void {
  const found = Object.entries(given).find(([key, value]) => value !== undefined && keys.includes(key));
  if (found) throw misuse(`${flagName(found[0])} ${reason}.`);
}

/** The flags of a group that were given, and nothing for the rest: an options object for a library call. */
export function picked<Given extends object, Key extends keyof Given>(given: Given, ...keys: Key[]): Pick<Given, Key> {
  return Object.fromEntries(keys.flatMap((key) => (given[key] === undefined ? [] : [[key, given[key]]]))) as never;
}

/** Flags that --help lists together. */
export function group<Declared extends Flags>(heading: string, flags: Declared): Declared {
  return Object.fromEntries(Object.entries(flags).map(([key, flag]) => [key, { ...flag, heading }])) as never;
}

/** A flag with no value. */
export function toggle(help: string): Flag<boolean> {
  return { help };
}

/** A flag with a value. */
export function valued<Value>(placeholder: string, help: string, parse: Parse<Value>): Flag<Value> {
  return { placeholder, help, parse };
}

/** A flag with a list of values, which grows when it is given again. */
export function repeated<Item>(placeholder: string, help: string, parse: Parse<Item[]>): Flag<Item[]> {
  return { placeholder, help, parse, merge: (earlier, later) => [...earlier, ...later] };
}

/** A flag that names a file to write, which is checked before the work starts. It may be the file of flag `replaces`. */
export function outputFile(help: string, replaces?: string): Flag<string> {
  return { placeholder: "FILE", help, parse: text, writes: { replaces } };
}

/** The text as it is. */
export const text: Parse<string> = (given) => given;

/** Whether text is a decimal number. `Number` would also take "", "0x10" and "Infinity". */
export function isNumeric(given: string): boolean {
  return /^\s*[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?\s*$/i.test(given) && Number.isFinite(Number(given));
}

/** A finite number. Its range is for the library to check. */
export const number: Parse<number> = (given, flag) => {
  if (!isNumeric(given)) throw misuse(`${flag} takes a number; got ${quote(given)}.`);
  return Number(given);
};

/** One of the library's words, which the library checks. */
export function word<Word extends string>(): Parse<Word> {
  return (given) => given as Word;
}

/** Values with commas between them. */
export function list<Item>(parse: Parse<Item>): Parse<Item[]> {
  return (given, flag) => given.split(",").map((item) => parse(item.trim(), flag));
}

/** A name with its number, as in ar1=0.5. */
export const assignment: Parse<[string, number]> = (given, flag) => {
  const at = given.lastIndexOf("=");
  if (at < 1) throw misuse(`${flag} takes NAME=NUMBER pairs, as in ar1=0.5,sigma2=2; got ${quote(given)}.`);
  const name = given.slice(0, at).trim();
  return [name, number(given.slice(at + 1), `${flag} ${name}`)];
};
