// What one date cannot tell, its column may: which number is the day, and which century a short year is in.
import { KalmarError } from "@kalmar/core";
import { inOrder, midnightOf, type WrittenDate } from "../cell/date.ts";
import type { DateOrder } from "../options.ts";
import type { Body } from "../table.ts";

/** A column of two-digit years ends in this year at the latest. */
const LATEST_SHORT_YEAR = 2045;

/** Whether days, read in one order, are evenly spaced in days or in months. */
function isRegular(dates: readonly WrittenDate[], order: DateOrder): boolean {
  const parts = dates.map((date) => inOrder(date, order));
  const even = (points: number[]): boolean =>
    points.sort((a, b) => a - b).every((point, i) => i < 2 || point - points[i - 1] === points[1] - points[0]);
  if (even(parts.map((part) => midnightOf(...part)))) return true;
  return parts.every((part) => part[2] === parts[0][2]) && even(parts.map(([year, month]) => 12 * year + month));
}

/** The order of day and month: by a number above 12, by dots, or by the one reading that gives even steps. */
export function findOrder(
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
export function findCentury(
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
