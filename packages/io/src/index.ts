export { type FormulaOptions, parseModel, parseModels } from "./formula/formula.ts";
export { readModelFile } from "./model-file.ts";
export * from "./table/index.ts";
