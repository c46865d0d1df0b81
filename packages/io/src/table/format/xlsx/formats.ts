import { fromDayNumber } from "../../cell/numeric-dates.ts";
import type { Cell } from "../../grid.ts";
import type { Archive } from "./archive.ts";

/** The day number of the year 10000, at which the dates of a spreadsheet end. */
const LAST_DAY = 2_958_466;

/** What a number stands for. A workbook has no type for dates: only a cell's format tells them from numbers. */
export type Meaning = "number" | "date" | "clock";

function builtInMeaning(id: number): Meaning {
  const among = (first: number, last: number): boolean => id >= first && id <= last;
  if (among(18, 21) || id === 45 || id === 47) return "clock";
  return among(14, 22) || among(27, 36) || among(50, 58) ? "date" : "number";
}

function meaningOf(code: string): Meaning {
  // [h] is a duration, which may exceed a day.
  if (/\[(h+|m+|s+)\]/i.test(code)) return "number";
  const letters = code.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|[\\_*].|general/gi, "");
  if (/[yd]|mmm/i.test(letters)) return "date";
  return /[hs]/i.test(letters) ? "clock" : "number";
}

/** The meaning of numbers in each cell style. */
export function readStyles(archive: Archive, path: string): Meaning[] {
  const custom = new Map<number, Meaning>();
  const styles: Meaning[] = [];
  let list = "";
  archive(path, {
    open(name, attribute) {
      if (name === "numFmts" || name === "cellXfs") list = name;
      const id = Number(attribute("numFmtId"));
      if (name === "numFmt" && list === "numFmts") custom.set(id, meaningOf(attribute("formatCode") ?? ""));
      if (name === "xf" && list === "cellXfs") styles.push(custom.get(id) ?? builtInMeaning(id));
    },
    close(name) {
      if (name === list) list = "";
    },
  });
  return styles;
}

/** A number as a cell: itself, or ISO text if it is a date or a time of day. */
export function formatted(value: number, meaning: Meaning, from1904: boolean): Cell {
  if (meaning === "number" || !(Math.abs(value) < LAST_DAY)) return value;
  const clockAlone = meaning === "clock" && value >= 0 && value < 1;
  const text = new Date(fromDayNumber(value, from1904)).toISOString().slice(0, -1).replace(".000", "");
  return clockAlone ? text.slice(11) : text.replace(/T00:00:00$/, "");
}
