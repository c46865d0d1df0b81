import { checkLimit, checkOptions, KalmarError, quote, readSeries, type Series } from "@kalmar/core";
import { readNumbers, UNREADABLE } from "./number-column.ts";
import { FILE_LIMITS, TABLE_OPTIONS, type TableOptions } from "./options.ts";
import { COLUMN_OPTIONS, type ColumnName, type ColumnOptions, findRoles, type Picked, pickColumn } from "./roles.ts";
import { type Body, bodyOf, type FileContents, readTable, type Table } from "./table.ts";
import { dateText, readTimeColumn, type TimeColumn } from "./time-column.ts";

/** A series from a file, with what was skipped or assumed on the way. */
export interface SeriesReading {
  readonly series: Series;
  /** Whether the file gave no times, so that its rows were counted 1, 2, …. */
  readonly counted: boolean;
  /** Sentences for the user, the table's own included. */
  readonly notes: readonly string[];
}

/** One group of a long table: its series, or why it has none. */
export type Group =
  { readonly id: string; readonly series: Series } | { readonly id: string; readonly error: KalmarError };

/** The groups of a long table, in the order in which their ids first appear. Each is built as it is reached. */
export interface Groups extends Iterable<Group> {
  readonly count: number;
  readonly notes: readonly string[];
}

interface NumberColumn extends Picked {
  readonly numbers: Float64Array;
}

/** The columns in use, converted once for all of a table's rows. */
interface Converted {
  readonly body: Body;
  readonly timeColumns: readonly number[];
  readonly time?: TimeColumn;
  readonly values: readonly NumberColumn[];
  readonly errors: readonly NumberColumn[];
  readonly inputs: readonly NumberColumn[];
}

const SHOWN_CELLS = 5;

/** Gathers bad cells, so that one message reports several. */
function badCells(body: Body): {
  add(row: number, column: number, fault: string, text?: string): void;
  refuse(): void;
} {
  const shown: string[] = [];
  let count = 0;
  return {
    add(row, column, fault, text) {
      if (count++ >= SHOWN_CELLS) return;
      const cell = quote(text ?? body.cell(row, column));
      shown.push(`${body.place(row)}, column ${quote(body.columns[column])}: ${cell} ${fault}`);
    },
    refuse() {
      if (count === 0) return;
      const more = count > SHOWN_CELLS ? `; and ${count - SHOWN_CELLS} more` : "";
      throw new KalmarError(
        "bad-file",
        `${count === 1 ? "A bad cell at" : `${count} bad cells:`} ${shown.join("; ")}${more}.\n` +
          "Correct the file, name a spelling of missing with --missing, or pick other columns with --time and --value.",
      );
    },
  };
}

function convert(body: Body, options: ColumnOptions, notes: string[], id?: number): Converted {
  const roles = findRoles(body, options, notes, id);
  const read = (picked: Picked, logical = false): NumberColumn => ({
    ...picked,
    numbers: readNumbers(body, picked.column, notes, logical),
  });
  const readIfClean = (picked: Picked): NumberColumn[] => {
    try {
      const input = read(picked, true);
      const row = input.numbers.indexOf(UNREADABLE);
      if (row < 0) return [input];
      notes.push(
        `Column ${quote(picked.name)} is no input, as ${body.place(row)} has ${quote(body.cell(row, picked.column))}.`,
      );
    } catch (error) {
      if (!(error instanceof KalmarError)) throw error;
      notes.push(`Column ${quote(picked.name)} is no input: ${error.message}`);
    }
    return [];
  };
  return {
    body,
    timeColumns: roles.time,
    time: roles.time.length > 0 ? readTimeColumn(body, roles.time, notes) : undefined,
    values: roles.values.map((picked) => read(picked)),
    errors: roles.errors.map((picked) => read(picked)),
    inputs: options.inputs ? roles.inputs.map((picked) => read(picked, true)) : roles.inputs.flatMap(readIfClean),
  };
}

/** Whether a row has neither a time nor a value. */
function isVacant({ time, values }: Converted, row: number): boolean {
  return (
    time !== undefined && Number.isNaN(time.values[row]) && values.every(({ numbers }) => Number.isNaN(numbers[row]))
  );
}

/** All rows but the vacant ones, which are noted. */
function occupiedRows(converted: Converted, notes: string[]): Uint32Array {
  const { body } = converted;
  const rows = new Uint32Array(body.rows);
  let count = 0;
  let vacant: number | undefined;
  for (let row = 0; row < body.rows; row++) {
    if (isVacant(converted, row)) vacant ??= row;
    else rows[count++] = row;
  }
  const more = body.rows - count > 1 ? ` and ${body.rows - count - 1} more` : "";
  if (vacant !== undefined) notes.push(`Skipped ${body.place(vacant)}${more}, with neither a time nor a value.`);
  return rows.subarray(0, count);
}

