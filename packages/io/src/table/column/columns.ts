import { KalmarError, quote, readSeries, type Series } from "@kalmar/core";
import { andMore } from "../grid.ts";
import type { Body } from "../table.ts";
import { badCells } from "./bad-cells.ts";
import { readNumbers, UNREADABLE, type Use } from "./number-column.ts";
import { type ColumnOptions, findRoles, type Picked } from "./roles.ts";
import { dateText, readTimeColumn, type TimeColumn } from "./time-column.ts";

interface NumberColumn extends Picked {
  readonly numbers: Float64Array;
}

/** The columns in use, converted once for all of a table's rows. */
export interface Converted {
  readonly body: Body;
  readonly timeColumns: readonly number[];
  readonly time?: TimeColumn;
  readonly values: readonly NumberColumn[];
  readonly errors: readonly NumberColumn[];
  readonly inputs: readonly NumberColumn[];
}

/** Picks the columns and reads them. The column `id` only tells the series of a long table apart. */
export function convert(body: Body, options: ColumnOptions, notes: string[], id?: number): Converted {
  const roles = findRoles(body, options, notes, id);
  const read = (picked: Picked, use: Use = "value"): NumberColumn => ({
    ...picked,
    numbers: readNumbers(body, picked.column, notes, use),
  });
  const readIfClean = (picked: Picked): NumberColumn[] => {
    try {
      const input = read(picked, "input");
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
    time: roles.time.length > 0 ? readTimeColumn(body, roles.time, notes, id) : undefined,
    values: roles.values.map((picked) => read(picked)),
    errors: roles.errors.map((picked) => read(picked)),
    inputs: options.inputs ? roles.inputs.map((picked) => read(picked, "input")) : roles.inputs.flatMap(readIfClean),
  };
}

/** Whether a row has neither a time nor a value. */
function isVacant({ time, values }: Converted, row: number): boolean {
  return (
    time !== undefined && Number.isNaN(time.values[row]) && values.every(({ numbers }) => Number.isNaN(numbers[row]))
  );
}

/** All rows but the vacant ones, which are noted. */
export function occupiedRows(converted: Converted, notes: string[]): Uint32Array {
  const { body } = converted;
  const rows = new Uint32Array(body.rows);
  let count = 0;
  let vacant: number | undefined;
  for (let row = 0; row < body.rows; row++) {
    if (isVacant(converted, row)) vacant ??= row;
    else rows[count++] = row;
  }
  const more = andMore(body.rows - count);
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

/** The series in some of the rows. Their bad cells are refused. */
export function toSeries(converted: Converted, rows: Uint32Array): Series {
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
