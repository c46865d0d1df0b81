import { checkLimit, KalmarError, LIMITS } from "@kalmar/core";
import type { Grid } from "../grid.ts";
import { FILE_LIMITS } from "../options.ts";

// CSV libraries make a string for each cell, which is gigabytes for ten million rows. This reader keeps the bytes and
// an index of where each cell starts, and makes a string only while a cell is being read.

const [TAB, LINE_FEED, RETURN, SPACE, QUOTE, HASH, BACKTICK] = [9, 10, 13, 32, 34, 35, 96];
const WINDOW = 8192;
const SPREADSHEET_ERROR = /^#(N\/?A|N\/D|NV|DIV\/0!|VALUE!|REF!|NAME\?|NUM!|NULL!)(?![a-z])/i;

/** The delimiter that stands for any run of spaces and tabs. */
export const BLANKS = " ";

/** The delimiter of a file with one column. */
export const NO_DELIMITER = "\n";

/** Delimited text as a grid, with what only text has. */
export interface TextGrid extends Grid {
  readonly delimiter: string;
  /** The comment lines that are set aside, each with the index of the row that follows it. Only the first are kept. */
  readonly comments: readonly { readonly text: string; readonly line: number; readonly before: number }[];
  /** The first line on which a quote opens that takes in both a line end and a delimiter, as a stray one would. */
  readonly enclosing?: number;
  isQuoted(row: number, column: number): boolean;
}

/** Whether a grid came from delimited text. */
export function isText(grid: Grid): grid is TextGrid {
  return "delimiter" in grid;
}

const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });

/** Whether a line is a `#` comment, or the fence around a table that was copied from Markdown. */
function isComment(line: string): boolean {
  return line.startsWith("```") || (line.startsWith("#") && !SPREADSHEET_ERROR.test(line));
}

/** The start of the line after the one that ends at `at`. A doubled return, as Python leaves on Windows, is one end. */
function nextLine(bytes: Uint8Array, at: number): number {
  if (bytes[at] !== RETURN) return at + 1;
  if (bytes[at + 1] === LINE_FEED) return at + 2;
  return bytes[at + 1] === RETURN && bytes[at + 2] === LINE_FEED ? at + 3 : at + 1;
}

function lineEnd(bytes: Uint8Array, from: number): number {
  let at = from;
  while (at < bytes.length && bytes[at] !== LINE_FEED && bytes[at] !== RETURN) at++;
  return at;
}

/** The text after its first `count` lines. */
export function skipLines(bytes: Uint8Array, count: number): Uint8Array {
  let at = 0;
  for (let line = 0; line < count && at < bytes.length; line++) at = nextLine(bytes, lineEnd(bytes, at));
  return bytes.subarray(at);
}

/** The first `count` lines that are neither blank nor comments, each cut to a length that suits a sample. */
export function firstLines(bytes: Uint8Array, count: number): string[] {
  const lines: string[] = [];
  for (let at = 0; at < bytes.length && lines.length < count; ) {
    const end = lineEnd(bytes, at);
    const line = end === at ? "" : utf8.decode(bytes.subarray(at, Math.min(end, at + 4096)));
    if (/[^\s,;]/.test(line) && !isComment(line.trimStart())) lines.push(line);
    at = nextLine(bytes, end);
  }
  return lines;
}

/** Upper bounds on the numbers of lines and of delimiters, so that limits are checked before the index is allocated. */
function measure(bytes: Uint8Array, separator: number): [lines: number, delimiters: number] {
  let lines = 1;
  let delimiters = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === LINE_FEED || byte === RETURN) {
      lines++;
      if (byte === RETURN) at = nextLine(bytes, at) - 1;
    } else if (separator !== SPACE) {
      if (byte === separator) delimiters++;
    } else if ((byte === SPACE || byte === TAB) && at > 0 && bytes[at - 1] !== SPACE && bytes[at - 1] !== TAB) {
      delimiters++;
    }
  }
  return [lines, delimiters];
}

/** The position after the quote that closes the one at `open`, and the number of line ends between them. */
function closeQuote(bytes: Uint8Array, open: number, separator: number, line: number): [after: number, breaks: number] {
  let breaks = 0;
  for (let at = open + 1; at < bytes.length; at++) {
    if (bytes[at] === LINE_FEED || bytes[at] === RETURN) {
      breaks++;
      at = nextLine(bytes, at) - 1;
    } else if (bytes[at] === QUOTE && bytes[++at] !== QUOTE) {
      // Two stray quotes must not swallow the rows between them.
      if (breaks === 0 || at >= bytes.length || bytes[at] === separator || bytes[at] <= RETURN) return [at, breaks];
      break;
    }
  }
  throw new KalmarError("bad-file", `The quote that opens on line ${line} is never closed; close or remove it.`);
}

