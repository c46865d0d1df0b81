import { checkChoice, checkOptions, KalmarError, quote } from "@kalmar/core";

/** The largest files that the readers accept. The number of rows and of cells is limited by core's `LIMITS`. */
export const FILE_LIMITS = {
  /** Delimited text, measured as UTF-8. */
  bytes: 2_000_000_000,
  /** JSON is parsed from one string, which can be no longer. */
  jsonBytes: 500_000_000,
  /** Numbers, texts, lists and objects, each of which takes room on the heap. */
  jsonItems: 50_000_000,
  /** The parts of a workbook that are read, once unpacked. */
  workbookBytes: 1_000_000_000,
  sheetCells: 30_000_000,
  columns: 100_000,
  cellBytes: 1_000_000,
  groups: 10_000_000,
} as const;

/** The mark between a number's whole part and its fraction. */
export type DecimalMark = "." | ",";

/** The order of day, month and year in a date such as 01/02/03. */
export type DateOrder = "dmy" | "mdy" | "ymd";

/** What `readTable` would otherwise work out from the file. */
export interface TableOptions {
  /** A label that `TextDecoder` knows, such as `"windows-1250"`. */
  readonly encoding?: string;
  /** One character, `"tab"`, `"space"` for any run of blanks, or `"none"` for a single column. */
  readonly delimiter?: string;
  readonly decimal?: DecimalMark;
  readonly dateOrder?: DateOrder;
  /** The zone of times that carry no offset, such as `"Europe/Berlin"`. Without it they count as they read. */
  readonly timeZone?: string;
  /** Whether the first row, after those skipped, names the columns. */
  readonly header?: boolean;
  /** The number of lines to pass over at the top. */
  readonly skip?: number;
  /** Further spellings of a missing value, such as `-999`. */
  readonly missing?: string | number | readonly (string | number)[];
  /** A workbook's sheet, by name or counted from 1. */
  readonly sheet?: string | number;
}

/** The keys of `TableOptions`. */
export const TABLE_OPTIONS = [
  "encoding",
  "delimiter",
  "decimal",
  "dateOrder",
  "timeZone",
  "header",
  "skip",
  "missing",
  "sheet",
] as const;

/** Refuses unknown options and values of the wrong type. */
export function checkTableOptions(options: TableOptions): void {
  checkOptions("readTable", options, TABLE_OPTIONS);
  if (options.decimal !== undefined) checkChoice("decimal mark", options.decimal, [".", ","]);
  if (options.dateOrder !== undefined) checkChoice("date order", options.dateOrder, ["dmy", "mdy", "ymd"]);
  const types = { encoding: "string", delimiter: "string", timeZone: "string", header: "boolean" } as const;
  for (const [key, type] of Object.entries(types)) {
    const value = options[key as keyof typeof types];
    if (value !== undefined && typeof value !== type) {
      throw new KalmarError("bad-option", `The option ${key} must be a ${type}; got ${quote(value)}.`);
    }
  }
}
