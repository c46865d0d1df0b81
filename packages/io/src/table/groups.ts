import { checkLimit, checkOptions, KalmarError, quote, type Series } from "@kalmar/core";
import { convert, occupiedRows, toSeries } from "./column/columns.ts";
import { COLUMN_OPTIONS, type ColumnName, type ColumnOptions, pickColumn } from "./column/roles.ts";
import { FILE_LIMITS } from "./options.ts";
import { bodyOf, type Table } from "./table.ts";

/** One group of a long table: its series, or why it has none. */
export type Group =
  { readonly id: string; readonly series: Series } | { readonly id: string; readonly error: KalmarError };

/** The groups of a long table, in the order in which their ids first appear. Each is built as it is reached. */
export interface Groups extends Iterable<Group> {
  readonly count: number;
  readonly notes: readonly string[];
}

/**
 * Splits a long table into one series for each id in the column `by`. The decimal mark and the order of dates are
 * settled over the whole table; a bad cell costs only its own group.
 *
 * @example
 * for (const group of splitTable(table, "store")) if ("series" in group) fit(ar(1), group.series)
 */
export function splitTable(table: Table, by: ColumnName, options: ColumnOptions = {}): Groups {
  checkOptions("splitTable", options, COLUMN_OPTIONS);
  const body = bodyOf(table);
  const notes = [...body.notes];
  const { column } = pickColumn(body, by);
  const converted = convert(body, options, notes, column);
  const rows = occupiedRows(converted, notes);

  const indexOf = new Map<string, number>();
  const groupOf = rows.map((row) => {
    const id = String(body.cell(row, column));
    const index = indexOf.get(id) ?? indexOf.size;
    if (index === indexOf.size) {
      checkLimit("The number of groups", index + 1, FILE_LIMITS.groups);
      indexOf.set(id, index);
    }
    return index;
  });
  // A counting sort, which keeps each group's rows in the file's order.
  const starts = new Uint32Array(indexOf.size + 1);
  for (const group of groupOf) starts[group + 1]++;
  for (let group = 0; group < indexOf.size; group++) starts[group + 1] += starts[group];
  const next = starts.slice();
  const sorted = new Uint32Array(rows.length);
  for (let k = 0; k < rows.length; k++) sorted[next[groupOf[k]]++] = rows[k];

  const build = (id: string, members: Uint32Array): Group => {
    if (id === "") {
      const message = `Column ${quote(body.columns[column])} is empty on ${body.place(members[0])}; each row needs an id.`;
      return { id, error: new KalmarError("bad-file", message) };
    }
    try {
      return { id, series: toSeries(converted, members) };
    } catch (error) {
      if (error instanceof KalmarError) return { id, error };
      throw error;
    }
  };
  return {
    count: indexOf.size,
    notes,
    *[Symbol.iterator]() {
      for (const [id, group] of indexOf) yield build(id, sorted.subarray(starts[group], starts[group + 1]));
    },
  };
}
