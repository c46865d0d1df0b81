import { checkLimit, KalmarError, own, quote } from "@kalmar/core";
import { isRecord } from "../../validation.ts";
import { kindOf } from "../cell/kind.ts";
import { type Cell, type Grid, type Layout, noData } from "../grid.ts";
import { FILE_LIMITS } from "../options.ts";
import { countItems, parseLooseJson } from "./json-text.ts";

type JsonObject = Readonly<Record<string, unknown>>;

/** Columns of JSON values. */
interface Frame {
  readonly names: readonly string[];
  readonly rows: number;
  at(row: number, column: number): unknown;
}

function fromList(list: readonly unknown[]): Frame {
  const refuseOther = (kind: string, matches: (item: unknown) => boolean): void => {
    const other = list.findIndex((item) => !matches(item));
    if (other >= 0)
      throw new KalmarError("bad-file", `Item ${other + 1} is ${quote(list[other])}, but item 1 is ${kind}.`);
  };
  if (isRecord(list[0])) {
    refuseOther("a record", isRecord);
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

/** An object keyed by time or by row label, as pandas writes a series or each column of a frame; or one record. */
function fromKeyed(object: JsonObject): Frame {
  const [keys, values] = [Object.keys(object), Object.values(object)];
  if (values.length > 0 && values.every(isRecord)) {
    const labels = [...new Set(values.flatMap(Object.keys))];
    const at = (row: number, c: number): unknown => (c === 0 ? labels[row] : own(values[c - 1], labels[row]));
    return { names: ["", ...keys], rows: labels.length, at };
  }
  if (keys.every((key) => kindOf(key) === "text")) return fromList([object]);
  return fromColumns([
    ["", keys],
    ["value", values],
  ]);
}

/** The columns of the library's own `{ time, values, errors, inputs }`, in that order. */
function seriesColumns(object: JsonObject): [string, unknown[]][] | undefined {
  const keys = ["time", "values", "errors", "inputs"];
  if (!Object.hasOwn(object, "values") || Object.keys(object).some((key) => !keys.includes(key))) return undefined;
  const columns = keys.flatMap((key): [string, unknown][] => {
    const value = own(object, key) ?? {};
    if (!isRecord(value)) return [[key, value]];
    return Object.entries(value).map(([name, column]) => [key === "errors" ? `${name} error` : name, column]);
  });
  const plain = columns.length > 0 && columns.every(([, column]) => Array.isArray(column) && !isNested(column));
  return plain ? (columns as [string, unknown[]][]) : undefined;
}

function isNested(list: readonly unknown[]): boolean {
  return typeof list[0] === "object" && list[0] !== null;
}

function noteOtherKeys(object: JsonObject, used: readonly [string, unknown][], notes: string[]): void {
  const names = new Set(used.map(([key]) => key));
  const skipped = Object.keys(object).filter((key) => !names.has(key));
  if (skipped.length > 0) notes.push(`Skipped JSON keys that are not part of the table: ${quote(skipped.join(", "))}.`);
}

function fromObject(object: JsonObject, notes: string[]): Frame {
  const series = seriesColumns(object);
  if (series) return fromColumns(series);
  const entries = Object.entries(object);
  const lists = entries.filter((entry): entry is [string, unknown[]] => Array.isArray(entry[1]));
  if (lists.length === 0) {
    // A web service wraps its table in an object, beside a description of it.
    const wrapped = entries.filter(([, value]) => isRecord(value) && Object.values(value).some(Array.isArray));
    if (wrapped.length !== 1) return fromKeyed(object);
    noteOtherKeys(object, wrapped, notes);
    return fromObject(wrapped[0][1] as JsonObject, notes);
  }
  const [columns, data, index] = ["columns", "data", "index"].map((key) => own(object, key));
  if (Array.isArray(columns) && Array.isArray(data) && Array.isArray(data[0])) {
    const frame = fromList([columns.map(() => ""), ...data]);
    const names = columns.map((name) => String(toCell(name)));
    if (!Array.isArray(index)) return { ...frame, names };
    return { ...frame, names: ["", ...names], at: (row, c) => (c === 0 ? index[row] : frame.at(row, c - 1)) };
  }
  const nested = lists.filter(([, list]) => isNested(list));
  if (nested.length > 1) {
    const keys = quote(nested.map(([key]) => key).join(", "));
    throw new KalmarError("ambiguous-input", `The JSON holds several tables (${keys}); keep only one.`);
  }
  noteOtherKeys(object, nested.length === 1 ? nested : lists, notes);
  return nested.length === 1 ? fromList(nested[0][1]) : fromColumns(lists);
}

function toCell(value: unknown): Cell {
  if (typeof value === "number") return value;
  if (typeof value === "string") return value.trim();
  return value === null || value === undefined ? "" : quote(value);
}

/** JSON as a table: a list of numbers, of records or of rows; an object of columns; or one record on each line. */
export function readJson(bytes: Uint8Array, notes: string[]): [Grid, Layout] {
  checkLimit("The JSON file's size in bytes", bytes.length, FILE_LIMITS.jsonBytes);
  if (bytes.length > FILE_LIMITS.jsonItems) {
    checkLimit("The number of items in the JSON file", countItems(bytes), FILE_LIMITS.jsonItems);
  }
  const document = parseLooseJson(new TextDecoder().decode(bytes));
  const { names, rows, at } = isRecord(document) ? fromObject(document, notes) : fromList(document as unknown[]);
  if (rows === 0 || names.length === 0) throw noData();
  checkLimit("The number of columns", names.length, FILE_LIMITS.columns);
  checkLimit("The number of cells in the JSON table", rows * names.length, FILE_LIMITS.jsonItems);
  const grid: Grid = {
    rows,
    fields: () => names.length,
    cell: (row, column) => toCell(at(row, column)),
    place: (row) => `item ${row + 1}`,
  };
  const all = new Uint32Array(rows).map((_, row) => row);
  return [grid, { names: names.map((name) => name.trim()), headed: names.some((name) => name !== ""), rows: all }];
}
