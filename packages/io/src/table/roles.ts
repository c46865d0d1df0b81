import { type ErrorCode, KalmarError, quote, unknownName } from "@kalmar/core";
import { namesError, namesRowLabels, namesTime } from "./names.ts";
import { parseNumber } from "./number.ts";
import type { Body } from "./table.ts";

/** A column, by its name in any case, or by its position counted from 1. */
export type ColumnName = string | number;

/** Which columns make the series. What is left out follows the rules in `docs/files.md`. */
export interface ColumnOptions {
  /** `false`, or `"none"`, counts the rows 1, 2, … instead. */
  readonly time?: ColumnName | false;
  /** One column, or several as a list or as `"a,b"`. */
  readonly value?: ColumnName | readonly ColumnName[];
  /** Standard deviations, one column for each value column. `false`, or `"none"`, takes none. */
  readonly error?: ColumnName | readonly ColumnName[] | false;
  /** The columns that the model reads. By default, every other column that is all numbers. */
  readonly inputs?: readonly string[];
}

/** The keys of `ColumnOptions`. */
export const COLUMN_OPTIONS = ["time", "value", "error", "inputs"] as const;

/** A column with the name that it has in the series. */
export interface Picked {
  readonly column: number;
  readonly name: string;
}

/** The part that each column plays. */
export interface Roles {
  /** None when rows are counted; several when a date is spread over columns. */
  readonly time: readonly number[];
  readonly values: readonly Picked[];
  readonly errors: readonly Picked[];
  readonly inputs: readonly Picked[];
}

function matches(body: Body, wanted: string): number[] {
  const fold = (name: string): string => name.trim().normalize("NFKC").toLowerCase();
  const exact = body.columns.indexOf(wanted);
  return exact >= 0 ? [exact] : body.columns.flatMap((name, column) => (fold(name) === fold(wanted) ? [column] : []));
}

/** The column that a user names. A name keeps the user's spelling, which is the one that a model refers to. */
export function pickColumn(body: Body, wanted: ColumnName, code: ErrorCode = "bad-option"): Picked {
  if (typeof wanted !== "string" && typeof wanted !== "number") {
    throw new KalmarError("bad-option", `A column is given by its name or position; got ${quote(wanted)}.`);
  }
  const found = typeof wanted === "string" ? matches(body, wanted) : [];
  if (found.length === 1) return { column: found[0], name: String(wanted).trim() };
  if (found.length > 1) {
    const names = found.map((column) => quote(body.columns[column])).join(" or ");
    throw new KalmarError("ambiguous-input", `Column ${quote(wanted)} could be ${names}; write it in its exact case.`);
  }
  const column = Number(wanted) - 1;
  if (body.columns[column] === undefined) throw unknownName(code, "column", wanted, body.columns);
  return { column, name: body.columns[column] };
}

function pickColumns(body: Body, wanted: ColumnName | readonly ColumnName[]): Picked[] {
  const list = typeof wanted === "string" && matches(body, wanted).length === 0 ? wanted.split(",") : [wanted].flat();
  if (list.length === 0) throw new KalmarError("bad-option", "A list of columns must name at least one.");
  return list.map((name) => pickColumn(body, name));
}

function isNone(body: Body, wanted: unknown): boolean {
  return wanted === false || (wanted === "none" && matches(body, wanted).length === 0);
}

/** The first numbers of a column, for a look at their order. */
function leadingNumbers(body: Body, column: number, count = 1000): number[] {
  return Array.from({ length: Math.min(body.rows, count) }, (_, row) => {
    const cell = body.cell(row, column);
    return typeof cell === "number" ? cell : parseNumber(cell, cell.includes(",") ? "," : ".");
  }).filter((value) => !Number.isNaN(value));
}

function isSorted(body: Body, column: number): boolean {
  const values = leadingNumbers(body, column);
  const rises = values.some((value, i) => value > values[i - 1]);
  return rises !== values.some((value, i) => value < values[i - 1]);
}

function isTime(body: Body, column: number): boolean {
  return body.kind(column) === "date" || (body.kind(column) === "number" && namesTime(body.labels[column]));
}

/** Whether the first column only labels the rows, as R and pandas write it. It may be the time instead. */
function hasRowLabels(body: Body): boolean {
  if (!body.headed || body.columns.length < 2 || body.kind(0) === "date") return false;
  const timeFollows = body.columns.length > 2 && isTime(body, 1);
  const unnamed = namesRowLabels(body.labels[0]) && (timeFollows || !namesTime(body.labels[0]));
  if (!unnamed && !(body.labels[0] === "X" && timeFollows)) return false;
  if (body.kind(0) !== "number") return body.kind(0) === "missing" || body.columns.length > 2;
  const labels = leadingNumbers(body, 0, body.columns.length === 2 ? body.rows : undefined);
  if (labels.every((label, row) => label === labels[0] + row) && (labels[0] === 0 || labels[0] === 1)) return true;
  return labels.every(Number.isInteger) && (timeFollows || (body.columns.length > 2 && isSorted(body, 1)));
}

/** The time among the `free` columns: the first, unless it plainly is not and another plainly is. */
function defaultTime(body: Body, free: readonly number[], certain: boolean, notes: string[]): number | undefined {
  const [first] = free;
  if (first === undefined || body.kind(first) === "date") return first;
  const dated = free.find((column) => body.kind(column) === "date");
  if (isTime(body, first) && dated === undefined) return first;
  const ordered = body.kind(first) === "number" && isSorted(body, first);
  const named = free.find((column) => isTime(body, column) && (!ordered || free.length === 2));
  const other = dated ?? named;
  if (other !== undefined) {
    notes.push(`Took the times from column ${quote(body.columns[other])}; --time picks another.`);
    return other;
  }
  return certain || ordered || namesTime(body.labels[first]) ? first : undefined;
}

