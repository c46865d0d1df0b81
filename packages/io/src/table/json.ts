import { checkLimit, KalmarError, LIMITS, own, quote } from "@kalmar/core";
import type { Cell, Grid } from "./grid.ts";
import { type Layout, noData } from "./layout.ts";
import { FILE_LIMITS } from "./options.ts";

type JsonObject = Readonly<Record<string, unknown>>;

/** Columns of JSON values. */
interface Frame {
  readonly names: readonly string[];
  readonly rows: number;
  at(row: number, column: number): unknown;
}

function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Whether text starts as JSON does. A header such as "[s] [V]" does not. */
export function looksLikeJson(bytes: Uint8Array): boolean {
  return /^\s*(\{\s*["}]|\[\s*([-\d"[\]{]|null|NaN|$))/.test(new TextDecoder().decode(bytes.subarray(0, 1024)));
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    try {
      // Python writes NaN for a missing value, and logs hold one record on each line.
      const mended = text.replace(/"(?:[^"\\\n]|\\.){0,1000}"|\bNaN\b/g, (token) => (token === "NaN" ? "null" : token));
      const lines = /[}\]]\s*[\r\n]\s*[{[]/.test(mended) && mended.trim().split(/\s*[\r\n]\s*/);
      return lines ? lines.map((line): unknown => JSON.parse(line)) : JSON.parse(mended);
    } catch {
      const reason = (error as Error).message.replace(/\s+/g, " ");
      throw new KalmarError("bad-file", `The file is not valid JSON: ${reason}. If it is a table, give --delimiter.`);
    }
  }
}

function fromList(list: readonly unknown[]): Frame {
  const refuseOther = (kind: string, matches: (item: unknown) => boolean): void => {
    const other = list.findIndex((item) => !matches(item));
    if (other >= 0)
      throw new KalmarError("bad-file", `Item ${other + 1} is ${quote(list[other])}, but item 1 is ${kind}.`);
  };
  if (isObject(list[0])) {
    refuseOther("a record", isObject);
    const keys = new Set<string>();
    for (const record of list as JsonObject[]) for (const key of Object.keys(record)) keys.add(key);
    const names = [...keys];
    return { names, rows: list.length, at: (row, column) => own(list[row] as JsonObject, names[column]) };
  }
  if (!Array.isArray(list[0])) return { names: [""], rows: list.length, at: (row) => list[row] };
  const first: unknown[] = list[0];
  refuseOther(`a list of ${first.length}`, (item) => Array.isArray(item) && item.length === first.length);
  const headed = first.every((cell) => typeof cell === "string" && !/^[-+.]?\d/.test(cell));
  return {
    names: first.map((cell) => (headed ? String(cell) : "")),
    rows: list.length - Number(headed),
    at: (row, column) => (list[row + Number(headed)] as unknown[])[column],
  };
}

function fromColumns(columns: readonly [string, unknown[]][]): Frame {
  const [firstName, first] = columns[0];
  const other = columns.find(([, column]) => column.length !== first.length);
  if (other) {
    throw new KalmarError(
      "bad-file",
      `Column ${quote(other[0])} has ${other[1].length} rows, but ${quote(firstName)} has ${first.length}.`,
    );
  }
  return { names: columns.map(([name]) => name), rows: first.length, at: (row, column) => columns[column][1][row] };
}

function fromObject(object: JsonObject, notes: string[]): Frame {
  const entries = Object.entries(object);
  const lists = entries.filter((entry): entry is [string, unknown[]] => Array.isArray(entry[1]));
  if (lists.length === 0) {
    // Keyed by time or by row label, as pandas writes a series, or each column of a frame.
    const values = entries.map(([, value]) => value);
    if (values.length === 0 || !values.every(isObject))
      return fromColumns([
        ["", Object.keys(object)],
        ["value", values],
      ]);
    const labels = [...new Set(values.flatMap(Object.keys))];
    const names = ["", ...Object.keys(object)];
    return { names, rows: labels.length, at: (row, c) => (c === 0 ? labels[row] : own(values[c - 1], labels[row])) };
  }
  const [columns, data, index] = ["columns", "data", "index"].map((key) => own(object, key));
  if (Array.isArray(columns) && Array.isArray(data) && Array.isArray(data[0])) {
    const frame = fromList([columns.map(() => ""), ...data]);
    const names = columns.map((name) => String(toCell(name)));
    if (!Array.isArray(index)) return { ...frame, names };
    return { ...frame, names: ["", ...names], at: (row, c) => (c === 0 ? index[row] : frame.at(row, c - 1)) };
  }
  const nested = lists.filter(([, list]) => typeof list[0] === "object" && list[0] !== null);
  if (nested.length > 1) {
    const keys = quote(nested.map(([key]) => key).join(", "));
    throw new KalmarError("ambiguous-input", `The JSON holds several tables (${keys}); keep only one.`);
  }
  const used = new Set((nested.length === 1 ? nested : lists).map(([key]) => key));
  const skipped = Object.keys(object).filter((key) => !used.has(key));
  if (skipped.length > 0) notes.push(`Skipped JSON keys that are not part of the table: ${quote(skipped.join(", "))}.`);
  return nested.length === 1 ? fromList(nested[0][1]) : fromColumns(lists);
}

function toCell(value: unknown): Cell {
  if (typeof value === "number") return value;
  if (typeof value === "string") return value.trim();
  return value === null || value === undefined ? "" : quote(value);
}

/** JSON as a table: a list of numbers, of records or of rows; an object of columns; or one record on each line. */
export function readJson(bytes: Uint8Array, notes: string[]): [Grid, Layout] {
  checkLimit("The JSON file's size in bytes", bytes.length, FILE_LIMITS.documentBytes);
  const document = parse(new TextDecoder().decode(bytes));
  const { names, rows, at } = isObject(document) ? fromObject(document, notes) : fromList(document as unknown[]);
  if (rows === 0 || names.length === 0) throw noData();
  checkLimit("The number of rows", rows, LIMITS.rows);
  checkLimit("The number of columns", names.length, FILE_LIMITS.columns);
  checkLimit("The number of cells", rows * names.length, LIMITS.cells);
  const grid: Grid = {
    rows,
    fields: () => names.length,
    cell: (row, column) => toCell(at(row, column)),
    place: (row) => `item ${row + 1}`,
  };
  const all = new Uint32Array(rows).map((_, row) => row);
  return [grid, { names: names.map((name) => name.trim()), headed: names.some((name) => name !== ""), rows: all }];
}
