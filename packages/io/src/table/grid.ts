import { KalmarError } from "@kalmar/core";

/** What a cell holds: trimmed text, or a number where the format has such a type. An absent cell is `""`. */
export type Cell = string | number;

/** A file's rows as they stand, of any lengths, before anything is known about headers or types. */
export interface Grid {
  readonly rows: number;
  /** Whether the days of a spreadsheet count from 1904, not from 1900. */
  readonly from1904?: boolean;
  /** The number of fields in a row, empty ones included. */
  fields(row: number): number;
  cell(row: number, column: number): Cell;
  /** Where a row is, in the words of its format: "line 14", "row 14". */
  place(row: number): string;
}

/** Where the table is in a grid. */
export interface Layout {
  /** One for each column; `""` where the file gives none. */
  readonly names: readonly string[];
  /** Whether the names are beyond doubt a header. */
  readonly headed: boolean;
  /** The grid's rows that hold data. */
  readonly rows: Uint32Array;
}

/** The error for a file with nothing in it. */
export function noData(): KalmarError {
  return new KalmarError("too-few-observations", "The file has no data: it is empty, or has no rows with numbers.");
}

/** A row's cells, up to the last one that is not empty. */
export function cellsOf(grid: Grid, row: number): Cell[] {
  return Array.from({ length: filledWidth(grid, row) }, (_, column) => grid.cell(row, column));
}

/** The number of a row's fields, up to the last one that is not empty. */
export function filledWidth(grid: Grid, row: number): number {
  let width = grid.fields(row);
  while (width > 0 && grid.cell(row, width - 1) === "") width--;
  return width;
}

/** What follows the first of `count` things in a note: " and 2 more", or nothing. */
export function andMore(count: number): string {
  return count > 1 ? ` and ${count - 1} more` : "";
}

/** The most frequent of some counts, the largest on a tie; 0 when there are none. */
export function commonest(counts: readonly number[]): number {
  const tally = new Map<number, number>();
  for (const count of counts) tally.set(count, (tally.get(count) ?? 0) + 1);
  return [...tally].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

/** Up to `count` items, spread evenly from the first to the last. */
export function spread<Item>(items: ArrayLike<Item>, count: number): Item[] {
  const length = Math.min(count, items.length);
  return Array.from({ length }, (_, i) => items[Math.round((i * (items.length - 1)) / Math.max(1, length - 1))]);
}
