import { type Calendar, type Series, toIsoStrings } from "@kalmar/core";
import type { ScaleOptions } from "@observablehq/plot";
import { extent } from "./thin.ts";

const DAY = 86_400_000;
const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/** How times are shown: as dates, or as numbers in a unit that may be known. */
export interface Clock {
  readonly dated: boolean;
  /** In the plural, as in "days". */
  readonly unit?: string;
}

/** A result's times as places on an axis. Dates become milliseconds, read on their own clock in any time zone. */
export function placesOf(time: ArrayLike<number | string>): Float64Array {
  if (time instanceof Float64Array) return time;
  return Float64Array.from(time, (at) => (typeof at === "number" ? at : Date.parse(at.replace(/T.*\d$/, "$&Z"))));
}

/** A series' times as places on an axis. */
export function seriesPlaces({ time, calendar }: Pick<Series, "time" | "calendar">): Float64Array {
  if (!calendar) return time;
  if (calendar.unit !== "days") return placesOf(toIsoStrings(calendar, time));
  return time.map((days) => Math.round(calendar.origin + days * DAY));
}

/** A number as a multiple of a power of ten: 2×10⁻⁵. */
function powerText(value: number): string {
  const [digits, exponent] = value.toExponential().split("e");
  const raised = exponent.replace("+", "").replace(/./g, (digit) => SUPERSCRIPTS[Number(digit)] ?? "⁻");
  return digits === "1" ? `10${raised}` : `${digits}×10${raised}`;
}

function isEveryday(value: number): boolean {
  return Math.abs(value) >= 1e-4 && Math.abs(value) < 1e6;
}

function tidy(value: number): number {
  return Number(value.toPrecision(15));
}

/**
 * A tick's label, with no separators, so that 1920 reads as a year. An axis of very large or small numbers has powers
 * of ten, unless its `ticks` differ only in their last digits.
 */
export function tickText(value: number, _?: number, ticks: Iterable<number> = [value]): string {
  const all = Array.from(ticks, tidy).filter((tick) => tick !== 0);
  const length = (write: (tick: number) => string): number => Math.max(...all.map((tick) => write(tick).length));
  const plain = all.every(isEveryday) || (length(String) <= length(powerText) && !all.join().includes("e"));
  return (plain || value === 0 ? String : powerText)(tidy(value)).replace("-", "−");
}

/** The axis of time, over all the given places. */
export function timeScale({ dated, unit }: Clock, ...places: ArrayLike<number>[]): ScaleOptions {
  const domain = extent(places);
  if (dated) return { type: "utc", domain, label: null, inset: 6 };
  return { domain, label: unit ? `time (${unit})` : "time", inset: 6 };
}

/** The label of an axis of frequency. */
export function frequencyLabel({ unit }: Clock): string {
  const calendarUnits: Calendar["unit"][] = ["days", "months", "quarters", "years"];
  const one = calendarUnits.some((known) => known === unit) ? unit?.slice(0, -1) : unit;
  return `frequency (cycles per ${one ?? "unit of time"})`;
}

/**
 * A logarithmic axis over the positive numbers in some columns. It reaches at most `decades` below the greatest, and
 * what lies lower is drawn on its edge: one ordinate that is zero but for rounding must not flatten all the others.
 */
export function logScale(label: string, columns: readonly ArrayLike<number>[], decades = 12): ScaleOptions {
  const [least, greatest] = extent(columns, 0);
  const middle = least <= greatest ? greatest : 1;
  const [low, high] =
    greatest > 1.5 * least ? [Math.max(least, greatest / 10 ** decades), greatest] : [middle / 2, middle * 2];
  const span = Math.log10(high / low);
  const multiples = span > 2.5 ? [1] : span > 1.5 ? [1, 3] : span > 0.7 ? [1, 2, 5] : [1, 1.5, 2, 3, 5, 7];
  const stride = Math.ceil(span / 6);
  const ticks: number[] = [];
  for (let power = Math.floor(Math.log10(low)); power <= Math.log10(high); power++) {
    if (power % stride === 0) ticks.push(...multiples.map((multiple) => Number(`${multiple}e${power}`)));
  }
  const inside = ticks.filter((tick) => tick >= low && tick <= high);
  const tickFormat = inside.every(isEveryday) ? undefined : powerText;
  return { type: "log", label, domain: [low, high], ticks: inside, tickFormat, clamp: true, inset: 6 };
}

/** An axis of whole numbers, such as lags or orders. */
export function countScale(label: string, low: number, high: number): ScaleOptions {
  const ticks = high - low <= 8 ? Array.from({ length: high - low + 1 }, (_, i) => low + i) : undefined;
  return { label, domain: [low - 0.5, high + 0.5], ticks };
}
