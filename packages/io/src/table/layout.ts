import { KalmarError, quote } from "@kalmar/core";
import { BLANKS, NO_DELIMITER, readDelimited, type TextGrid } from "./delimited.ts";
import { cellsOf, commonest, filledWidth, type Grid, spread } from "./grid.ts";
import { commonKind, isValue, type Kind, kindOf } from "./kind.ts";
import { isUnit, namesError, namesTime } from "./names.ts";

/** Where the table is in a grid. */
export interface Layout {
  /** One for each column; `""` where the file gives none. */
  readonly names: readonly string[];
  /** Whether the names are beyond doubt a header. */
  readonly headed: boolean;
  /** The grid's rows that hold data. */
  readonly rows: Uint32Array;
}

/** The usual row of data. */
interface Shape {
  /** The number of its cells up to the last filled one. */
  readonly width: number;
  /** The same, with further cells that are there but often empty. */
  readonly fields: number;
  readonly kinds: readonly Kind[];
}

/** How a row compares with the usual one: all its values in place, some, none among its words, or nothing at all. */
type Likeness = "data" | "partial" | "words" | "gaps" | "blank";

/** How far down a header is looked for. */
const HEAD_ROWS = 400;
const TOTAL = /^(grand )?(totals?|sum|summe|gesamt|mean|average|mittelwert|moyenne)\b/i;
const NEARLY_A_VALUE = /(^|[\s<>~≈])[-+]?\d|^#|^[-+]?(inf|infinity|∞)$/i;

function isText(grid: Grid): grid is TextGrid {
  return "delimiter" in grid;
}

/** The error for a file with nothing in it. */
export function noData(): KalmarError {
  return new KalmarError("too-few-observations", "The file has no data: it is empty, or has no rows with numbers.");
}

function findShape(grid: Grid): Shape {
  const filled: number[] = [];
  for (let row = 0; row < grid.rows && filled.length < HEAD_ROWS; row++)
    if (filledWidth(grid, row) > 0) filled.push(row);
  const rows = spread(filled.slice((filled.length + 2) >> 2), 24);
  const sample = rows.map((row) => cellsOf(grid, row).map(kindOf)).filter((kinds) => kinds.some(isValue));
  const longest = sample.reduce((most, row) => Math.max(most, row.length), 0);
  const kinds = Array.from({ length: longest }, (_, c) => commonKind(sample.map((row) => row[c] ?? "missing")));
  const width = commonest(sample.map((row) => row.length));
  return { width, fields: Math.max(width, Math.min(longest, commonest(rows.map((row) => grid.fields(row))))), kinds };
}

function likeness(grid: Grid, row: number, shape: Shape): Likeness {
  const kinds = cellsOf(grid, row).map(kindOf);
  if (kinds.length === 0) return "blank";
  if (kinds.every((kind) => kind === "missing")) return "gaps";
  const typed = kinds.filter((kind, c) => kind !== "missing" && isValue(shape.kinds[c] ?? "text")).length;
  const agreeing = kinds.filter((kind, c) => isValue(kind) && kind === shape.kinds[c]).length;
  if (agreeing === 0) return "words";
  const present = kinds.filter((kind) => kind !== "missing").length;
  return agreeing === typed && present >= Math.min(2, shape.width) ? "data" : "partial";
}

/** Whether a row of numbers is the header that pandas writes for unnamed columns: ",0,1". */
function isNumberedHeader(grid: Grid, row: number): boolean {
  const cells = cellsOf(grid, row);
  return cells.length > 1 && cells.every((cell, c) => String(cell) === (c === 0 ? "" : String(c - 1)));
}

