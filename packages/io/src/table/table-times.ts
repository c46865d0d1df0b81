import type { Times } from "@kalmar/core";
import { badCells } from "./column/bad-cells.ts";
import { isTime, withDateParts } from "./column/find-time.ts";
import { dateText, readTimeColumn } from "./column/time-column.ts";
import { bodyOf, type Table } from "./table.ts";

/**
 * The times of a table that has no values, such as one of future inputs, in the file's order. They are in the column
 * named `preferred`, or else in the first that holds dates or is named as a time. The columns `inputs` are never it.
 */
export function tableTimes(
  table: Table,
  inputs: readonly string[],
  preferred?: string,
): { readonly column: string; readonly times: Times } | undefined {
  const body = bodyOf(table);
  const isNamed = (column: number, name?: string): boolean =>
    body.columns[column].toLowerCase() === name?.toLowerCase();
  const free = [...body.columns.keys()].filter((column) => !inputs.some((name) => isNamed(column, name)));
  const found = free.find((column) => isNamed(column, preferred)) ?? free.find((column) => isTime(body, column));
  if (found === undefined) return undefined;

  const columns = withDateParts(body, found, free, []);
  const { values, dated, offsetMinutes } = readTimeColumn(body, columns, []);
  const bad = badCells(body);
  values.forEach((time, row) => {
    if (!Number.isFinite(time)) bad.add(row, found, "is not a time", dateText(body, columns, row));
  });
  bad.refuse();
  return { column: body.columns[found], times: dated ? { epochMilliseconds: values, offsetMinutes } : values };
}
