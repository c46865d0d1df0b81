import { KalmarError, quote } from "@kalmar/core";
import { inOrder, midnightOf, parseDate, type WrittenDate } from "./date.ts";
import { namesDate } from "./names.ts";
import { isMissing } from "./number.ts";
import { readNumbers, UNREADABLE } from "./number-column.ts";
import type { DateOrder } from "./options.ts";
import type { Body } from "./table.ts";
import { zoneOffsets } from "./time-zone.ts";

const DAY = 86_400_000;
/** A column of two-digit years ends in this year at the latest. */
const LATEST_SHORT_YEAR = 2045;

/** A table's times: `NaN` where missing, `UNREADABLE` where bad. */
export interface TimeColumn {
  /** Numbers as given, or milliseconds since 1970 UTC. */
  readonly values: Float64Array;
  readonly dated: boolean;
  readonly offsetMinutes?: Int16Array;
}

/** The text of a row's date, which may be spread over several columns. */
export function dateText(body: Body, columns: readonly number[], row: number): string {
  const first = String(body.cell(row, columns[0]));
  if (columns.length === 1 || isMissing(first)) return first;
  const rest = columns.slice(1).map((column) => String(body.cell(row, column)));
  if (body.kind(columns[1]) === "clock") return `${first} ${rest[0]}`.trim();
  if (/^q/i.test(body.columns[columns[1]])) return `${first}-Q${rest[0].replace(/^q/i, "")}`;
  return [first, ...rest].join("-");
}

/** Whether days, read in one order, are evenly spaced in days or in months. */
function isRegular(dates: readonly WrittenDate[], order: DateOrder): boolean {
  const parts = dates.map((date) => inOrder(date, order));
  const even = (points: number[]): boolean =>
    points.sort((a, b) => a - b).every((point, i) => i < 2 || point - points[i - 1] === points[1] - points[0]);
  if (even(parts.map((part) => midnightOf(...part)))) return true;
  return parts.every((part) => part[2] === parts[0][2]) && even(parts.map(([year, month]) => 12 * year + month));
}

/** The order of day and month: by a number above 12, by dots, or by the one reading that gives even steps. */
function findOrder(
  body: Body,
  dateAt: (row: number) => WrittenDate | undefined,
  where: (row: number) => string,
  notes: string[],
): DateOrder {
  const votes = { dmy: 0, mdy: 0, ymd: 0 };
  const days = new Map<number, WrittenDate>();
  let doubtfulRow: number | undefined;
  let dots = true;
  for (let row = 0; row < body.rows && votes.dmy + votes.mdy + votes.ymd < 200; row++) {
    const date = dateAt(row);
    if (date?.unordered === undefined) continue;
    dots &&= date.unordered === ".";
    if (date.day > 31 && date.shortYear) votes.ymd++;
    else if (date.day > 12 && date.day <= 31 && date.month <= 12) votes.dmy++;
    else if (date.month > 12 && date.month <= 31 && date.day <= 12) votes.mdy++;
    else if (date.day !== date.month) doubtfulRow ??= row;
    days.set((date.year * 100 + date.month) * 100 + date.day, date);
  }
  const best = (["dmy", "mdy", "ymd"] as const).reduce((a, b) => (votes[b] > votes[a] ? b : a));
  const dates = [...days.values()];
  // 20-03-01, 20-03-02, … would otherwise pass for 20 March of successive years.
  const yearFirst =
    best === "dmy" && dates.length > 2 && dates.every((date) => date.shortYear) && isRegular(dates, "ymd");
  if (!yearFirst && (votes[best] > 0 || doubtfulRow === undefined)) return best;
  if (!yearFirst && dots) return "dmy";
  const orders: DateOrder[] = yearFirst ? ["dmy", "ymd"] : ["dmy", "mdy"];
  const regular = orders.filter((order) => isRegular(dates, order));
  const example = where(doubtfulRow ?? 0);
  if (regular.length === 1) {
    notes.push(`Read ${example} as ${regular[0]}, the only order that spaces the dates evenly; --date-order sets it.`);
    return regular[0];
  }
  throw new KalmarError(
    "ambiguous-input",
    `In ${example}, the day cannot be told from the ${yearFirst ? "year" : "month"}. ` +
      `Give --date-order ${orders[0]} or --date-order ${orders[1]}.`,
  );
}

/** The first of the hundred years in which two-digit years lie closest together. */
function findCentury(
  body: Body,
  dateAt: (row: number) => WrittenDate | undefined,
  order: DateOrder,
  notes: string[],
): number {
  const seen = new Set<number>();
  for (let row = 0; row < body.rows; row++) {
    const date = dateAt(row);
    if (date?.shortYear) seen.add(inOrder(date, order)[0] % 100);
  }
  const years = [...seen].sort((a, b) => a - b);
  const gaps = years.map((year, i) => (years[i + 1] ?? years[0] + 100) - year);
  const widest = Math.max(...gaps);
  if (widest === 1) {
    throw new KalmarError("ambiguous-input", "The years have two digits and span a century; write them with four.");
  }
  const lastDigits = years[gaps.lastIndexOf(widest)];
  const last = LATEST_SHORT_YEAR - ((LATEST_SHORT_YEAR - lastDigits) % 100);
  notes.push(`Read two-digit years as ${last - 100 + widest} to ${last}.`);
  return last - 99;
}