function checkCells({ body, timeColumns, time, values, errors, inputs }: Converted, rows: Uint32Array): void {
  const bad = badCells(body);
  const columns = [...values, ...errors, ...inputs];
  for (let k = 0; k < rows.length; k++) {
    const row = rows[k];
    if (time && !Number.isFinite(time.values[row])) {
      const fault = Number.isNaN(time.values[row])
        ? "leaves a value with no time"
        : `is not a ${time.dated ? "date" : "number"}`;
      bad.add(row, timeColumns[0], fault, dateText(body, timeColumns, row));
    }
    for (let c = 0; c < columns.length; c++) {
      if (columns[c].numbers[row] === UNREADABLE) bad.add(row, columns[c].column, "is not a finite number");
    }
    for (let c = 0; c < errors.length; c++) {
      if (errors[c].numbers[row] >= 0 || Number.isNaN(values[c].numbers[row])) continue;
      bad.add(row, errors[c].column, "is not a standard deviation (--error none leaves the column out)");
    }
  }
  bad.refuse();
}

/** Some rows of columns, interleaved row by row. */
function gather(columns: readonly ArrayLike<number>[], rows: Uint32Array): Float64Array {
  const [first] = columns;
  if (columns.length === 1 && first instanceof Float64Array && first.length === rows.length) return first;
  const out = new Float64Array(rows.length * columns.length);
  columns.forEach((column, c) => {
    for (let k = 0; k < rows.length; k++) out[k * columns.length + c] = column[rows[k]];
  });
  return out;
}

function toSeries(converted: Converted, rows: Uint32Array): Series {
  checkCells(converted, rows);
  const { time, values, errors, inputs } = converted;
  const numbersOf = (columns: readonly NumberColumn[]): Float64Array =>
    gather(
      columns.map(({ numbers }) => numbers),
      rows,
    );
  const times = time && gather([time.values], rows);
  const offsetMinutes = time?.offsetMinutes && gather([time.offsetMinutes], rows);
  const columns = {
    time: times && time?.dated ? { epochMilliseconds: times, offsetMinutes } : times,
    values: numbersOf(values),
    channels: values.map(({ name }) => name),
    errors: errors.length > 0 ? numbersOf(errors) : undefined,
    inputs: Object.fromEntries(inputs.map((input) => [input.name, numbersOf([input])])),
  };
  const series = readSeries(columns, { borrow: true });
  if (series.missing < series.values.length) return series;
  throw new KalmarError(
    "too-few-observations",
    `Column ${quote(values[0].name)} has no observations: all are missing.`,
  );
}

/**
 * The series in a table, sorted by time.
 *
 * @example
 * tableToSeries(table, { time: "t", value: ["position", "speed"], inputs: ["thrust"] }).series
 */
export function tableToSeries(table: Table, options: ColumnOptions = {}): SeriesReading {
  checkOptions("tableToSeries", options, COLUMN_OPTIONS);
  const body = bodyOf(table);
  const notes = [...body.notes];
  const converted = convert(body, options, notes);
  const rows = occupiedRows(converted, notes);
  const series = toSeries(converted, rows);
  const times = converted.time?.values;
  if (times && rows.some((row, k) => k > 0 && times[row] < times[rows[k - 1]])) {
    notes.push(`Sorted the rows by column ${quote(body.columns[converted.timeColumns[0]])}.`);
  }
  return { series, counted: times === undefined, notes };
}

/** `readTable` and `tableToSeries` in one call, with the options of both. */
export async function parseSeries(
  contents: FileContents,
  options: TableOptions & ColumnOptions = {},
): Promise<SeriesReading> {
  checkOptions("parseSeries", options, [...TABLE_OPTIONS, ...COLUMN_OPTIONS]);
  const { time, value, error, inputs, ...format } = options;
  return tableToSeries(await readTable(contents, format), { time, value, error, inputs });
}

/** One column as numbers, in the file's order, with `NaN` where missing: a regressor's future values, say. */
export function tableColumn(table: Table, name: ColumnName): Float64Array {
  const body = bodyOf(table);
  const { column } = pickColumn(body, name);
  const numbers = readNumbers(body, column, [], true);
  const bad = badCells(body);
  for (let row = 0; row < body.rows; row++)
    if (numbers[row] === UNREADABLE) bad.add(row, column, "is not a finite number");
  bad.refuse();
  return numbers;
}

/**
 * Splits a long table into one series for each id in the column `by`. The decimal mark and the order of dates are
 * settled over the whole table; a bad cell costs only its own group.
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
