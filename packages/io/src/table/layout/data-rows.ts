import { KalmarError, quote } from "@kalmar/core";
import { BLANKS, isText } from "../format/delimited.ts";
import { andMore, cellsOf, filledWidth, type Grid } from "../grid.ts";

/** The rows that have one fault: their number, and the first few. */
interface Tally {
  count: number;
  readonly rows: number[];
}

function raggedRows(grid: Grid, { count, rows }: Tally, width: number): KalmarError {
  const listed = rows.map((row) => {
    return `${grid.place(row)} has ${filledWidth(grid, row)} (${quote(cellsOf(grid, row).join(" | "))})`;
  });
  const more = count > rows.length ? `, and ${count - rows.length} more differ` : "";
  return new KalmarError(
    "bad-file",
    `Rows should have ${width} field${width === 1 ? "" : "s"}, but ${listed.join(", ")}${more}. ` +
      "Quote cells that hold the delimiter, write NA for a gap, or set --delimiter or --skip.",
  );
}

/** Whether every second line is empty, as line ends that were converted twice leave it. */
function isDoubleSpaced(grid: Grid, start: number, end: number): boolean {
  if (!isText(grid) || end - start < 5) return false;
  for (let row = end - 2; row >= start; row -= 2) {
    if (filledWidth(grid, row) > 0 || grid.isQuoted(row, 0) || filledWidth(grid, row + 1) === 0) return false;
  }
  return true;
}

/** The rows from `start` to `end` that hold data. A row of another width is refused unless its gap is plain. */
export function dataRows(grid: Grid, start: number, end: number, width: number, notes: string[]): Uint32Array {
  const rows = new Uint32Array(end - start);
  const text = isText(grid);
  const positional = text && grid.delimiter === BLANKS;
  // A spreadsheet writes the empty cell of a lone column as an empty line.
  const emptyIsMissing = width === 1 && !isDoubleSpaced(grid, start, end);
  const isBlank = (row: number): boolean => filledWidth(grid, row) === 0 && !(text && grid.isQuoted(row, 0));
  let first = start;
  while (first < end && isBlank(first)) first++;
  const [ragged, short, empty, aside] = [0, 1, 2, 3].map((): Tally => ({ count: 0, rows: [] }));
  let count = 0;
  for (let row = first; row < end; row++) {
    const fields = grid.fields(row);
    let fault: Tally | undefined;
    if (fields > width && filledWidth(grid, row) > width) fault = text ? ragged : aside;
    else if ((fields < width || width === 1) && filledWidth(grid, row) === 0) fault = empty;
    else if (fields < width && text) fault = positional ? ragged : short;
    if (fault && fault.count++ < 3) fault.rows.push(row);
    if (fault !== empty || emptyIsMissing) rows[count++] = row;
  }
  if (ragged.count > 0) throw raggedRows(grid, ragged, width);
  const where = (fault: Tally): string => `${grid.place(fault.rows[0])}${andMore(fault.count)}`;
  if (short.count > 0) notes.push(`Too few fields on ${where(short)}: the absent cells count as missing.`);
  if (aside.count > 0) notes.push(`Skipped what stands to the right of the table on ${where(aside)}.`);
  if (empty.count > 0) notes.push(`${emptyIsMissing ? "Read as missing" : "Skipped"}: the empty ${where(empty)}.`);
  return rows.subarray(0, count);
}
