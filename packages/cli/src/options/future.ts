import { KalmarError, type Model } from "@kalmar/core";
import { inputColumns, type Table, timeColumns } from "@kalmar/io";
import type { Invocation } from "../command.ts";
import { misuse } from "../flag.ts";
import { tell } from "../terminal.ts";
import { formatOptions, openTable, type TableFlags } from "./table.ts";

/** The table of --future. */
export interface FutureTable {
  readonly table: Table;
  /** The columns that the models read. */
  readonly inputs: string[];
  /** The columns that make up its time, if it has one. */
  readonly time: string[];
}

/** An error that says which of the two files it is about. */
export function inFuture({ code, message }: KalmarError): KalmarError {
  return new KalmarError(code, `In --future: ${message}`);
}

/** What `read` makes of the table at `path`. The notes that it gives go to standard error. */
export async function readFuture<Result extends { readonly notes: readonly string[] }>(
  path: string,
  { file, flags, terminal }: Invocation<TableFlags & { readonly by?: string }>,
  models: readonly Model[],
  read: (future: FutureTable) => Result,
): Promise<Result> {
  const inputs = inputColumns(models);
  if (inputs.length === 0) throw misuse("--future gives input columns, but the model reads none.");
  if (path === "-" && file === "-") throw misuse("FILE and --future cannot both be standard input.");
  // The rows to skip and the sheet belong to the data's own file.
  const { skip, sheet, header, ...format } = formatOptions(flags);
  try {
    const table = await openTable(path, format, terminal);
    const others = flags.by === undefined ? inputs : [...inputs, flags.by];
    const result = read({ table, inputs, time: flags.time === "none" ? [] : timeColumns(table, others, flags.time) });
    for (const note of result.notes) tell(terminal, "note", `In --future: ${note}`);
    return result;
  } catch (error) {
    throw error instanceof KalmarError ? inFuture(error) : error;
  }
}
