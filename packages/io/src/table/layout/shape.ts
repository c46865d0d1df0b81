import { commonKind, isValue, type Kind, kindOf } from "../cell/kind.ts";
import { cellsOf, commonest, filledWidth, type Grid, spread } from "../grid.ts";

/** How far from the top a header is looked for, and from the bottom a footnote. */
export const HEAD_ROWS = 400;

/** The usual row of data. */
export interface Shape {
  /** The number of its cells up to the last filled one. */
  readonly width: number;
  /** The same, with further cells that are there but often empty. */
  readonly fields: number;
  readonly kinds: readonly Kind[];
}

/** How a row compares with the usual one: all its values in place, some, none among its words, or nothing at all. */
export type Likeness = "data" | "partial" | "words" | "gaps" | "blank";

/** The usual row, from a sample below where titles would be. */
export function findShape(grid: Grid): Shape {
  const filled: number[] = [];
  for (let row = 0; row < grid.rows && filled.length < HEAD_ROWS; row++)
    if (filledWidth(grid, row) > 0) filled.push(row);
  const rows = spread(filled.slice((filled.length + 2) >> 2), 24);
  const sample = rows.map((row) => cellsOf(grid, row).map(kindOf)).filter((kinds) => kinds.some(isValue));
  const longest = sample.reduce((most, row) => Math.max(most, row.length), 0);
  const kinds = Array.from({ length: longest }, (_, c) => commonKind(sample.map((row) => row[c] ?? "missing")));
  const width = commonest(sample.map((row) => row.length));
  return { width, fields: Math.max(width, Math.min(longest, commonest(rows.map((row) => grid.fields(row))))), kinds };
}

/** How one row compares with the usual one. */
export function likeness(grid: Grid, row: number, shape: Shape): Likeness {
  const kinds = cellsOf(grid, row).map(kindOf);
  if (kinds.length === 0) return "blank";
  if (kinds.every((kind) => kind === "missing")) return "gaps";
  const typed = kinds.filter((kind, c) => kind !== "missing" && isValue(shape.kinds[c] ?? "text")).length;
  const agreeing = kinds.filter((kind, c) => isValue(kind) && kind === shape.kinds[c]).length;
  if (agreeing === 0) return "words";
  const present = kinds.filter((kind) => kind !== "missing").length;
  return agreeing === typed && present >= Math.min(2, shape.width) ? "data" : "partial";
}
