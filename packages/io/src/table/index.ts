export { type CsvColumn, type CsvColumns, csvChunks, toCsv } from "./csv.ts";
export { type Group, type Groups, splitTable } from "./groups.ts";
export { FILE_LIMITS, type TableOptions } from "./options.ts";
export type { ColumnName, ColumnOptions } from "./roles.ts";
export { type FileContents, readTable, type Table } from "./table.ts";
export { tableTimes } from "./table-times.ts";
export { terminalText } from "./terminal.ts";
export {
  parseSeries,
  type SeriesReading,
  tableColumn,
  tableToSeries,
} from "./to-series.ts";
