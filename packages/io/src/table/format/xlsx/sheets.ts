// Readers of whole workbooks turn #DIV/0! into an empty cell, read ISO dates in the machine's zone, and fill the
// rectangle out to the furthest stray cell. So libraries unpack and parse here, and the cells are read below.
import { checkLimit, quote } from "@kalmar/core";
import type { Cell } from "../../grid.ts";
import { FILE_LIMITS } from "../../options.ts";
import { type Archive, damaged, openArchive, unreadable } from "./archive.ts";
import { formatted, type Meaning, readStyles } from "./formats.ts";

/** The size of a worksheet in Excel. */
const [MOST_ROWS, MOST_COLUMNS] = [1_048_576, 16_384];

/** One worksheet. */
export interface Sheet {
  readonly name: string;
  readonly hidden: boolean;
  /** Reads its cells. Rows and cells that are empty are holes. */
  read(): Cell[][];
}

/** What the sheets of a workbook share. */
interface Book {
  readonly strings: readonly string[];
  readonly styles: readonly Meaning[];
  readonly from1904: boolean;
  /** Set by programs that write formulas with 0 for a result, and leave the computing to Excel. */
  readonly uncomputed: boolean;
}

interface StoredCell {
  readonly type: string;
  readonly style: number;
  value: string;
  formula?: string;
}

function readStrings(archive: Archive, path: string): string[] {
  const strings: string[] = [];
  let phonetic = false;
  archive(path, {
    open(name) {
      if (name === "si") strings.push("");
      phonetic ||= name === "rPh";
    },
    close(name, text) {
      if (name === "t" && !phonetic) strings[strings.length - 1] += text;
      phonetic &&= name !== "rPh";
    },
  });
  return strings;
}

function cellOf({ type, style, value, formula }: StoredCell, book: Book): Cell {
  // A formula with no result is shown as it is written, to be reported like any other bad cell.
  if (formula !== undefined && type === "n" && (value === "" || (value === "0" && book.uncomputed)))
    return `=${formula}`;
  if (value === "") return "";
  if (type === "b") return value === "1" ? "TRUE" : "FALSE";
  if (type === "n" && Number.isFinite(Number(value.trim() || Number.NaN))) {
    // Only its style tells a date from a number.
    if (style > 0 && book.styles.length === 0) throw damaged("its styles are absent");
    return formatted(Number(value), book.styles[style] ?? "number", book.from1904);
  }
  const text: string | undefined = type === "s" ? book.strings[Number(value)] : value;
  if (text === undefined) throw damaged(`its text number ${quote(value)} is absent`);
  return text.replace(/_x([\dA-F]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16))).trim();
}

/** The column of an address such as AB12, counted from 0. */
function columnOf(address: string): number {
  let column = 0;
  for (let i = 0; address.charCodeAt(i) >= 65; i++) column = 26 * column + (address.charCodeAt(i) & 31);
  return column - 1;
}

function readCells(archive: Archive, path: string, book: Book): Cell[][] {
  const rows: Cell[][] = [];
  let [row, column, cells] = [-1, -1, 0];
  let cell: StoredCell | undefined;
  const found = archive(path, {
    open(name, attribute) {
      if (name === "row") [row, column] = [Number(attribute("r") ?? row + 2) - 1, -1];
      if (name === "c") {
        const address = attribute("r");
        column = address ? columnOf(address) : column + 1;
        cell = { type: attribute("t") ?? "n", style: Number(attribute("s") ?? 0), value: "" };
      }
    },
    close(name, text) {
      if (!cell) return;
      if (name === "v" || name === "t") cell.value += text;
      if (name === "f") cell.formula = text;
      if (name !== "c") return;
      const value = cellOf(cell, book);
      cell = undefined;
      if (value === "") return;
      if (!(Number.isInteger(row) && row >= 0 && row < MOST_ROWS && column >= 0 && column < MOST_COLUMNS)) {
        throw unreadable("a cell lies outside the sheet");
      }
      rows[row] ??= [];
      cells += Math.max(0, column + 1 - rows[row].length);
      checkLimit("The number of cells in a sheet", cells, FILE_LIMITS.sheetCells);
      rows[row][column] = value;
    },
  });
  if (!found) throw damaged(`it lacks ${quote(path)}`);
  return rows;
}

/** The worksheets of an xlsx workbook, in order, and the year from which it counts days. */
export function openWorkbook(bytes: Uint8Array): { sheets: Sheet[]; from1904: boolean } {
  const archive = openArchive(bytes);
  const links: { id?: string; type: string; path: string }[] = [];
  archive("xl/_rels/workbook.xml.rels", {
    open(name, attribute) {
      if (name !== "Relationship") return;
      const [type = "", target = ""] = [attribute("Type"), attribute("Target")];
      const path = target.startsWith("/") ? target.slice(1) : `xl/${target}`;
      links.push({ id: attribute("Id"), type: type.slice(type.lastIndexOf("/") + 1), path });
    },
  });
  const pathOf = (type: string): string => links.find((link) => link.type === type)?.path ?? `xl/${type}.xml`;
  const isSet = (flag?: string): boolean => flag === "1" || flag === "true";
  const book = {
    strings: readStrings(archive, pathOf("sharedStrings")),
    styles: readStyles(archive, pathOf("styles")),
    from1904: false,
    uncomputed: false,
  };
  const sheets: Sheet[] = [];
  archive("xl/workbook.xml", {
    open(name, attribute) {
      if (name === "workbookPr") book.from1904 ||= isSet(attribute("date1904"));
      if (name === "calcPr") book.uncomputed = isSet(attribute("fullCalcOnLoad"));
      const link = name === "sheet" ? links.find(({ id }) => id === attribute("id")) : undefined;
      if (link?.type !== "worksheet") return;
      const hidden = (attribute("state") ?? "visible") !== "visible";
      sheets.push({ name: attribute("name") ?? "", hidden, read: () => readCells(archive, link.path, book) });
    },
  });
  if (sheets.length === 0) throw unreadable("it has no worksheet");
  return { sheets, from1904: book.from1904 };
}