/** The header's row, or −1, and the first row of data. */
function findHead(grid: Grid, shape: Shape): [header: number, start: number] {
  const above: Likeness[] = [];
  for (let row = 0; row < grid.rows; row++) {
    const found = likeness(grid, row, shape);
    if (found !== "blank" && isNumberedHeader(grid, row)) return [row, row + 1];
    if (found === "data" || (row > 10 * HEAD_ROWS && found !== "blank")) break;
    above.push(found);
  }
  const texts = (row: number): string[] =>
    cellsOf(grid, row)
      .map(String)
      .filter((text) => text !== "");
  const fullness = (row: number): number => Math.min(texts(row).length, shape.width);
  const leading = shape.kinds.findIndex(isValue);
  const leadsWithWord = (row: number): boolean => kindOf(grid.cell(row, Math.max(0, leading))) === "text";

  let last = above.lastIndexOf("words");
  // A damaged first row of data, such as "about 3", is no header when there is a header right above it.
  const isDamaged = (row: number): boolean =>
    (texts(row).every((text) => NEARLY_A_VALUE.test(text)) && fullness(row - 1) >= fullness(row)) ||
    (shape.width === 1 && !isUnit(texts(row)[0]) && !/[\s:]/.test(texts(row - 1).join(" ")));
  while (last > 0 && above[last - 1] === "words" && isDamaged(last)) last--;

  // Of a block of worded rows, the header is the fullest; group names lie above it and units below.
  let header = -1;
  for (let row = last; row >= 0 && above[row] !== "partial"; row--) {
    if (above[row] !== "words" && header >= 0 && fullness(header) >= shape.width - 1) break;
    if (above[row] !== "words" || (above[row - 1] === "words" && texts(row).every(isUnit))) continue;
    if (header < 0 || fullness(row) > fullness(header)) header = row;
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
  const more = rows.length > 1 ? ` and ${rows.length - 1} more` : "";
  notes.push(`Skipped ${grid.place(rows[0])} (${quote(cellsOf(grid, rows[0]).join(" ").trim())})${more} ${where}.`);
}

/** The names in the last comment above the data, if it has one word for each column. */
function namesInComment(grid: TextGrid, start: number, width: number): string[] | undefined {
  const comment = grid.comments.findLast(({ before, text }) => before <= start && /^#.*\p{L}/u.test(text));
  if (!comment || comment.text.split('"').length % 2 === 0) return undefined;
  const bare = comment.text.replace(/^#+ *(columns?:)?/i, "");
  const text = grid.delimiter === BLANKS ? bare.replace(/ +([([])/g, "$1").replace(/, /g, " ") : bare;
  for (const line of [text, text.trim()]) {
    const row = readDelimited(
      new TextEncoder().encode(line),
      grid.delimiter === NO_DELIMITER ? BLANKS : grid.delimiter,
    );
    const names = row.rows === 1 ? cellsOf(row, 0) : [];
    if (names.length === width && !names.some((name) => isValue(kindOf(name)))) return names.map(String);
  }
  return undefined;
}

/** A header's names, lined up with the data. */
function headerNames(grid: Grid, header: number, start: number, shape: Shape): string[] {
  const names = cellsOf(grid, header).map(String);
  if (isText(grid) && grid.fields(header) === shape.width - 1) {
    // A space between a date and its time makes two fields of one; R leaves its row labels without a name.
    const clock = shape.kinds.indexOf("clock");
    if (grid.delimiter === BLANKS && clock > 0) names.splice(clock, 0, "");
    else if (grid.delimiter === BLANKS || grid.delimiter === "\t" || grid.isQuoted(start, 0)) names.unshift("");
  }
  while (names.length < Math.min(shape.width, isText(grid) ? grid.fields(header) : Infinity)) names.push("");
  return names;
}

/** The rows from `start` to `end` that hold data. A row of another width is refused unless its gap is plain. */
function dataRows(grid: Grid, start: number, end: number, width: number, notes: string[]): Uint32Array {
  const rows = new Uint32Array(end - start);
  const positional = isText(grid) && grid.delimiter === BLANKS;
  const [ragged, short, empty] = [0, 1, 2].map(() => ({ count: 0, rows: [] as number[] }));
  let count = 0;
  for (let row = start; row < end; row++) {
    const fields = grid.fields(row);
    let fault: typeof ragged | undefined;
    if (fields > width && filledWidth(grid, row) > width) fault = ragged;
    else if ((fields < width || width === 1) && filledWidth(grid, row) === 0) fault = empty;
    else if (fields < width && isText(grid)) fault = positional ? ragged : short;
    if (fault && fault.count++ < 3) fault.rows.push(row);
    if (fault !== empty || width === 1) rows[count++] = row;
  }
  if (ragged.count > 0) {
    const listed = ragged.rows.map((row) => {
      return `${grid.place(row)} has ${filledWidth(grid, row)} (${quote(cellsOf(grid, row).join(" | "))})`;
    });
    const more = ragged.count > 3 ? `, and ${ragged.count - 3} more differ` : "";
    throw new KalmarError(
      "bad-file",
      `Rows should have ${width} field${width === 1 ? "" : "s"}, but ${listed.join(", ")}${more}. ` +
        "Quote cells that hold the delimiter, write NA for a gap, or set --delimiter or --skip.",
    );
  }
  const where = (fault: typeof ragged): string =>
    `${grid.place(fault.rows[0])}${fault.count > 1 ? ` and ${fault.count - 1} more` : ""}`;
  if (short.count > 0) notes.push(`Too few fields on ${where(short)}: the absent cells count as missing.`);
  if (empty.count > 0) notes.push(`${width === 1 ? "Read as missing" : "Skipped"}: the empty ${where(empty)}.`);
  return rows.subarray(0, count);
}

/** Finds a grid's header and data among titles, units, totals and footnotes, and notes what it passes over. */
export function findLayout(grid: Grid, hasHeader: boolean | undefined, notes: string[]): Layout {
  const shape = findShape(grid);
  let top = 0;
  while (top < grid.rows && filledWidth(grid, top) === 0) top++;
  if (top === grid.rows) throw noData();
  // With no value in sight, the rows are taken as they stand, so that their cells can be reported.
  const stated = hasHeader ?? (shape.width === 0 ? true : undefined);
  const [header, start] = stated === undefined ? findHead(grid, shape) : stated ? [top, top + 1] : [-1, top];
  const end = shape.width === 0 ? grid.rows : findEnd(grid, shape, start);
  if (end <= start) throw noData();
  noteSkipped(grid, 0, header < 0 ? start : header, "above the table", notes);
  if (header >= 0) noteSkipped(grid, header + 1, start, "below the header", notes);
  noteSkipped(grid, end, grid.rows, "below the table", notes);

  let names = header < 0 ? undefined : headerNames(grid, header, start, shape);
  let headed = names !== undefined;
  const width = names?.length ?? (shape.fields || filledWidth(grid, top));
  if (isText(grid)) {
    const inside = grid.comments.filter(({ before }) => before > start && before < end);
    const more = inside.length > 1 ? ` and ${inside.length - 1} more` : "";
    if (inside.length > 0) notes.push(`Skipped the comment on line ${inside[0].line}${more} among the data.`);
    if (hasHeader === undefined && !names) {
      names = namesInComment(grid, start, width);
      // Three words of prose above three columns are not enough to call the file headed.
      headed = names !== undefined && (grid.delimiter !== BLANKS || namesTime(names[0]) || names.some(namesError));
      if (names) notes.push(`Took the column names from a comment: ${quote(names.join(", "))}.`);
    }
  }
  const rows = dataRows(grid, start, end, width, notes);
  if (rows.length === 0) throw noData();
  return { names: names ?? new Array<string>(width).fill(""), headed, rows };
}
