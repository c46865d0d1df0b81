import { type ErrorCode, KalmarError, quote, unknownName } from "@kalmar/core";
import { monthNamed } from "../cell/month-names.ts";
import { namesError } from "../cell/names.ts";
import type { Body } from "../table.ts";
import { defaultTime, isTime, isWords, labelsRows, withDateParts } from "./find-time.ts";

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

/** The first of the `candidates` that holds numbers, even damaged ones. */
function defaultValue(body: Body, candidates: readonly number[], notes: string[]): number {
  const [first] = candidates;
  if (first === undefined)
    throw new KalmarError("bad-file", "No column is left for the values; name one with --value.");
  const column =
    candidates.find((each) => !isWords(body, each) && !["date", "clock"].includes(body.kind(each))) ?? first;
  const name = quote(body.columns[column]);
  if (column !== first) {
    notes.push(`Column ${quote(body.columns[first])} holds no numbers, so the values are from ${name}.`);
  }
  if ([0, 1, 2].every((i) => monthNamed(body.labels[column + i]?.toLowerCase() ?? "") === i + 1)) {
    notes.push(
      `The columns are months, and only ${name} is read; for all of them, put each month on a row of its own.`,
    );
  }
  return column;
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

  // Several values may share one column of errors.
  const parts = [...time, ...values.map(({ column }) => column), ...new Set(errors.map(({ column }) => column))];
  if (new Set(parts).size < parts.length) {
    throw new KalmarError("bad-option", "A column is given twice in --time, --value and --error; each plays one part.");
  }
  const taken = new Set([id, ...parts]);
  // A file that has been through pandas twice has two such columns.
  for (let column = 0; column < 3 && !taken.has(column) && labelsRows(body, column); column++) {
    taken.add(column);
    if (body.kind(column) === "missing") continue;
    notes.push(`Skipped column ${column + 1}, which labels the rows; --time ${column + 1} makes it the time.`);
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
    values = [own(defaultValue(body, candidates, notes))];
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