/** Reads spans of UTF-8 as strings. Neighbouring spans share one decoded window, where that is all ASCII. */
function spanReader(bytes: Uint8Array): (from: number, to: number) => string {
  let [start, end, text] = [0, 0, ""];
  let ascii = true;
  return (from, to) => {
    if (from < start || to > end) {
      checkLimit("The length of a cell", to - from, FILE_LIMITS.cellBytes);
      start = from;
      end = Math.min(bytes.length, Math.max(to, from + WINDOW));
      text = utf8.decode(bytes.subarray(start, end));
      ascii = text.length === end - start;
    }
    return ascii ? text.slice(from - start, to - start) : utf8.decode(bytes.subarray(from, to));
  };
}

/** Indexes delimited text. Quoting follows RFC 4180; lines end in any way; `firstLine` numbers the first of them. */
export function readDelimited(bytes: Uint8Array, delimiter: string, firstLine = 1): TextGrid {
  const separator = delimiter.charCodeAt(0);
  const blanks = delimiter === BLANKS;
  const otherSeparator = blanks ? TAB : separator;
  const [mostRows, delimiters] = measure(bytes, separator);
  // The allowance is for a header, titles and the last line's end.
  if (mostRows > LIMITS.rows + 1000) checkLimit("The number of lines", mostRows - 1, LIMITS.rows);
  checkLimit("The number of cells", mostRows + delimiters, LIMITS.cells);

  // Row r owns bounds[firstBound[r]] up to bounds[firstBound[r + 1] − 1]: each cell's start, then one past its end.
  const bounds = new Uint32Array(2 * mostRows + delimiters);
  const firstBound = new Uint32Array(mostRows + 1);
  const lines = new Uint32Array(mostRows);
  const comments: { text: string; line: number; before: number }[] = [];
  const span = spanReader(bytes);
  const length = bytes.length;
  const skipPadding = (from: number): number => {
    let at = from;
    while (at < length && (bytes[at] === SPACE || (bytes[at] === TAB && separator !== TAB))) at++;
    return at;
  };
  let rows = 0;
  let used = 0;
  let enclosing: number | undefined;
  for (let at = 0, line = firstLine; at < length; line++, at = nextLine(bytes, at)) {
    at = skipPadding(at);
    if (bytes[at] === HASH || bytes[at] === BACKTICK) {
      const end = lineEnd(bytes, at);
      const text = span(at, Math.min(end, at + WINDOW));
      if (isComment(text)) {
        if (comments.length < 100_000) comments.push({ text, line, before: rows });
        at = end;
        continue;
      }
    }
    lines[rows] = line;
    for (;;) {
      bounds[used++] = at;
      if (bytes[at] === QUOTE) {
        const [after, breaks] = closeQuote(bytes, at, separator, line);
        if (breaks > 0 && !blanks && bytes.subarray(at, after).includes(separator)) enclosing ??= line;
        at = after;
        line += breaks;
      }
      let byte = LINE_FEED;
      for (; at < length; at++) {
        byte = bytes[at];
        if (byte === separator || byte === otherSeparator || byte === LINE_FEED || byte === RETURN) break;
      }
      if (at >= length || byte === LINE_FEED || byte === RETURN) break;
      const next = skipPadding(at + 1);
      const remark = bytes[next] === HASH && blanks && isComment(span(next, Math.min(length, next + 9)));
      if (remark || (blanks && (next >= length || bytes[next] === LINE_FEED || bytes[next] === RETURN))) break;
      at = next;
    }
    bounds[used++] = at + 1;
    if (blanks) at = lineEnd(bytes, at);
    checkLimit("The number of columns", used - firstBound[rows] - 1, FILE_LIMITS.columns);
    firstBound[++rows] = used;
  }

  const fields = (row: number): number => firstBound[row + 1] - firstBound[row] - 1;
  return {
    rows,
    delimiter,
    comments,
    enclosing,
    fields,
    place: (row) => `line ${lines[row]}`,
    isQuoted: (row, column) => column < fields(row) && bytes[bounds[firstBound[row] + column]] === QUOTE,
    cell(row, column) {
      const index = firstBound[row] + column;
      if (index + 1 >= firstBound[row + 1]) return "";
      const from = bounds[index];
      let to = bounds[index + 1] - 1;
      // The next cell starts after its padding, so step back over that to the delimiter.
      if (!blanks && index + 2 < firstBound[row + 1]) while (bytes[to] !== separator) to--;
      if (to <= from) return "";
      const text = span(from, to).trim();
      if (bytes[from] !== QUOTE || !text.endsWith('"')) return text;
      const inner = text.slice(1, -1).trim();
      return inner.includes('"') ? inner.replaceAll('""', '"') : inner;
    },
  };
}
