import { DAY, midnightOf } from "./date.ts";
import { namesDate } from "./names.ts";

/** Gives the milliseconds since 1970 of a number in one form; `NaN` if it is not in that form. */
type Convert = (number: number) => number;

const day: Convert = (x) =>
  Number.isInteger(x) && x > 1800e4 && x < 2200e4
    ? midnightOf(Math.floor(x / 1e4), Math.floor(x / 100) % 100, x % 100)
    : Number.NaN;
const month: Convert = (x) => (Number.isInteger(x) ? day(100 * x + 1) : Number.NaN);
const monthAfterPoint: Convert = (x) => (Math.round(100 * x) / 100 === x ? month(Math.round(100 * x)) : Number.NaN);

/** A spreadsheet's day number in milliseconds since 1970. */
export function fromDayNumber(days: number, from1904 = false): number {
  // The count from 1900 includes a 29 February that the year did not have.
  const from1900 = from1904 ? days + 1462 : days + Number(days >= 1 && days < 60);
  return Math.round((from1900 - 25_569) * DAY);
}

/** A form with two more digits, each step of which lasts `milliseconds`. */
function finer(coarse: Convert, steps: number, milliseconds: number): Convert {
  return (x) =>
    Number.isInteger(x) && x % 100 < steps ? coarse(Math.floor(x / 100)) + (x % 100) * milliseconds : Number.NaN;
}

/** The form in which a column's numbers are dates in disguise, such as 20200301 or a spreadsheet's count of days. */
export function numbersAsDates(
  numbers: Float64Array,
  name: string,
  from1904?: boolean,
): [form: string, convert: Convert] | undefined {
  const first = numbers.find(Number.isFinite);
  if (first === undefined) return undefined;
  const likely = (rows: number): boolean => namesDate(name) || numbers.length > rows;
  const serial: Convert = (x) => (x > 1e4 && x < 6e4 ? fromDayNumber(x, from1904) : Number.NaN);
  const hour = finer(day, 24, 3_600_000);
  const minute = finer(hour, 60, 60_000);
  // 1871.01 to 1871.12 may be hundredths of a year, until 1872.01 follows.
  const years = numbers.some((x) => Number.isFinite(x) && Math.floor(x) !== Math.floor(first));
  const months = numbers.some((x) => Math.abs((x % 1) - (first % 1)) > 0.005);
  const forms: [string, Convert, boolean][] = [
    ["YYYYMMDD", day, true],
    ["YYYYMM", month, likely(12)],
    ["YYYY.MM", monthAfterPoint, years && months && likely(12)],
    ["YYYYMMDDhh", hour, likely(24)],
    ["YYYYMMDDhhmm", minute, likely(60)],
    ["YYYYMMDDhhmmss", finer(minute, 60, 1000), likely(60)],
    ["a spreadsheet's day numbers", serial, namesDate(name) && !/period|timestamp|julian|jd/i.test(name)],
  ];
  const found = forms.find(
    ([, convert, allowed]) => allowed && numbers.every((x) => !Number.isFinite(x) || !Number.isNaN(convert(x))),
  );
  return found && [found[0], found[1]];
}
