import { quote } from "@kalmar/core";
import { isValue, kindOf } from "../cell/kind.ts";
import { isUnit, namesError, namesTime } from "../cell/names.ts";
import { BLANKS, isText, type TextGrid } from "../format/delimited.ts";
import { andMore, cellsOf, filledWidth, type Grid, type Layout, noData } from "../grid.ts";
import { dataRows } from "./data-rows.ts";
import { headerNames, namesInComment } from "./header.ts";
import { findShape, HEAD_ROWS, type Likeness, likeness, type Shape } from "./shape.ts";

const TOTAL = /^(grand )?(totals?|sum|summe|gesamt|mean|average|mittelwert|moyenne)\b/i;
const NEARLY_A_VALUE = /(^|[\s<>~≈])[-+]?\d|^#|^[-+]?(inf|infinity|∞)$/i;

/** Whether a row of numbers is the header that pandas writes for unnamed columns: ",0,1". */
function isNumberedHeader(grid: Grid, row: number): boolean {
  const cells = cellsOf(grid, row);
  return cells.length > 1 && cells.every((cell, c) => String(cell) === (c === 0 ? "" : String(c - 1)));
}

/** The header's row, or −1, and the first row of data. */
function findHead(grid: Grid, shape: Shape): [header: number, start: number] {
  const above: Likeness[] = [];
  const isNames = (row: number): boolean => above[row] === "words" && filledWidth(grid, row) >= shape.width;
  for (let row = 0; row < grid.rows; row++) {
    const found = likeness(grid, row, shape);
    if (found !== "blank" && !isNames(row - 1) && isNumberedHeader(grid, row)) return [row, row + 1];
    if (found === "data" || (row > 10 * HEAD_ROWS && found !== "blank")) break;
    above.push(found);
  }
  const texts = (row: number): string[] =>
    cellsOf(grid, row)
      .map(String)
      .filter((text) => text !== "");
  const fullness = (row: number): number => Math.min(texts(row).length, shape.width);
  const variety = (row: number): number => Math.min(new Set(texts(row)).size, shape.width);
  const leading = shape.kinds.findIndex(isValue);
  const leadsWithWord = (row: number): boolean => kindOf(grid.cell(row, Math.max(0, leading))) === "text";

  let last = above.lastIndexOf("words");
  // A damaged first row of data, such as "about 3", is no header when there is a header right above it.
  const isDamaged = (row: number): boolean =>
    (texts(row).every((text) => NEARLY_A_VALUE.test(text)) && fullness(row - 1) >= fullness(row)) ||
    (shape.width === 1 && !isUnit(texts(row)[0]) && !/[\s:]/.test(texts(row - 1).join(" ")));
  while (last > 0 && above[last - 1] === "words" && isDamaged(last)) last--;

  if (shape.width === 1 && last === 0 && /^[<>~≈]?[-+]?\d*[.,]\d/.test(texts(0)[0])) return [-1, 0];

  // Of a block of worded rows, the header has the most names; group names lie above it and units below.
  let header = -1;
  for (let row = last; row >= 0 && above[row] !== "partial"; row--) {
    if (above[row] !== "words" && header >= 0 && fullness(header) >= shape.width - 1) break;
    if (above[row] !== "words" || (above[row - 1] === "words" && texts(row).every(isUnit))) continue;
    if (header < 0 || variety(row) > variety(header)) header = row;
  }
  // Names may be numbers, as in "date,2019,2020".
  const previous = above.findLastIndex((found) => found !== "blank");
  const numbered = above[previous] === "partial" && leadsWithWord(previous) && fullness(previous) === shape.width;
  const adjoins = header >= 0 && fullness(header) === shape.width && !above.slice(last, previous).includes("blank");
  if (numbered && !adjoins && !NEARLY_A_VALUE.test(String(grid.cell(previous, leading))))
    return [previous, previous + 1];
  if (header >= 0) {
    const isTitle = fullness(header) === 1 && shape.width > 1 && grid.cell(header, 0) !== "";
    const spansRow = grid.fields(header) >= shape.width || (isText(grid) && grid.isQuoted(last + 1, 0));
    const ruled = above[last + 1] === "gaps" && texts(last + 1).every((text) => text.startsWith("--"));
    const start = last + (ruled ? 2 : 1);
    return isTitle && !(spansRow && shape.width === 2) ? [-1, start] : [header, start];
  }
  return [-1, previous < 0 ? above.length : above.findIndex((found) => found !== "blank")];
}

