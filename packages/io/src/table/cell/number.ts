import type { Cell } from "../grid.ts";
import type { DecimalMark } from "../options.ts";

const MISSING = new Set([
  ..."na n/a n.a. n.a n.d. n/d k.a. nan -nan null (null) none nil undefined missing nat <na> \\n".split(" "),
  ..."#n/a #na #nv #n/d 1.#ind -1.#ind 1.#qnan -1.#qnan . .. ... … - -- --- – — ? :".split(" "),
  "#n/a n/a",
]);

const POWERS_OF_TEN = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

// Groups are of three digits, or of two before the last three as in India.
const WRITTEN = {
  ".": /^[+-]?(?:(?:\d+|[1-9]\d{0,2}([, '’])(?:(?:\d{3}\1)*|(?:\d\d,)+)\d{3})(?:\.\d*)?|\.\d+)(?:[ed][+-]?\d+)?$/i,
  ",": /^[+-]?(?:(?:\d+|[1-9]\d{0,2}([. '’])(?:\d{3}\1)*\d{3})(?:,\d+)?|,\d+)(?:[ed][+-]?\d+)?$/i,
} as const;

/** Whether a cell is empty, or one of the usual spellings of a missing value. */
export function isMissing(cell: Cell): boolean {
  return cell === "" || (typeof cell === "string" && cell.length < 10 && MISSING.has(cell.toLowerCase()));
}

/** Text with full-width characters, unusual spaces and the typographic minus as their ASCII forms. */
export function toAscii(text: string): string {
  return text
    .replace(/[！-～]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    .replace(/[\u200b\u200e\u200f\ufeff]/g, "")
    .replace(/\s+/g, " ")
    .replace(/[−–‑]/g, "-");
}

function parseWritten(text: string, mark: DecimalMark): number {
  if (text.length > 400) return Number.NaN;
  const bare = toAscii(text)
    .replace(/^\((.*)\)$|^(.*\d)-$/, "-$1$2")
    .replace(/^([+-]?)[$€£¥₹] ?| ?[$€£¥₹%]$/, "$1");
  if (!WRITTEN[mark].test(bare)) return Number.NaN;
  const digits = mark === "." ? bare.replace(/[, '’]/g, "") : bare.replace(/[. '’]/g, "").replace(",", ".");
  return Number(digits.replace(/d/i, "e"));
}

/**
 * The number that `text` spells with the given decimal mark, correctly rounded; `NaN` if it spells none.
 *
 * @example
 * parseNumber("1.234,5", ",") // 1234.5
 */
export function parseNumber(text: string, mark: DecimalMark): number {
  const markCode = mark === "." ? 46 : 44;
  const start = text.charCodeAt(0) === 45 ? 1 : 0;
  let whole = 0;
  let markAt = -1;
  for (let i = start; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code >= 48 && code <= 57) whole = whole * 10 + (code - 48);
    else if (code === markCode && markAt < 0 && i + 1 < text.length) markAt = i;
    else if ((code | 32) === 101 && i > start && mark === ".") return Number(text) || parseWritten(text, mark);
    else return parseWritten(text, mark);
  }
  const digits = text.length - start - (markAt < 0 ? 0 : 1);
  if (digits <= 0) return Number.NaN;
  if (digits > 15) return Number(mark === "." ? text : text.replace(",", "."));
  // Both operands are exact, so the one division rounds correctly.
  const size = markAt < 0 ? whole : whole / POWERS_OF_TEN[text.length - 1 - markAt];
  return start === 1 ? -size : size;
}

/** Whether a cell is a number under either decimal mark. */
export function isNumber(cell: Cell): boolean {
  return typeof cell === "number" || !Number.isNaN(parseNumber(cell, ".")) || !Number.isNaN(parseNumber(cell, ","));
}
