import { checkLimit, checkWhole, KalmarError, quote } from "@kalmar/core";
import { kindOf } from "./cell/kind.ts";
import { firstLines, readDelimited, skipLines } from "./format/delimited.ts";
import { findDelimiter, namedDelimiter } from "./format/delimiter.ts";
import { toUtf8 } from "./format/encoding.ts";
import { readJson } from "./format/json.ts";
import { looksLikeJson } from "./format/json-text.ts";
import { isWorkbook, readWorkbook } from "./format/workbook.ts";
import { cellsOf, type Grid, noData } from "./grid.ts";
import { findLayout } from "./layout/layout.ts";
import { checkTableOptions, FILE_LIMITS, type TableOptions } from "./options.ts";
import { type Table, toTable } from "./table.ts";

/** A file's contents: its bytes, or text that is already decoded. */
export type FileContents = Uint8Array | ArrayBuffer | string;

/** The table in a grid. A lone row of more numbers than a time, a value and an error is a series on its side. */
function layOut(grid: Grid, options: TableOptions, notes: string[], delimiter?: string): Table {
  const layout = findLayout(grid, options.header, notes);
  const [row] = layout.rows;
  const lone = layout.rows.length === 1 && options.header === undefined && layout.names.every((name) => name === "");
  const cells = lone ? cellsOf(grid, row) : [];
  if (cells.length <= 3 || cells.some((cell) => kindOf(cell) === "date")) {
    return toTable(grid, layout, options, notes, delimiter);
  }
  notes.push(`Read the ${cells.length} cells of the only row as one column; --header no keeps them a row.`);
  const column: Grid = {
    rows: cells.length,
    fields: () => 1,
    cell: (field) => cells[field],
    place: (field) => `${grid.place(row)}, field ${field + 1}`,
  };
  const rows = Uint32Array.from(cells.keys());
  return toTable(column, { names: [""], headed: false, rows }, options, notes, delimiter);
}

function readText(text: Uint8Array, options: TableOptions, skip: number, notes: string[]): Table {
  if (options.sheet !== undefined) throw new KalmarError("bad-option", "--sheet is for xlsx workbooks; this is text.");
  const bytes = skipLines(text, skip);
  if (options.delimiter === undefined && looksLikeJson(bytes)) {
    if (options.header !== undefined) throw new KalmarError("bad-option", "--header has no effect on JSON.");
    return toTable(...readJson(bytes, notes), options, notes);
  }
  const [first = ""] = firstLines(bytes, 1);
  if (first === "") throw noData();
  if (/^\s*<(!doctype|html|\?xml)/i.test(first)) {
    throw new KalmarError("bad-file", "The file is HTML or XML, not a table; export or download it as CSV.");
  }
  // Excel takes the delimiter from a first line such as "sep=;".
  const declared = /^"?sep=(.)"?[,;\s]*$/i.exec(first)?.[1];
  const named = options.delimiter ?? declared;
  const delimiter = named === undefined ? findDelimiter(bytes, options.decimal) : namedDelimiter(named);
  const extra = declared === undefined ? 0 : 1;
  const grid = readDelimited(skipLines(bytes, extra), delimiter, skip + extra + 1);
  return layOut(grid, options, notes, delimiter);
}

function toBytes(contents: FileContents): Uint8Array {
  if (typeof contents === "string") return new TextEncoder().encode(contents);
  if (contents instanceof ArrayBuffer) return new Uint8Array(contents);
  if (ArrayBuffer.isView(contents)) return new Uint8Array(contents.buffer, contents.byteOffset, contents.byteLength);
  throw new KalmarError("bad-file", `A file's contents must be bytes or text; got ${quote(contents)}.`);
}

/**
 * Reads CSV, TSV, a whitespace table, JSON or an xlsx workbook, telling them apart by their contents.
 * The table refers to the bytes given, so leave them unchanged while it is in use.
 *
 * @example
 * (await readTable("Datum;Ozon\n01.05.1973;41,5\n")).columns // ["Datum", "Ozon"]
 */
export async function readTable(contents: FileContents, options: TableOptions = {}): Promise<Table> {
  checkTableOptions(options);
  const skip = checkWhole("--skip", options.skip ?? 0);
  const bytes = toBytes(contents);
  checkLimit("The file's size in bytes", bytes.length, FILE_LIMITS.bytes);
  const notes: string[] = [];
  if (!isWorkbook(bytes)) {
    return readText(
      toUtf8(bytes, typeof contents === "string" ? "utf-8" : options.encoding, notes),
      options,
      skip,
      notes,
    );
  }
  const idle = (["delimiter", "encoding"] as const).find((key) => options[key] !== undefined);
  if (idle) notes.push(`--${idle} is for text, and has no effect on a workbook.`);
  return layOut(await readWorkbook(bytes, options.sheet, skip, notes), options, notes);
}