/** One past the last row of data: totals and footnotes come after it. */
function findEnd(grid: Grid, shape: Shape, start: number): number {
  let end = grid.rows;
  for (; end > start; end--) {
    const found = likeness(grid, end - 1, shape);
    if (found === "blank") {
      if (isText(grid) && grid.fields(end - 1) === 1 && grid.isQuoted(end - 1, 0)) break;
      continue;
    }
    const first = String(grid.cell(end - 1, 0));
    const setApart = end - 2 >= start && filledWidth(grid, end - 2) === 0;
    const footnote = found === "words" && /\p{L}{3}/u.test(first) && (shape.width > 1 || setApart);
    const total = TOTAL.test(first) && isValue(shape.kinds[0] ?? "text");
    if (!(footnote || total) || grid.rows - end > HEAD_ROWS) break;
  }
  return end;
}

function noteSkipped(grid: Grid, from: number, to: number, where: string, notes: string[]): void {
  const rows: number[] = [];
  for (let row = from; row < to; row++) if (filledWidth(grid, row) > 0) rows.push(row);
  if (rows.length === 0) return;
  const first = quote(cellsOf(grid, rows[0]).join(" ").trim());
  notes.push(`Skipped ${grid.place(rows[0])} (${first})${andMore(rows.length)} ${where}.`);
}

/** Notes the lines among the data that are no rows of their own. */
function noteOtherLines(grid: TextGrid, start: number, end: number, width: number, notes: string[]): void {
  const isLikeRow = (text: string): boolean => {
    const fields = text.split(grid.delimiter === BLANKS ? /\s+/ : grid.delimiter);
    return fields.length === width && fields.slice(1).some((field) => isValue(kindOf(field.trim())));
  };
  const inside = grid.comments.filter(({ before, text }) => {
    return (before > start && before < end) || (before >= start && isLikeRow(text));
  });
  if (inside.length > 0) {
    const lines = `line ${inside[0].line}${andMore(inside.length)}`;
    notes.push(`Skipped the comment on ${lines}; if it is data, put its first cell in quotes.`);
  }
  if (grid.enclosing !== undefined) {
    notes.push(`The quote that opens on line ${grid.enclosing} takes in further lines; they are no rows of their own.`);
  }
}

/** Finds a grid's header and data among titles, units, totals and footnotes, and notes what it passes over. */
export function findLayout(grid: Grid, hasHeader: boolean | undefined, notes: string[]): Layout {
  const shape = findShape(grid);
  let top = 0;
  while (top < grid.rows && filledWidth(grid, top) === 0) top++;
  if (top === grid.rows) throw noData();
  // With no value in sight, the rows are taken as they stand, so that their cells can be reported.
  const stated =
    hasHeader ?? (shape.width === 0 ? cellsOf(grid, top).some((cell) => kindOf(cell) === "text") : undefined);
  const [header, start] = stated === undefined ? findHead(grid, shape) : stated ? [top, top + 1] : [-1, top];
  const end = shape.width === 0 ? grid.rows : findEnd(grid, shape, start);
  if (end <= start) throw noData();
  let names = header < 0 ? undefined : headerNames(grid, header, start, shape);
  if (stated) names ??= cellsOf(grid, header).map(String);
  noteSkipped(grid, 0, names ? header : start, "above the table", notes);
  if (names) noteSkipped(grid, header + 1, start, "below the header", notes);
  noteSkipped(grid, end, grid.rows, "below the table", notes);

  // Three words of prose above three columns are not enough to call a whitespace table headed.
  const isSure = (words: readonly string[]): boolean =>
    !isText(grid) || grid.delimiter !== BLANKS || namesTime(words[0]) || words.some(namesError);
  let headed = names !== undefined && (stated || filledWidth(grid, header + 1) > 0 || isSure(names));
  const width = names?.length ?? (shape.fields || filledWidth(grid, top));
  if (isText(grid)) noteOtherLines(grid, start, end, width, notes);
  if (isText(grid) && hasHeader === undefined && !names) {
    names = namesInComment(grid, start, width);
    headed = names !== undefined && isSure(names);
    if (names) notes.push(`Took the column names from a comment: ${quote(names.join(", "))}.`);
    else if (width === 1 && grid.cell(start, 0) === "0" && end > start + 1 && /\./.test(`${grid.cell(start + 1, 0)}`)) {
      notes.push("Read the 0 on the first line as a value; if it is the name that pandas gives, add --header yes.");
    }
  }
  const rows = dataRows(grid, start, end, width, notes);
  if (rows.length === 0) throw noData();
  const first = String(grid.cell(rows[0], 0));
  if (width === 1 && names && /^-+$/.test(first) && kindOf(first) === "missing") {
    notes.push(`Read the ${first} on ${grid.place(rows[0])} as a missing value; if it is a unit or a rule, remove it.`);
  }
  return { names: names ?? new Array<string>(width).fill(""), headed, rows };
}
