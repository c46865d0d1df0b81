// The entry point `kalmar/io`. All of it is promised for good, and none of it needs Node.
export { type FormulaOptions, parseModel, parseModels } from "./formula/formula.ts";
export { readModelFile } from "./model-file.ts";
export { type LoadOptions, load, save } from "./saved-fit.ts";
export {
  type ColumnName,
  type ColumnOptions,
  type FileContents,
  type Group,
  type Groups,
  parseSeries,
  readTable,
  type SeriesReading,
  splitTable,
  type Table,
  type TableOptions,
  tableToSeries,
} from "./table/index.ts";
export { type CsvColumns, toCsv } from "./writing/csv.ts";
