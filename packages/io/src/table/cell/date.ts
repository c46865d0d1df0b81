import type { DateOrder } from "../options.ts";
import { monthNamed } from "./month-names.ts";
import { toAscii } from "./number.ts";

/** A day in milliseconds. */
export const DAY = 86_400_000;

/** A date as it is written, before its column settles the order of day and month, and the century. */
export interface WrittenDate {
  /** With `unordered`, these three are the third, second and first number as written. */
  readonly year: number;
  readonly month: number;
  readonly day: number;
  /** Set for 01/02/2020 and the like, to the character between the numbers. */
  readonly unordered?: string;
  /** Whether the year has two digits. */
  readonly shortYear?: boolean;
  /** Set for Jan-20, whose number might be a day. */
  readonly loneNumber?: boolean;
  /** Milliseconds since midnight, when a time of day is written. */
  readonly clock?: number;
  /** Minutes ahead of UTC, when written. */
  readonly offset?: number;
}

/** Hours ahead of UTC. CST and BST have their North American and British meanings. */
const ZONES = new Map(
  Object.entries({
    ...{ z: 0, utc: 0, gmt: 0, wet: 0, west: 1, bst: 1, cet: 1, cest: 2, mez: 1, mesz: 2, eet: 2, eest: 3, jst: 9 },
    ...{ est: -5, edt: -4, cst: -6, cdt: -5, mst: -7, mdt: -6, pst: -8, pdt: -7, aest: 10, aedt: 11 },
  }),
);

const ISO = /^\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)?)?$/;
const CLOCK =
  /(?:^|,? (?:at )?|(?<=\d)[t_])(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?(?: ?([ap])\.?m\.?)?(?: ?([a-z]{1,4}))?(?: ?([+-])(\d\d?)(?::?(\d\d))?)?( \d{4})?$/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)(?:day|s|sday|nesday|rs?|rsday|urday)?\.?,? /;

/** Midnight UTC of a day of the Gregorian calendar, in milliseconds since 1970; `NaN` if there is no such day. */
export function midnightOf(year: number, month: number, day: number): number {
  const leap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const length = month === 2 ? 28 + Number(leap) : 30 + ((month + (month >> 3)) & 1);
  if (!(month >= 1 && month <= 12 && day >= 1 && day <= length)) return Number.NaN;
  // Counting years from March puts the leap day last, and the months' lengths then follow a line.
  const y = month > 2 ? year : year - 1;
  const leapDays = Math.floor(y / 4) - Math.floor(y / 100) + Math.floor(y / 400);
  return (365 * y + leapDays + Math.floor((153 * ((month + 9) % 12) + 2) / 5) + day - 719_469) * DAY;
}

function clockOf(hour: number, minute: number, second: number): number {
  const valid = minute < 60 && second < 61 && (hour < 24 || (hour === 24 && minute + second === 0));
  return valid ? (hour * 60 + minute) * 60_000 + second * 1000 : Number.NaN;
}

/** The commonest form, read by position since it comes by the million. */
function parseIso(text: string): WrittenDate {
  const pair = (at: number): number => (text.charCodeAt(at) - 48) * 10 + text.charCodeAt(at + 1) - 48;
  let end = text.length;
  let clock: number | undefined;
  let offset: number | undefined;
  if (end > 10) {
    const sign = end >= 22 ? text[end - 6] : "";
    if (text[end - 1] === "Z") {
      offset = 0;
      end -= 1;
    } else if (sign === "+" || sign === "-") {
      offset = (sign === "+" ? 1 : -1) * (60 * pair(end - 5) + pair(end - 2));
      end -= 6;
    }
    clock = clockOf(pair(11), pair(14), end === 16 ? 0 : end === 19 ? pair(17) : Number(text.slice(17, end)));
  }
  return { year: 100 * pair(0) + pair(2), month: pair(5), day: pair(8), clock, offset };
}

function isoWeek(year: number, week: number, weekday: number): WrittenDate | undefined {
  // Week 1 is the one with 4 January, and a week belongs to the year of its Thursday.
  const fourth = midnightOf(year, 1, 4);
  const monday = fourth - ((new Date(fourth).getUTCDay() + 6) % 7) * DAY + (week - 1) * 7 * DAY;
  if (new Date(monday + 3 * DAY).getUTCFullYear() !== year) return undefined;
  const date = new Date(monday + (weekday - 1) * DAY);
  return { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, day: date.getUTCDate() };
}

function dated(year: string, month: string | number, day: string | number = 1): WrittenDate {
  return { year: Number(year), month: Number(month), day: Number(day), shortYear: year.length === 2 };
}

