import { KalmarError, quote } from "@kalmar/core";
import type { Cell } from "../grid.ts";
import { DAY, midnightOf } from "./date.ts";

function formatterFor(timeZone: string): Intl.DateTimeFormat {
  const fields = { year: "numeric", month: "numeric", day: "numeric", hour: "numeric", minute: "numeric" } as const;
  try {
    return new Intl.DateTimeFormat("en-US", { timeZone, hourCycle: "h23", ...fields });
  } catch {
    throw new KalmarError("bad-option", `Unknown --time-zone ${quote(timeZone)}; give a name such as Europe/Berlin.`);
  }
}

/** A zone's offsets from UTC, in minutes. */
export interface ZoneClock {
  offsetAt(instant: number): number;
  /**
   * The offset of each reading in turn; `NaN` for one that the clocks skip. In the hour that comes twice, readings
   * stay in one pass until one of them fails to move on, in whichever direction the rows run. Each `series` of a long
   * table goes through the passes by itself.
   */
  offsetOfReading(reading: number, series: Cell): number;
}

/** The clock of a zone such as Europe/Berlin. */
export function zoneClock(timeZone: string): ZoneClock {
  const formatter = formatterFor(timeZone);
  const lookUp = (instant: number): number => {
    const [month, day, year, hour, minute] = (formatter.format(instant).match(/\d+/g) ?? []).map(Number);
    return midnightOf(year, month, day) / 60_000 + 60 * hour + minute - Math.floor(instant / 60_000);
  };
  const daily = new Map<number, number>();
  const offsetOnDay = (day: number): number => {
    const offset = daily.get(day) ?? lookUp(day * DAY);
    daily.set(day, offset);
    return offset;
  };
  const offsetAt = (instant: number): number => {
    const day = Math.floor(instant / DAY);
    return offsetOnDay(day) === offsetOnDay(day + 1) ? offsetOnDay(day) : lookUp(instant);
  };
  const pasts = new Map<Cell, { previous: number; lastCertain: number }>();
  const offsetOfReading = (reading: number, series: Cell): number => {
    const { previous, lastCertain } = pasts.get(series) ?? { previous: -Infinity, lastCertain: -Infinity };
    const day = Math.floor(reading / DAY);
    const [before, after] = [offsetOnDay(day - 1), offsetOnDay(day + 2)];
    const instant = (offset: number): number => reading - offset * 60_000;
    const possible = before === after ? [before] : [before, after].filter((each) => offsetAt(instant(each)) === each);
    let offset = possible[0] ?? Number.NaN;
    const certain = possible.length < 2;
    const second = lastCertain > instant(after) ? instant(after) < previous : instant(before) <= previous;
    if (!certain && second) offset = after;
    pasts.set(series, { previous: instant(offset), lastCertain: certain ? instant(offset) : lastCertain });
    return offset;
  };
  return { offsetAt, offsetOfReading };
}
