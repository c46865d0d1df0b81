// A table that has a model's inputs and no values, such as one of the future. Its rows stay in the file's order.
import type { Times } from "@kalmar/core";
import { badCells } from "./column/bad-cells.ts";
import { isTime, withDateParts } from "./column/find-time.ts";
import { readNumbers, UNREADABLE } from "./column/number-column.ts";
import { pickColumn } from "./column/roles.ts";
import { dateText, readTimeColumn } from "./column/time-column.ts";
import { bodyOf, type Table } from "./table.ts";

/**
 * The names of the columns that make up the time, if there is one: that named `preferred`, or else the first that
 * holds dates or is named as a time, with those that complete it. The columns `others` are never it.
 */
export function timeColumns(table: Table, others: readonly string[], preferred?: string): string[] {
  const body = bodyOf(table);
  const isNamed = (column: number, name?: string): boolean =>
    body.columns[column].toLowerCase() === name?.toLowerCase();
  const free = [...body.columns.keys()].filter((column) => !others.some((name) => isNamed(column, name)));
  const found = free.find((column) => isNamed(column, preferred)) ?? free.find((column) => isTime(body, column));
  return found === undefined ? [] : withDateParts(body, found, free, [], 0).map((column) => body.columns[column]);
}

/** The times in the columns that `timeColumns` names. */
export function tableTimes(table: Table, names: readonly string[], notes: string[]): Times {
  const body = bodyOf(table);
  const columns = names.map((name) => body.columns.indexOf(name));
  const { values, dated, offsetMinutes } = readTimeColumn(body, columns, notes);
  const bad = badCells(body);
  values.forEach((time, row) => {
    if (!Number.isFinite(time)) bad.add(row, columns[0], "is not a time", dateText(body, columns, row));
  });
  bad.refuse();
  return dated ? { epochMilliseconds: values, offsetMinutes } : values;
}

/** One column as numbers, with `NaN` where missing. */
export function tableColumn(table: Table, name: string, notes: string[]): Float64Array {
  const body = bodyOf(table);
  const { column } = pickColumn(body, name);
  const numbers = readNumbers(body, column, notes, "input");
  const bad = badCells(body);
  numbers.forEach((number, row) => {
    if (number === UNREADABLE) bad.add(row, column, "is not a finite number");
  });
  bad.refuse();
  return numbers;
}
