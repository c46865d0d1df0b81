// Which column is the time when none is named. The rule is "the first"; these are its exceptions.
import { quote } from "@kalmar/core";
import { parseDate } from "../cell/date.ts";
import { namesCounter, namesError, namesRowLabels, namesTime, namesValue } from "../cell/names.ts";
import { parseNumber } from "../cell/number.ts";
import type { Body } from "../table.ts";

const YEAR = /^(year|yr|yyyy|jahr)$/i;
const QUARTER = /^(quarter|qtr|quartal)$/i;
/** Each of these counts only with all those before it. */
const FINER_THAN_YEARS = [
  /^(month|mon?|mm|monat)$/i,
  /^(day|dy|dd|tag)$/i,
  /^(hour|hr|hh|stunde)$/i,
  /^minute$/i,
  /^second$/i,
];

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

/** Whether a column holds dates, or numbers under a name such as "time". */
export function isTime(body: Body, column: number): boolean {
  return body.kind(column) === "date" || (body.kind(column) === "number" && namesTime(body.labels[column]));
}

/** Whether a column holds words, as a light curve's band does, and not numbers that are damaged. */
export function isWords(body: Body, column: number): boolean {
  return body.kind(column) === "text" && !/^[-+]?\d/.test(String(body.cell(0, column)));
}

/** Whether the column, the first that is left, only labels the rows, as R and pandas write it. It may be the time. */
export function labelsRows(body: Body, column: number): boolean {
  const left = body.columns.length - column;
  if (!body.headed || left < 2 || body.kind(column) === "date") return false;
  const label = body.labels[column];
  const timeFollows = left > 2 && isTime(body, column + 1);
  const unnamed = namesRowLabels(label) && (timeFollows || !namesTime(label));
  if (!unnamed && !(namesCounter(label) && timeFollows)) return false;
  if (body.kind(column) !== "number") return body.kind(column) === "missing" || left > 2;
  const labels = leadingNumbers(body, column, left === 2 ? body.rows : undefined);
  if (labels.every((each, row) => each === labels[0] + row) && (labels[0] === 0 || labels[0] === 1)) return true;
  return labels.every(Number.isInteger) && (timeFollows || (left > 2 && isSorted(body, column + 1)));
}

/** The time among the `free` columns: the first, unless it plainly is not. With `certain`, a value must follow it. */
export function defaultTime(
  body: Body,
  free: readonly number[],
  certain: boolean,
  notes: string[],
): number | undefined {
  const [first, ...others] = free;
  if (first === undefined || body.kind(first) === "date") return first;
  const dated = free.find((column) => body.kind(column) === "date");
  if (isTime(body, first) && dated === undefined) return first;
  const ordered = body.kind(first) === "number" && !namesValue(body.labels[first]) && isSorted(body, first);
  const named = free.find((column) => isTime(body, column) && (!ordered || free.length === 2));
  const other = dated ?? named;
  if (other !== undefined) {
    notes.push(`Took the times from column ${quote(body.columns[other])}; --time picks another.`);
    return other;
  }
  if (ordered || namesTime(body.labels[first]) || body.kind(first) === "clock") return first;
  const noValueFollows = others.every((column) => isWords(body, column) || namesError(body.labels[column]));
  return certain && !(noValueFollows && body.kind(first) === "number") ? first : undefined;
}

/** The columns, from the year down, into which a date is split; nothing unless `time` is one of them. */
function splitDate(body: Body, time: number, free: readonly number[], spare: number): number[] | undefined {
  const named = (pattern: RegExp): number | undefined =>
    free.find((column) => pattern.test(body.labels[column]) && !["date", "clock"].includes(body.kind(column)));
  const [year, quarter] = [named(YEAR), named(QUARTER)];
  if (year === undefined) return undefined;
  const parts = [year];
  for (const column of FINER_THAN_YEARS.map(named)) {
    if (column === undefined) break;
    parts.push(column);
  }
  if (parts.length === 1 && quarter !== undefined) parts.push(quarter);
  return parts.includes(time) && parts.length + spare <= free.length ? parts : undefined;
}

/**
 * A time column with those that complete it: a time of day after a date, or a month and day beside a year. Such parts
 * leave `spare` of the `free` columns for the values.
 */
export function withDateParts(body: Body, time: number, free: readonly number[], notes: string[], spare = 1): number[] {
  const completes =
    body.kind(time) === "date"
      ? (next: number): boolean => body.kind(next) === "clock"
      : (next: number): boolean =>
          body.labels[next] === "" && parseDate(`${body.cell(0, time)} ${body.cell(0, next)}`) !== undefined;
  const pair = free.includes(time + 1) && completes(time + 1);
  const columns = pair ? [time, time + 1] : (splitDate(body, time, free, spare) ?? [time]);
  if (columns.length > 1) {
    notes.push(`Joined columns ${columns.map((column) => quote(body.columns[column])).join(", ")} into dates.`);
  }
  return columns;
}
