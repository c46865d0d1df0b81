import { checkOptions, quote, type Series } from "@kalmar/core";
import { badCells } from "./column/bad-cells.ts";
import { convert, occupiedRows, toSeries } from "./column/columns.ts";
import { isTime } from "./column/find-time.ts";
import { readNumbers, UNREADABLE } from "./column/number-column.ts";
import { COLUMN_OPTIONS, type ColumnName, type ColumnOptions, pickColumn } from "./column/roles.ts";
import { TABLE_OPTIONS, type TableOptions } from "./options.ts";
import { type FileContents, readTable } from "./read-table.ts";
import { bodyOf, type Table } from "./table.ts";

/** A series from a file, with what was skipped or assumed on the way. */
export interface SeriesReading {
  readonly series: Series;
  /** Whether the file gave no times, so that its rows were counted 1, 2, …. */
  readonly counted: boolean;
  /** Sentences for the user, the table's own included. */
  readonly notes: readonly string[];
}

/**
 * The series in a table, sorted by time.
 *
 * @example
 * tableToSeries(table, { time: "t", value: ["position", "speed"], inputs: ["thrust"] }).series
 */
export function tableToSeries(table: Table, options: ColumnOptions = {}): SeriesReading {
  checkOptions("tableToSeries", options, COLUMN_OPTIONS);
  const body = bodyOf(table);
  const notes = [...body.notes];
  const converted = convert(body, options, notes);
  const rows = occupiedRows(converted, notes);
  const series = toSeries(converted, rows);
  const times = converted.time?.values;
  if (times && rows.some((row, k) => k > 0 && times[row] < times[rows[k - 1]])) {
    const [column] = converted.timeColumns;
    const doubt =
      options.time !== undefined || isTime(body, column) ? "" : "; if that is not the time, give --time none";
    notes.push(`Sorted the rows by column ${quote(body.columns[column])}${doubt}.`);
  }
  return { series, counted: times === undefined, notes };
}

/**
 * `readTable` and `tableToSeries` in one call, with the options of both.
 *
 * @example
 * const { series, notes } = await parseSeries("Datum;Ozon\n01.05.1973;41,5\n02.05.1973;36\n")
 */
export async function parseSeries(
  contents: FileContents,
  options: TableOptions & ColumnOptions = {},
): Promise<SeriesReading> {
  checkOptions("parseSeries", options, [...TABLE_OPTIONS, ...COLUMN_OPTIONS]);
  const { time, value, error, inputs, ...format } = options;
  return tableToSeries(await readTable(contents, format), { time, value, error, inputs });
}

/**
 * One column as numbers, in the file's order, with `NaN` where missing: a regressor's future values, say.
 *
 * @example
 * tableColumn(await readTable("price\n2.5\nNA\n"), "price") // [2.5, NaN]
 */
export function tableColumn(table: Table, name: ColumnName): Float64Array {
  const body = bodyOf(table);
  const { column } = pickColumn(body, name);
  const numbers = readNumbers(body, column, [], "input");
  const bad = badCells(body);
  for (let row = 0; row < body.rows; row++)
    if (numbers[row] === UNREADABLE) bad.add(row, column, "is not a finite number");
  bad.refuse();
  return numbers;
}
