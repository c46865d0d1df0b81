import { parseDate } from "../cell/date.ts";
import { isValue, kindOf } from "../cell/kind.ts";
import { BLANKS, isText, NO_DELIMITER, readDelimited, type TextGrid } from "../format/delimited.ts";
import { cellsOf, type Grid } from "../grid.ts";
import type { Shape } from "./shape.ts";

/** The names in the last comment above the data, if it has one word for each column. */
export function namesInComment(grid: TextGrid, start: number, width: number): string[] | undefined {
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

/** The words above a whitespace table as one name for each column; nothing if they are prose. */
function wordsAsNames(grid: TextGrid, words: readonly string[], start: number, shape: Shape): string[] | undefined {
  const names: string[] = [];
  for (const word of /^(%+|\/\/|[;!*])$/.test(words[0]) && words.length > shape.width ? words.slice(1) : words) {
    if (/^[([]/.test(word) && names.length > 0 && words.length > shape.width) names[names.length - 1] += ` ${word}`;
    else names.push(word);
  }
  if (names.length !== shape.width - 1) return names.length === shape.width ? names : undefined;
  // A space inside a date makes two fields of one; R leaves its row labels without a name.
  const [first, second] = [grid.cell(start, 0), grid.cell(start, 1)];
  const clock = shape.kinds.indexOf("clock");
  if (clock > 0 || parseDate(`${first} ${second}`)) {
    names.splice(Math.max(1, clock), 0, "");
    return names;
  }
  return grid.isQuoted(start, 0) || shape.kinds[0] !== "number" || /^[01]$/.test(String(first))
    ? ["", ...names]
    : undefined;
}

/** A header's names, lined up with the data; nothing if the row turns out to be a title. */
export function headerNames(grid: Grid, header: number, start: number, shape: Shape): string[] | undefined {
  const names = cellsOf(grid, header).map(String);
  if (isText(grid) && grid.delimiter === BLANKS && shape.width > 0) return wordsAsNames(grid, names, start, shape);
  const oneShort = isText(grid) && grid.fields(header) === shape.width - 1;
  if (oneShort && (grid.delimiter === "\t" || grid.isQuoted(start, 0))) names.unshift("");
  while (names.length < Math.min(shape.width, isText(grid) ? grid.fields(header) : Infinity)) names.push("");
  return names;
}
