// A file's way to a series: format/ makes a grid of its bytes, layout/ finds the table in that grid, and column/ picks
// the table's columns and converts them. All three ask cell/ what one cell's text means.

export type { ColumnName, ColumnOptions } from "./column/roles.ts";
export { type Group, type Groups, splitTable } from "./groups.ts";
export { tableColumn, tableTimes, timeColumns } from "./inputs.ts";
export { FILE_LIMITS, type TableOptions } from "./options.ts";
export { type FileContents, readTable } from "./read-table.ts";
export type { Table } from "./table.ts";
export {
  parseSeries,
  type SeriesReading,
  tableToSeries,
} from "./to-series.ts";