function readDates(body: Body, textAt: (row: number) => string, name: string, notes: string[]): TimeColumn {
  const dateAt = (row: number): WrittenDate | undefined => parseDate(textAt(row));
  const where = (row: number): string => `${quote(textAt(row))} (${body.place(row)}, column ${name})`;
  const [first, second] = [dateAt(0), dateAt(Math.min(1, body.rows - 1))];
  if (first?.loneNumber && first.month === second?.month && first.year !== second.year && second.year <= 31) {
    throw new KalmarError("ambiguous-input", `${where(0)} could hold a day or a year; write years with four digits.`);
  }
  const inZone = body.options.timeZone === undefined ? undefined : zoneOffsets(body.options.timeZone);
  const values = new Float64Array(body.rows);
  const offsetMinutes = new Int16Array(body.rows);
  let order = body.options.dateOrder;
  let century: number | undefined;
  let offsetRow: number | undefined;
  let bareRow: number | undefined;
  for (let row = 0; row < values.length; row++) {
    const text = textAt(row);
    const date = parseDate(text);
    if (!date) {
      values[row] = isMissing(text) ? Number.NaN : UNREADABLE;
      continue;
    }
    if (date.unordered !== undefined) order ??= findOrder(body, dateAt, where, notes);
    const parts = inOrder(date, order ?? "dmy");
    if (date.shortYear) {
      century ??= findCentury(body, dateAt, order ?? "dmy", notes);
      parts[0] = century + ((parts[0] + 100 - (century % 100)) % 100);
    }
    const reading = midnightOf(parts[0], parts[1], parts[2]) + (date.clock ?? 0);
    const offset = date.offset ?? (inZone && date.clock !== undefined && !Number.isNaN(reading) ? inZone(reading) : 0);
    if (date.offset) offsetRow ??= row;
    else if (date.offset === undefined && date.clock !== undefined && !inZone) bareRow ??= row;
    values[row] = Number.isNaN(reading) || !(Math.abs(offset) <= 1080) ? UNREADABLE : reading - offset * 60_000;
    offsetMinutes[row] = offset;
  }
  if (offsetRow !== undefined && bareRow !== undefined) {
    throw new KalmarError(
      "ambiguous-input",
      `${where(offsetRow)} has an offset from UTC, but ${where(bareRow)} has none. Name its zone with --time-zone.`,
    );
  }
  return { values, dated: true, offsetMinutes: offsetRow !== undefined || inZone ? offsetMinutes : undefined };
}

/** Numbers that are dates in disguise, as milliseconds: 20200301, 202003, or a spreadsheet's count of days. */
function numbersAsDates(
  numbers: Float64Array,
  name: string,
): [form: string, convert: (x: number) => number] | undefined {
  const day = (x: number): number =>
    Number.isInteger(x) && x > 1800e4 && x < 2200e4
      ? midnightOf(Math.floor(x / 1e4), Math.floor(x / 100) % 100, x % 100)
      : Number.NaN;
  const month = (x: number): number => (Number.isInteger(x) ? day(100 * x + 1) : Number.NaN);
  const serial = (x: number): number => (x > 1e4 && x < 6e4 ? Math.round((x - 25_569) * DAY) : Number.NaN);
  const all = (convert: (x: number) => number): boolean =>
    numbers.every((x) => !Number.isFinite(x) || !Number.isNaN(convert(x)));
  if (!numbers.some(Number.isFinite)) return undefined;
  if (all(day)) return ["YYYYMMDD", day];
  if (all(month) && (namesDate(name) || numbers.length > 12)) return ["YYYYMM", month];
  return namesDate(name) && !/period|timestamp|julian|jd/i.test(name) && all(serial)
    ? ["a spreadsheet's day numbers", serial]
    : undefined;
}

/** The times in one column, or in several that together make a date. */
export function readTimeColumn(body: Body, columns: readonly number[], notes: string[]): TimeColumn {
  const name = quote(body.columns[columns[0]]);
  if (columns.length > 1 || body.kind(columns[0]) !== "number") {
    return readDates(body, (row) => dateText(body, columns, row), name, notes);
  }
  // As a number, 03.2020 would come before 04.2019.
  const dotted = (row: number): string =>
    dateText(body, columns, row).replace(/^(0[1-9]|1[0-2])\.([12]\d{3})$/, "$2-$1");
  let rows = 0;
  let padded = false;
  for (; rows < body.rows && /^\d{4}-\d\d$/.test(dotted(rows)); rows++) padded ||= dotted(rows)[5] === "0";
  if (padded && rows === body.rows) return readDates(body, dotted, name, notes);

  const values = readNumbers(body, columns[0], notes);
  const [form, convert] = numbersAsDates(values, body.columns[columns[0]]) ?? [];
  if (!convert) return { values, dated: false };
  notes.push(`Read the numbers in column ${name} as dates, taking them for ${form}.`);
  return { values: values.map((x) => (Number.isFinite(x) ? convert(x) : x)), dated: true };
}