/** A time column with those that complete it: a time of day after a date, or a month and day after a year. */
function withDateParts(body: Body, time: number, free: readonly number[], notes: string[]): number[] {
  const named = (pattern: RegExp): number[] => free.filter((column) => pattern.test(body.labels[column])).slice(0, 1);
  let parts: number[] = [];
  if (body.kind(time) === "date") parts = free.filter((column) => column === time + 1 && body.kind(column) === "clock");
  else if (/^(year|yr|jahr)$/i.test(body.labels[time])) {
    const month = named(/^(month|mon?|monat)$/i);
    parts = month.length > 0 ? [...month, ...named(/^(day|tag)$/i)] : named(/^(quarter|qtr|quartal)$/i);
    if (parts.some((column) => body.kind(column) === "date") || parts.length === free.length - 1) parts = [];
  }
  const columns = [time, ...parts];
  if (parts.length > 0)
    notes.push(`Joined columns ${columns.map((c) => quote(body.columns[c])).join(", ")} into dates.`);
  return columns;
}

/** Settles which columns are the time, the values, the errors and the inputs. The column `id` plays no part. */
export function findRoles(body: Body, options: ColumnOptions, notes: string[], id?: number): Roles {
  if (options.inputs !== undefined && !Array.isArray(options.inputs)) {
    throw new KalmarError("bad-option", `inputs must be a list of column names; got ${quote(options.inputs)}.`);
  }
  const own = (column: number): Picked => ({ column, name: body.columns[column] });
  const given = (wanted: ColumnOptions["error"]): Picked[] =>
    wanted === undefined || wanted === false || isNone(body, wanted) ? [] : pickColumns(body, wanted);
  let values = options.value === undefined ? [] : pickColumns(body, options.value);
  let errors = given(options.error);
  let time = given(options.time).map(({ column }) => column);
  const inputs = options.inputs?.map((name) => pickColumn(body, name, "missing-input"));

  const taken = new Set([id, ...time, ...[...values, ...errors].map(({ column }) => column)]);
  if (new Set(values.map(({ column }) => column)).size < values.length || values.some((v) => time.includes(v.column))) {
    throw new KalmarError("bad-option", "A column is given twice in --time and --value; each plays one part.");
  }
  if (!taken.has(0) && hasRowLabels(body)) {
    taken.add(0);
    if (body.kind(0) !== "missing")
      notes.push("Skipped the first column, which labels the rows; --time 1 makes it the time.");
  }
  const isInput = (column: number): boolean => inputs?.some((input) => input.column === column) ?? false;
  const isVoid = (column: number): boolean => body.labels[column] === "" && body.kind(column) === "missing";
  const free = (): number[] => [...body.columns.keys()].filter((column) => !taken.has(column) && !isVoid(column));

  if (options.time === undefined) {
    const candidates = free().filter((column) => !isInput(column) || isTime(body, column));
    const before = candidates.filter(
      (column) => isTime(body, column) || values.every((value) => column < value.column),
    );
    const found =
      values.length > 0
        ? defaultTime(body, before, false, notes)
        : candidates.length > 1
          ? defaultTime(body, candidates, true, notes)
          : undefined;
    if (found !== undefined)
      time = withDateParts(body, found, [...candidates, ...values.map(({ column }) => column)], notes);
    else if (candidates.length > Number(values.length === 0))
      notes.push("No column looks like the time, so the rows are counted; --time names one.");
  } else if (time.length === 1 && body.kind(time[0]) === "date") time = withDateParts(body, time[0], free(), notes);
  for (const column of time) taken.add(column);

  const numeric = (column: number): boolean => body.kind(column) === "number" || body.kind(column) === "missing";
  if (values.length === 0) {
    const candidates = free().filter((column) => !isInput(column));
    // A word column is passed over, as a light curve's band is; a column of damaged numbers is not.
    const damaged = (column: number): boolean =>
      body.kind(column) === "text" && /^[-+]?\d/.test(String(body.cell(0, column)));
    const column = candidates.find((c) => numeric(c) || damaged(c)) ?? candidates[0];
    if (column === undefined)
      throw new KalmarError("bad-file", "No column is left for the values; name one with --value.");
    if (column !== candidates[0]) {
      notes.push(
        `Column ${quote(body.columns[candidates[0]])} holds no numbers, so the values are from ${quote(body.columns[column])}.`,
      );
    }
    values = [own(column)];
  }
  const [second, third] = [...body.columns.keys()].filter((column) => {
    return column === values[0].column || (!taken.has(column) && !isVoid(column) && numeric(column));
  });
  for (const { column } of values) taken.add(column);
  const isThird = values.length === 1 && second === values[0].column && third !== undefined && !isInput(third);
  if (options.error === undefined && isThird && (body.headed ? namesError(body.labels[third]) : time.length > 0)) {
    errors = [own(third)];
    taken.add(third);
    notes.push(
      `Took column ${quote(body.columns[third])} as the values' standard deviations; --error none leaves it out.`,
    );
  }
  if (errors.length > 0 && errors.length !== values.length) {
    throw new KalmarError(
      "bad-option",
      `--error names ${errors.length} columns, but there are ${values.length} of values.`,
    );
  }
  return { time, values, errors, inputs: inputs ?? free().filter(numeric).map(own) };
}
