import { KalmarError, quote } from "@kalmar/core";
import { DAY, dateParser, inOrder, midnightOf, type WrittenDate } from "../cell/date.ts";
import { isMissing } from "../cell/number.ts";
import { numbersAsDates } from "../cell/numeric-dates.ts";
import { zoneClock } from "../cell/time-zone.ts";
import type { Cell } from "../grid.ts";
import type { Body } from "../table.ts";
import { findCentury, findOrder } from "./date-order.ts";
import { readNumbers, UNREADABLE } from "./number-column.ts";

const HOUR = 3_600_000;

/** A table's times: `NaN` where missing, `UNREADABLE` where bad. */
export interface TimeColumn {
  /** Numbers as given, or milliseconds since 1970 UTC. */
  readonly values: Float64Array;
  readonly dated: boolean;
  readonly offsetMinutes?: Int16Array;
}

/** What the readers of a time column share. */
interface Source {
  readonly body: Body;
  /** The column's name, in quotes. */
  readonly name: string;
  /** The id of a row's series. Only within one series does the order of the rows tell anything. */
  seriesAt(row: number): Cell;
  readonly notes: string[];
}

/** The text of a row's date, which may be spread over several columns. */
export function dateText(body: Body, columns: readonly number[], row: number): string {
  const first = String(body.cell(row, columns[0]));
  if (columns.length === 1 || isMissing(first)) return first;
  const rest = columns.slice(1).map((column) => String(body.cell(row, column)));
  if (body.kind(columns[1]) === "clock") return `${first} ${rest[0]}`.trim();
  if (/^q/i.test(body.columns[columns[1]])) return `${first}-Q${rest[0].replace(/^q/i, "")}`;
  const [hour, ...finer] = rest.slice(2);
  const day = [first, ...rest.slice(0, 2)].join("-");
  return hour === undefined ? day : `${day} ${[hour, ...finer.map((part) => part.padStart(2, "0"))].join(":")}`;
}

/** Whether a reading that fails to move forward does so when clocks go back: on a Sunday night in autumn. */
function isClockChange(reading: number, previous: number): boolean {
  if (!(reading <= previous && previous - reading < HOUR)) return false;
  const date = new Date(reading);
  return date.getUTCDay() === 0 && [1, 2, 3].includes(date.getUTCHours()) && [3, 9, 10].includes(date.getUTCMonth());
}

function readDates({ body, name, seriesAt, notes }: Source, textAt: (row: number) => string): TimeColumn {
  const parseDate = dateParser();
  const dateAt = (row: number): WrittenDate | undefined => parseDate(textAt(row));
  const where = (row: number): string => `${quote(textAt(row))} (${body.place(row)}, column ${name})`;
  const [first, second] = [dateAt(0), dateAt(Math.min(1, body.rows - 1))];
  if (first?.loneNumber && first.month === second?.month && first.year !== second.year && second.year <= 31) {
    throw new KalmarError("ambiguous-input", `${where(0)} could hold a day or a year; write years with four digits.`);
  }
  const zone = body.options.timeZone === undefined ? undefined : zoneClock(body.options.timeZone);
  const values = new Float64Array(body.rows);
  const offsetMinutes = new Int16Array(body.rows);
  let order = body.options.dateOrder;
  let century: number | undefined;
  let offsetRow: number | undefined;
  let bareRow: number | undefined;
  let changeRow: number | undefined;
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
    const timed = date.clock !== undefined && !Number.isNaN(reading);
    const offset = date.offset ?? (zone && timed ? zone.offsetOfReading(reading, seriesAt(row)) : 0);
    if (date.offset) offsetRow ??= row;
    else if (date.offset === undefined && timed && !zone) {
      bareRow ??= row;
      if (values[row - 2] < values[row - 1] && isClockChange(reading, values[row - 1])) changeRow ??= row;
    }
    values[row] = Number.isNaN(reading) || !(Math.abs(offset) <= 1080) ? UNREADABLE : reading - offset * 60_000;
    // Local midnights that were written in UTC are whole days apart only on the zone's own clock.
    offsetMinutes[row] = zone && timed && values[row] !== UNREADABLE ? zone.offsetAt(values[row]) : offset;
  }
  if (changeRow !== undefined) {
    notes.push(`The clocks seem to go back at ${where(changeRow)}; if so, name the zone with --time-zone.`);
  }
  if (offsetRow !== undefined && bareRow !== undefined) {
    throw new KalmarError(
      "ambiguous-input",
      `${where(offsetRow)} has an offset from UTC, but ${where(bareRow)} has none. Name its zone with --time-zone.`,
    );
  }
  return { values, dated: true, offsetMinutes: offsetRow !== undefined || zone ? offsetMinutes : undefined };
}

