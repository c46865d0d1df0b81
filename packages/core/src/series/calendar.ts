import { quote } from "../checks.ts";
import { KalmarError } from "../error.ts";

const DAY = 86_400_000;
const MONTHS_IN = { months: 1, quarters: 3, years: 12 } as const;

/** How a series' numeric times stand for dates. Time 0 is `origin`. */
export interface Calendar {
  readonly unit: "days" | "months" | "quarters" | "years";
  /** The first date, in milliseconds since 1970, on the clock that `wallClock` names. */
  readonly origin: number;
  /** For months, quarters and years: the day of the month, cut to the month's length, so 31 is its end. */
  readonly day: number;
  /** Whether dates count by their local reading, because they all share a time of day. Otherwise they are UTC. */
  readonly wallClock: boolean;
}

/** Dates in bulk: milliseconds since 1970 UTC, with each one's offset from UTC in minutes where it is known. */
export interface Instants {
  readonly epochMilliseconds: ArrayLike<number>;
  readonly offsetMinutes?: ArrayLike<number>;
}

const ISO =
  /^(\d{4})-(\d\d)(?:-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d(?:\.\d+)?))?\s?(?:Z|([+-])(\d\d)(?::?(\d\d))?)?)?)?$/;

/** Midnight UTC of a day, in milliseconds. Unlike `Date.UTC`, it takes years below 100 as they are. */
function midnight(year: number, month: number, day: number): number {
  return new Date(0).setUTCFullYear(year, month, day);
}

function monthLength(year: number, month: number): number {
  return new Date(midnight(year, month + 1, 0)).getUTCDate();
}

function timeOfDay(milliseconds: number): number {
  return milliseconds - Math.floor(milliseconds / DAY) * DAY;
}

/** An ISO date as its instant and its offset in minutes. Text with no offset is UTC, whatever the machine's zone. */
function parseIso(text: string): [number, number] | undefined {
  const match = ISO.exec(text);
  if (!match) return undefined;
  const [year, month, day, hour, minute, second] = [1, 2, 3, 4, 5, 6].map((i) => Number(match[i] ?? (i === 3 ? 1 : 0)));
  if (month < 1 || month > 12 || day < 1 || day > monthLength(year, month - 1)) return undefined;
  if (hour > 24 || minute > 59 || second >= 61) return undefined;
  const offset = match[7] ? Number(`${match[7]}1`) * (60 * Number(match[8]) + Number(match[9] ?? 0)) : 0;
  return [midnight(year, month - 1, day) + ((hour * 60 + minute - offset) * 60 + second) * 1000, offset];
}

/** `Date`s and ISO strings as instants. */
export function toInstants(dates: ArrayLike<unknown>): Instants {
  const epochMilliseconds = new Float64Array(dates.length);
  const offsetMinutes = new Float64Array(dates.length);
  for (let i = 0; i < dates.length; i++) {
    const date = dates[i];
    const found = date instanceof Date ? [date.getTime(), 0] : typeof date === "string" ? parseIso(date) : undefined;
    if (!found || Number.isNaN(found[0])) {
      throw new KalmarError(
        "bad-series",
        `Time ${i + 1} is ${quote(date)}. Times must be all numbers, or all Dates and ISO dates such as "2024-03-01".`,
      );
    }
    [epochMilliseconds[i], offsetMinutes[i]] = found;
  }
  return { epochMilliseconds, offsetMinutes };
}

function reading({ epochMilliseconds, offsetMinutes }: Instants, i: number, wallClock: boolean): number {
  return epochMilliseconds[i] + (wallClock && offsetMinutes ? offsetMinutes[i] * 60_000 : 0);
}

function monthIndex(date: Date): number {
  return date.getUTCFullYear() * 12 + date.getUTCMonth();
}

/** The coarsest calendar on which all the dates lie. */
export function findCalendar(instants: Instants): Calendar {
  const count = instants.epochMilliseconds.length;
  let wallClock = true;
  for (let i = 0; i < count; i++) {
    if (!(Math.abs(instants.epochMilliseconds[i]) < 8e15)) {
      throw new KalmarError("bad-series", `Time ${i + 1} is not a valid date.`);
    }
    wallClock &&= timeOfDay(reading(instants, i, true)) === timeOfDay(reading(instants, 0, true));
  }
  let origin = Infinity;
  for (let i = 0; i < count; i++) origin = Math.min(origin, reading(instants, i, wallClock));
  const days: Calendar = { unit: "days", origin, day: 1, wallClock };
  if (!wallClock || count < 2) return days;

  // A month's last day agrees with any later day of the month, so the days that fit all dates form a range.
  let [earliest, latest, stride] = [1, 31, 12];
  const first = monthIndex(new Date(origin));
  for (let i = 0; i < count; i++) {
    const date = new Date(reading(instants, i, true));
    const day = date.getUTCDate();
    earliest = Math.max(earliest, day);
    if (day < monthLength(date.getUTCFullYear(), date.getUTCMonth())) latest = Math.min(latest, day);
    if (earliest > latest) return days;
    while ((monthIndex(date) - first) % stride !== 0) stride = stride === 12 ? 3 : 1;
  }
  return { unit: stride === 12 ? "years" : stride === 3 ? "quarters" : "months", origin, day: latest, wallClock };
}

/** The reading of the calendar's point `months` whole months after its origin. */
function monthPoint({ origin, day }: Calendar, months: number): number {
  const index = monthIndex(new Date(origin)) + months;
  const [year, month] = [Math.floor(index / 12), ((index % 12) + 12) % 12];
  return midnight(year, month, Math.min(day, monthLength(year, month))) + timeOfDay(origin);
}

/** Dates as numbers in a calendar's unit. Between two monthly points, time runs evenly. */
export function toNumbers(calendar: Calendar, instants: Instants): Float64Array {
  const time = new Float64Array(instants.epochMilliseconds.length);
  const first = monthIndex(new Date(calendar.origin));
  for (let i = 0; i < time.length; i++) {
    const at = reading(instants, i, calendar.wallClock);
    if (calendar.unit === "days") {
      time[i] = (at - calendar.origin) / DAY;
      continue;
    }
    let months = monthIndex(new Date(at)) - first;
    if (at < monthPoint(calendar, months)) months--;
    const before = monthPoint(calendar, months);
    time[i] = (months + (at - before) / (monthPoint(calendar, months + 1) - before)) / MONTHS_IN[calendar.unit];
  }
  return time;
}

/** Numeric times as ISO strings: dates alone when every one falls on midnight. */
export function toIsoStrings(calendar: Calendar, time: ArrayLike<number>): string[] {
  const readings = Float64Array.from(time, (t) => {
    if (calendar.unit === "days") return Math.round(calendar.origin + t * DAY);
    const months = t * MONTHS_IN[calendar.unit];
    const before = monthPoint(calendar, Math.floor(months));
    return Math.round(before + (months - Math.floor(months)) * (monthPoint(calendar, Math.floor(months) + 1) - before));
  });
  if (!readings.every((at) => Math.abs(at) <= 8e15)) {
    throw new KalmarError("limit-exceeded", "A time lies beyond the limit of dates, about the year 250000.");
  }
  const wholeDays = readings.every((at) => timeOfDay(at) === 0);
  return Array.from(readings, (at) => {
    const text = new Date(at).toISOString();
    if (wholeDays) return text.slice(0, text.indexOf("T"));
    return text.replace(".000Z", "Z").replace("Z", calendar.wallClock ? "" : "Z");
  });
}
