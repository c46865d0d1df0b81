import { checkOptions, quote, type Series } from "@kalmar/core";
import { convert, occupiedRows, toSeries } from "./column/columns.ts";
import { isTime } from "./column/find-time.ts";
import { COLUMN_OPTIONS, type ColumnOptions } from "./column/roles.ts";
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
