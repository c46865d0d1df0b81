import { KalmarError, quote } from "@kalmar/core";
import { midnightOf } from "./date.ts";

const DAY = 86_400_000;

function formatterFor(timeZone: string): Intl.DateTimeFormat {
  const fields = { year: "numeric", month: "numeric", day: "numeric", hour: "numeric", minute: "numeric" } as const;
  try {
    return new Intl.DateTimeFormat("en-US", { timeZone, hourCycle: "h23", ...fields });
  } catch {
    throw new KalmarError("bad-option", `Unknown --time-zone ${quote(timeZone)}; give a name such as Europe/Berlin.`);
  }
}

/**
 * Gives the offset from UTC, in minutes, of each reading of a zone's clocks; `NaN` for one that the clocks skip.
 * In the hour that comes twice, readings belong to its first pass until one of them fails to move forward.
 */
export function zoneOffsets(timeZone: string): (reading: number) => number {
  const formatter = formatterFor(timeZone);
  const offsetAt = (instant: number): number => {
    const [month, day, year, hour, minute] = (formatter.format(instant).match(/\d+/g) ?? []).map(Number);
    return midnightOf(year, month, day) / 60_000 + 60 * hour + minute - Math.floor(instant / 60_000);
  };
  const daily = new Map<number, number>();
  const offsetOnDay = (day: number): number => {
    const offset = daily.get(day) ?? offsetAt(day * DAY);
    daily.set(day, offset);
    return offset;
  };
  let previous = -Infinity;
  return (reading) => {
    const day = Math.floor(reading / DAY);
    const [before, after] = [offsetOnDay(day - 1), offsetOnDay(day + 2)];
    let offset = before;
    if (before !== after) {
      const possible = [before, after].filter((candidate) => offsetAt(reading - candidate * 60_000) === candidate);
      const secondPass = possible.length === 2 && reading - before * 60_000 <= previous;
      offset = possible[secondPass ? 1 : 0] ?? Number.NaN;
    }
    previous = reading - offset * 60_000;
    return offset;
  };
}
