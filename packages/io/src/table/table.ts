import { checkLimit, checkWhole, KalmarError, quote } from "@kalmar/core";
import { firstLines, readDelimited, skipLines } from "./delimited.ts";
import { findDelimiter, namedDelimiter } from "./delimiter.ts";
import { toUtf8 } from "./encoding.ts";
import { type Cell, cellsOf, type Grid, spread } from "./grid.ts";
import { readJson } from "./json.ts";
import { looksLikeJson } from "./json-text.ts";
import { commonKind, type Kind, kindOf } from "./kind.ts";
import { findLayout, type Layout, noData } from "./layout.ts";
import { checkTableOptions, FILE_LIMITS, type TableOptions } from "./options.ts";
import { isWorkbook, readWorkbook } from "./workbook.ts";

/** A file's contents: its bytes, or text that is already decoded. */
export type FileContents = Uint8Array | ArrayBuffer | string;

/** A file's table. Its cells are converted only when a column is used, so a bad cell elsewhere does no harm. */
export interface Table {
  /** The header's names, made distinct; `column1`, `column2`, … where it has none. */
  readonly columns: readonly string[];
  readonly rows: number;
  /** What was skipped or assumed, in sentences for the user. */
  readonly notes: readonly string[];
}

/** What the readers of columns know about a table. Rows count from 0 over the data alone. */
export interface Body extends Table {
  /** The names as the file has them. */
  readonly labels: readonly string[];
  readonly headed: boolean;
  /** For delimited text. */
  readonly delimiter?: string;
  readonly from1904?: boolean;
  readonly options: TableOptions;
  cell(row: number, column: number): Cell;
  place(row: number): string;
  /** A column's kind, judged from a sample. */
  kind(column: number): Kind;
}

const bodies = new WeakMap<Table, Body>();

/** The cells behind a table. */
export function bodyOf(table: Table): Body {
  const body = bodies.get(table);
  if (body) return body;
  throw new KalmarError("bad-option", `Expected the table that readTable resolves to; got ${quote(table)}.`);
}

function distinctNames(labels: readonly string[], notes: string[]): string[] {
  const taken = new Set(labels);
  const copies = new Map<string, number>();
  let noted = false;
  return labels.map((label, column) => {
    const base = label || `column${column + 1}`;
    let copy = copies.get(base) ?? (label === "" && taken.has(base) ? 1 : 0);
    let name = base;
    if (copy++ > 0) {
      while (taken.has(`${base}_${copy}`)) copy++;
      name = `${base}_${copy}`;
      if (!noted) notes.push(`Several columns are named ${quote(base)}; the next one goes by ${quote(name)}.`);
      noted = true;
    }
    copies.set(base, copy);
    taken.add(name);
    return name;
  });
}

function toTable(grid: Grid, layout: Layout, options: TableOptions, notes: string[], delimiter?: string): Table {
  const { names, rows, headed } = layout;
  const table: Table = { columns: distinctNames(names, notes), rows: rows.length, notes };
  const sample = spread(rows, 24);
  const kinds: Kind[] = [];
  bodies.set(table, {
    ...table,
    labels: names,
    headed,
    delimiter,
    from1904: grid.from1904,
    options,
    cell: (row, column) => grid.cell(rows[row], column),
    place: (row) => grid.place(rows[row]),
    kind: (column) => {
      kinds[column] ??= commonKind(sample.map((row) => kindOf(grid.cell(row, column))));
      return kinds[column];
    },
  });
  return table;
}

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
  if (options.delimiter === undefined && looksLikeJson(bytes))
    return toTable(...readJson(bytes, notes), options, notes);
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
  return layOut(await readWorkbook(bytes, options.sheet, skip, notes), options, notes);
}
