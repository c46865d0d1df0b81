import type { Cell } from "../grid.ts";
import { isClock, parseDate } from "./date.ts";
import { isMissing, isNumber } from "./number.ts";

/** What a cell, or most of a column, holds. A clock is a time of day with no date. */
export type Kind = "number" | "date" | "clock" | "missing" | "text";

/** The kind of one cell. */
export function kindOf(cell: Cell): Kind {
  if (isMissing(cell)) return "missing";
  if (typeof cell === "number" || isNumber(cell)) return "number";
  return parseDate(cell) ? "date" : isClock(cell) ? "clock" : "text";
}

/** Whether a kind is data, as opposed to a word or a gap. */
export function isValue(kind: Kind): boolean {
  return kind !== "text" && kind !== "missing";
}

/** The kind of a column, from a sample of its cells. It is text only if values are rare in it. */
export function commonKind(kinds: readonly Kind[]): Kind {
  const count = (kind: Kind): number => kinds.filter((found) => found === kind).length;
  const best = (["number", "date", "clock"] as const).reduce((a, b) => (count(b) > count(a) ? b : a));
  if (count(best) > 0 && 4 * count(best) >= count("text")) return best;
  return count("text") > 0 ? "text" : "missing";
}
