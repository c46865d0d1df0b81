import {
  type ColumnOptions,
  readTable,
  type SeriesReading,
  type Table,
  type TableOptions,
  tableToSeries,
} from "@kalmar/io";
import { readBytes } from "@kalmar/io/files";
import type { Invocation } from "../command.ts";
import { type FlagValues, group, misuse, number, picked, repeated, text, valued, word } from "../flag.ts";
import { type Terminal, tell } from "../terminal.ts";

function yesOrNo(given: string, flag: string): boolean {
  if (!/^(yes|true|no|false)$/i.test(given)) throw misuse(`${flag} takes yes or no.`);
  return /^[yt]/i.test(given);
}

const COLUMN_FLAGS = group("Columns, by name or counted from 1", {
  time: valued("COLUMN", "the times; none counts the rows", text),
  value: valued("COLUMNS", "the values; several, as in a,b, are channels", text),
  error: valued("COLUMNS", "the values' standard deviations; none takes none", text),
});

const FORMAT_FLAGS = group("File format, where it cannot be told from the file", {
  delimiter: valued("MARK", "one character, tab, space or none", text),
  decimal: valued("MARK", "the decimal mark: . or ,", word<"." | ",">()),
  dateOrder: valued("ORDER", "dmy, mdy or ymd", word<"dmy" | "mdy" | "ymd">()),
  timeZone: valued("ZONE", "the zone of times with no offset, such as Europe/Berlin", text),
  header: valued("yes|no", "whether the first row names the columns", yesOrNo),
  skip: valued("N", "lines to pass over at the top", number),
  missing: repeated("TEXT", "a further spelling of a missing value, such as -999", (given) => [given]),
  encoding: valued("NAME", "such as windows-1250", text),
  sheet: valued("SHEET", "a workbook's sheet, by name or counted from 1", text),
});

/** The flags that say how to read FILE. */
export const TABLE_FLAGS = { ...COLUMN_FLAGS, ...FORMAT_FLAGS };

/** What was given for `TABLE_FLAGS`. */
export type TableFlags = FlagValues<typeof TABLE_FLAGS>;

/** The usual FILE of a command. */
export const DATA_FILE = { meaning: "the series, as CSV, TSV, a whitespace table, JSON or xlsx" };

/** The format that the flags ask for. */
export function formatOptions(flags: TableFlags): TableOptions {
  return picked(flags, ...(Object.keys(FORMAT_FLAGS) as (keyof typeof FORMAT_FLAGS)[]));
}

/** The columns that the flags ask for. */
export function columnOptions(flags: TableFlags): ColumnOptions {
  return picked(flags, "time", "value", "error");
}

/** The table in a file, or on standard input for `-`. */
export async function openTable(path: string, format: TableOptions, terminal: Terminal): Promise<Table> {
  if (path === "-" && terminal.interactive.input) tell(terminal, "note", "Reading from the keyboard; Ctrl-D ends it.");
  return readTable(await readBytes(path), format);
}

/** The series in FILE, whose notes go to standard error. `defaults` stand where no flag picks a column. */
export async function readData(
  { file, flags, terminal }: Invocation<TableFlags>,
  defaults: ColumnOptions = { inputs: [] },
): Promise<SeriesReading> {
  if (file === undefined) throw misuse("Name a FILE of data, or - for standard input.");
  const table = await openTable(file, formatOptions(flags), terminal);
  const reading = tableToSeries(table, { ...defaults, ...columnOptions(flags) });
  for (const note of reading.notes) tell(terminal, "note", note);
  return reading;
}
