export { type FormulaOptions, modelFilePaths, parseModel, parseModels } from "./formula/formula.ts";
export type { OwnModels } from "./formula/plugins.ts";
export { inputColumns } from "./input-columns.ts";
export { MODEL_FILE_LIMIT, readModelFile } from "./model-file.ts";
export { type LoadOptions, load, save } from "./saved-fit.ts";
export * from "./table/index.ts";
export { type CsvColumn, csvChunks } from "./writing/csv.ts";
export { digitsFor, formatNumber, percent } from "./writing/number-text.ts";
export { terminalText } from "./writing/terminal.ts";