/** Each form of a day, in lower case, with how to read its groups. */
const FORMS: readonly (readonly [RegExp, (groups: string[]) => WrittenDate | undefined])[] = [
  [
    /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)$/,
    ([first, between, second, year]) => ({ ...dated(year, second, first), unordered: between }),
  ],
  [/^(\d{4})([-/.]) ?(\d\d?)\2 ?(\d\d?)\.?$/, ([year, , month, day]) => dated(year, month, day)],
  [/^(\d{4})(?:[-/]|[- ]?m)(\d\d?)$/, ([year, month]) => dated(year, month)],
  [/^(\d\d?)[-/](\d{4})$/, ([month, year]) => dated(year, month)],
  [/^(\d{4})[-/ .:]?q(?:tr)?([1-4])$/, ([year, quarter]) => dated(year, 3 * Number(quarter) - 2)],
  [/^(?:q([1-4])[-/ ]?|([1-4])q[-/ ]?)'?(\d{4}|\d\d)$/, ([a, b, year]) => dated(year, 3 * Number(a ?? b) - 2)],
  [/^(\d{4})[- ]?[hs]([12])$/, ([year, half]) => dated(year, 6 * Number(half) - 5)],
  [/^(\d{4})-?w(\d\d)(?:-?([1-7]))?$/, ([year, week, day]) => isoWeek(Number(year), Number(week), Number(day ?? 1))],
  [/^(\d{4})[年년] ?(\d\d?)[月월](?: ?(\d\d?)[日일])?$/, ([year, month, day]) => dated(year, month, day)],
  [
    /^(\d\d?)(?:st|nd|rd|th|er|\.)?[-/ ]?(?:de |of )?(\p{L}+)\.?,?[-/ ]?(?:de )?(\d{4}|\d\d)$/u,
    ([day, name, year]) => dated(year, monthNamed(name), day),
  ],
  [
    /^(\p{L}+)\.?[-/ ](\d\d?)(?:st|nd|rd|th)?(?:, ?|[-/ ])(\d{4}|\d\d)$/u,
    ([name, day, year]) => dated(year, monthNamed(name), day),
  ],
  [
    /^(\p{L}+)\.?,?[-/ ]?'?(\d{4}|\d\d)$/u,
    ([name, year]) => ({ ...dated(year, monthNamed(name)), loneNumber: year.length === 2 }),
  ],
  [/^(\d{4})[-/ ]?(\p{L}+)\.?(?:[-/ ](\d\d?))?$/u, ([year, name, day]) => dated(year, monthNamed(name), day)],
];

function parseDay(text: string): WrittenDate | undefined {
  for (const [form, read] of FORMS) {
    const match = form.exec(text);
    if (!match) continue;
    const date = read(match.slice(1));
    return date && date.month > 0 ? date : undefined;
  }
  return undefined;
}

/** Whether text is a time of day with no date. */
export function isClock(text: string): boolean {
  return text.length < 40 && text.includes(":") && CLOCK.exec(toAscii(text).toLowerCase())?.index === 0;
}

/** Lower-case text with its time of day, if it has one, in the form that `CLOCK` reads. */
function normalise(text: string): string {
  return (
    toAscii(text)
      .toLowerCase()
      .replace(WEEKDAY, "")
      // Java and JavaScript follow an offset with the zone's name; pandas writes a week as its first and last day.
      .replace(/(?<=[+-]\d\d:?\d\d|z) ?(?:\[.*\]|\(.*\))$|(?<=^\d{4}-\d\d-\d\d)\/\d{4}-\d\d-\d\d$/, "")
      .replace(/^(\d{4})(\d\d)(\d\d)[t ](\d\d):?(\d\d)(?::?(\d\d))?/, (_, y, m, d, hour, minute, second = "00") => {
        return `${y}-${m}-${d} ${hour}:${minute}:${second}`;
      })
      .replace(/(?<=^\d+[-/.]\d+[-/.]\d+[t ])(\d\d?)(?:[.h](\d\d)(?:\.(\d\d))?)?(?= ?[ap]m$|z?$)/, (_, h, m, s) => {
        return `${h}:${m ?? "00"}:${s ?? "00"}`;
      })
  );
}

/** The date that `text` spells, if it has the form of one. Neither the machine's zone nor its locale plays a part. */
export function parseDate(text: string): WrittenDate | undefined {
  if (text.length > 100 || !/[\d０-９]/.test(text)) return undefined;
  if (ISO.test(text)) return parseIso(text);
  const plain = normalise(text);
  const match = CLOCK.exec(plain);
  if (!match) return parseDay(plain);
  const [, hours, minutes, seconds = "0", half, zone, sign, offsetHours, offsetMinutes = "0", lateYear = ""] = match;
  const date = parseDay(plain.slice(0, match.index) + lateYear);
  const zoneHours = zone === undefined ? undefined : ZONES.get(zone);
  if (!date || (zone !== undefined && zoneHours === undefined) || (half && Number(hours) > 12)) return undefined;
  const hour = half ? (Number(hours) % 12) + (half === "p" ? 12 : 0) : Number(hours);
  const offset = sign ? Number(`${sign}1`) * (60 * Number(offsetHours) + Number(offsetMinutes)) : undefined;
  const clock = clockOf(hour, Number(minutes), Number(seconds.replace(",", ".")));
  return { ...date, clock, offset: offset ?? (zoneHours === undefined ? undefined : 60 * zoneHours) };
}

const PAST_THE_HOUR = /(?<=[ T_]\d\d?):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?![\d:,.])/;

/** `parseDate` for a long column: it searches the forms once for each day or hour, not for each row. */
export function dateParser(): (text: string) => WrittenDate | undefined {
  const known = new Map<string, WrittenDate | undefined>();
  return (text) => {
    if (ISO.test(text)) return parseIso(text);
    const past = PAST_THE_HOUR.exec(text);
    const hour = past ? `${text.slice(0, past.index)}:00${text.slice(past.index + past[0].length)}` : text;
    let date = known.get(hour);
    if (!date) {
      if (known.size > 100_000) known.clear();
      date = parseDate(hour);
      known.set(hour, date);
    }
    if (!past) return date;
    if (date?.clock === undefined || !(date.clock < DAY)) return parseDate(text);
    const { year, month, day, unordered, shortYear, loneNumber, offset } = date;
    const clock = date.clock + Number(past[1]) * 60_000 + Number(past[2] ?? 0) * 1000;
    return { year, month, day, unordered, shortYear, loneNumber, clock, offset };
  };
}

/** The year, month and day of a date, where `order` says which is which in an unordered one. */
export function inOrder(date: WrittenDate, order: DateOrder): [year: number, month: number, day: number] {
  if (date.unordered === undefined || order === "dmy") return [date.year, date.month, date.day];
  return order === "mdy" ? [date.year, date.day, date.month] : [date.day, date.month, date.year];
}
