import { KalmarError, quote } from "@kalmar/core";
import { commonKind, type Kind, kindOf } from "./cell/kind.ts";
import { type Cell, type Grid, type Layout, spread } from "./grid.ts";
import type { TableOptions } from "./options.ts";

/** A file's table. Its cells are converted only when a column is used, so a bad cell elsewhere does no harm. */
export interface Table {
  /** The header's names, made distinct; `column1`, `column2`, … where it has none. */
  readonly columns: readonly string[];
  readonly rows: number;
  /** What was skipped or assumed, in sentences for the user. */
  readonly notes: readonly string[];
}

/** What the readers of columns know about a table. Rows count from 0 over the data alone. */
export interface Body extends Table {
  /** The names as the file has them. */
  readonly labels: readonly string[];
  readonly headed: boolean;
  /** For delimited text. */
  readonly delimiter?: string;
  readonly from1904?: boolean;
  readonly options: TableOptions;
  cell(row: number, column: number): Cell;
  place(row: number): string;
  /** A column's kind, judged from a sample. */
  kind(column: number): Kind;
}

const bodies = new WeakMap<Table, Body>();

/** The cells behind a table. */
export function bodyOf(table: Table): Body {
  const body = bodies.get(table);
  if (body) return body;
  throw new KalmarError("bad-option", `Expected the table that readTable resolves to; got ${quote(table)}.`);
}

function distinctNames(labels: readonly string[], notes: string[]): string[] {
  const taken = new Set(labels);
  const copies = new Map<string, number>();
  let noted = false;
  return labels.map((label, column) => {
    const base = label || `column${column + 1}`;
    let copy = copies.get(base) ?? (label === "" && taken.has(base) ? 1 : 0);
    let name = base;
    if (copy++ > 0) {
      while (taken.has(`${base}_${copy}`)) copy++;
      name = `${base}_${copy}`;
      if (!noted) notes.push(`Several columns are named ${quote(base)}; the next one goes by ${quote(name)}.`);
      noted = true;
    }
    copies.set(base, copy);
    taken.add(name);
    return name;
  });
}

/** The table that a layout marks out in a grid. */
export function toTable(grid: Grid, layout: Layout, options: TableOptions, notes: string[], delimiter?: string): Table {
  const { names, rows, headed } = layout;
  const table: Table = { columns: distinctNames(names, notes), rows: rows.length, notes };
  const sample = spread(rows, 24);
  const kinds: Kind[] = [];
  bodies.set(table, {
    ...table,
    labels: names,
    headed,
    delimiter,
    from1904: grid.from1904,
    options,
    cell: (row, column) => grid.cell(rows[row], column),
    place: (row) => grid.place(rows[row]),
    kind: (column) => {
      kinds[column] ??= commonKind(sample.map((row) => kindOf(grid.cell(row, column))));
      return kinds[column];
    },
  });
  return table;
}
