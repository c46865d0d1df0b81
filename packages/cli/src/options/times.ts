import { checkLimit, LIMITS, quote } from "@kalmar/core";
import { type Flag, isNumeric, misuse, number, repeated } from "../flag.ts";

/** Numbers, and ranges of them such as 1:10 or 0:0.5:10. Any other item, such as a date, stays text. */
function points(given: string, flag: string): (number | string)[] {
  return given.split(",").flatMap((item): (number | string)[] => {
    const parts = item.split(":");
    if (parts.length > 3 || !parts.every(isNumeric)) return [item.trim()];
    const [first, step, last] = [parts[0], parts.length === 3 ? parts[1] : 1, parts.at(-1)].map(Number);
    if (!(step > 0 && last >= first))
      throw misuse(`${flag} takes ranges that rise, as in 0:0.5:10; got ${quote(item)}.`);
    const length = Math.floor((last - first) / step + 1e-9) + 1;
    checkLimit(`The number of points in ${flag}`, length, LIMITS.horizon);
    return parts.length === 1 ? [first] : Array.from({ length }, (_, i) => Number((first + i * step).toPrecision(15)));
  });
}

/** An --at flag: a list of points, with ranges. */
export function pointsFlag(placeholder: string, help: string): Flag<(number | string)[]> {
  return repeated(placeholder, help, points);
}

/** The times that a flag gives. Where the data have dates, a number is a year, never a count from their first date. */
export function timesOf(at: readonly (number | string)[], dated: boolean, flag = "--at"): number[] | string[] {
  if (!dated)
    return at.map((time) => (typeof time === "number" ? time : number(time, `The times are not dates, so ${flag}`)));
  return at.map((time) => {
    if (typeof time === "number" && !/^\d{4}$/.test(String(time))) {
      throw misuse(`The times are dates, so ${flag} takes dates such as 2024-03-01; got ${time}.`);
    }
    return typeof time === "number" ? `${time}-01-01` : time;
  });
}
