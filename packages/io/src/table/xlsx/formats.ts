import type { Cell } from "../grid.ts";
import type { Archive } from "./archive.ts";

const DAY = 86_400_000;
/** The day numbers of 1 January 1970 and of 1 January 10000, counted from 1900. */
const [UNIX_EPOCH, LAST_DAY] = [25_569, 2_958_466];
const DAYS_FROM_1900_TO_1904 = 1462;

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
  // The count from 1900 includes a 29 February that the year did not have.
  const day = from1904 ? value + DAYS_FROM_1900_TO_1904 : value + Number(value >= 1 && value < 60);
  const text = new Date(Math.round((day - UNIX_EPOCH) * DAY)).toISOString().slice(0, -1).replace(".000", "");
  return clockAlone ? text.slice(11) : text.replace(/T00:00:00$/, "");
}