/** Times of day as seconds. With no dates, a step back could be midnight or a row out of order. */
function readClocks({ body, name, seriesAt, notes }: Source, column: number): TimeColumn {
  const parseDate = dateParser();
  const values = new Float64Array(body.rows);
  const latest = new Map<Cell, number>();
  for (let row = 0; row < body.rows; row++) {
    const text = String(body.cell(row, column));
    const seconds = (parseDate(`1970-01-01 ${text}`)?.clock ?? Number.NaN) / 1000;
    values[row] = Number.isNaN(seconds) && !isMissing(text) ? UNREADABLE : seconds;
    if (seconds < (latest.get(seriesAt(row)) ?? 0)) {
      throw new KalmarError(
        "ambiguous-input",
        `Column ${name} has times of day with no date, and goes back at ${quote(text)} (${body.place(row)}). ` +
          "Put a column of dates before it, or count the rows with --time none.",
      );
    }
    if (!Number.isNaN(seconds)) latest.set(seriesAt(row), seconds);
  }
  notes.push(`Read column ${name} as times of day, hours first; the unit of time is the second.`);
  return { values, dated: false };
}

/** The times in one column, or in several that together make a date. The column `id` tells series apart. */
export function readTimeColumn(body: Body, columns: readonly number[], notes: string[], id?: number): TimeColumn {
  const name = quote(body.columns[columns[0]]);
  const source: Source = { body, name, notes, seriesAt: (row) => (id === undefined ? "" : String(body.cell(row, id))) };
  if (body.kind(columns[0]) === "clock") return readClocks(source, columns[0]);
  if (columns.length > 1 || body.kind(columns[0]) !== "number") {
    return readDates(source, (row) => dateText(body, columns, row));
  }
  // As a number, 03.2020 would come before 04.2019.
  const dotted = (row: number): string =>
    dateText(body, columns, row).replace(/^(0[1-9]|1[0-2])\.([12]\d{3})$/, "$2-$1");
  let rows = 0;
  let padded = false;
  for (; rows < body.rows && /^\d{4}-\d\d$/.test(dotted(rows)); rows++) padded ||= dotted(rows)[5] === "0";
  if (padded && rows === body.rows) return readDates(source, dotted);

  const values = readNumbers(body, columns[0], notes, "time");
  const [form, convert] = numbersAsDates(values, body.columns[columns[0]], body.from1904) ?? [];
  if (!convert && body.options.timeZone !== undefined) {
    notes.push(`Column ${name} holds plain numbers, so --time-zone has no effect.`);
  }
  if (!convert) return { values, dated: false };
  notes.push(`Read the numbers in column ${name} as dates, taking them for ${form}.`);
  const readings = values.map((x) => (Number.isFinite(x) ? convert(x) : x));
  if (body.options.timeZone === undefined || !readings.some((x) => x % DAY)) return { values: readings, dated: true };
  return readDates(source, (row) =>
    Number.isFinite(readings[row]) ? new Date(readings[row]).toISOString().slice(0, -1) : dateText(body, columns, row),
  );
}
