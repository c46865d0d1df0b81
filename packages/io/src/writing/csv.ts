import { KalmarError, quote } from "@kalmar/core";
import { terminalText } from "./terminal.ts";

/** A column to write. `NaN`, `null` and `undefined` are missing. */
export type CsvColumn = ArrayLike<number | string | boolean | null | undefined>;

/** Named columns of one length: a record, or pairs where the order of names such as "2020" matters. */
export type CsvColumns = Readonly<Record<string, CsvColumn>> | Iterable<readonly [string, CsvColumn]>;

const ROWS_IN_CHUNK = 4096;

function textField(text: string): string {
  // A spreadsheet runs a cell that starts with one of these, even in quotes; an apostrophe keeps it text.
  const formula = /^\s*[=+\-@＝＋－＠]/.test(text) && !/^-\d+(\.\d+)?$/.test(text);
  const safe = `${formula ? "'" : ""}${terminalText(text, { multiline: true })}`;
  return /[",;\n]|^[#\s]|\s$/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

function field(value: CsvColumn[number]): string {
  if (typeof value === "number") return Number.isNaN(value) ? "" : String(value);
  return value === null || value === undefined ? "" : textField(String(value));
}

/** `toCsv` in pieces of whole lines, for a table that is too long for one string. */
export function* csvChunks(columns: CsvColumns): Generator<string> {
  if (typeof columns !== "object" || columns === null) {
    throw new KalmarError("bad-option", `CSV is written from named columns; got ${quote(columns)}.`);
  }
  const entries = Symbol.iterator in columns ? [...columns] : Object.entries(columns);
  const rows = entries[0]?.[1]?.length ?? 0;
  for (const [name, column] of entries) {
    if (typeof column === "object" && column?.length === rows) continue;
    throw new KalmarError("bad-option", `Column ${quote(name)} must be a list as long as the first, of ${rows} rows.`);
  }
  yield `${entries.map(([name]) => textField(name)).join(",")}\n`;
  for (let from = 0; from < rows; from += ROWS_IN_CHUNK) {
    const lines: string[] = [];
    for (let row = from; row < Math.min(rows, from + ROWS_IN_CHUNK); row++) {
      // Most readers drop an empty line, so a lone missing value is quoted.
      lines.push(entries.map(([, column]) => field(column[row])).join(",") || '""');
    }
    yield `${lines.join("\n")}\n`;
  }
}

/**
 * Columns as CSV. Numbers keep every digit, a missing value is an empty cell, and text never becomes a spreadsheet
 * formula or a terminal's escape code.
 *
 * @example
 * toCsv({ id: ["=1+1"], mean: [-2.5] }) // "id,mean\n'=1+1,-2.5\n"
 */
export function toCsv(columns: CsvColumns): string {
  return [...csvChunks(columns)].join("");
}
