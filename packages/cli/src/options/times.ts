import { checkLimit, LIMITS, type Model, quote } from "@kalmar/core";
import { inputColumns, tableColumn } from "@kalmar/io";
import type { Invocation } from "../command.ts";
import { type Flag, type FlagValues, isNumeric, misuse, number, repeated, text, valued } from "../flag.ts";
import { formatOptions, openTable, type TableFlags } from "./table.ts";

/** Numbers, and ranges of them such as 1:10 or 0:0.5:10. Any other item, such as a date, stays text. */
function points(given: string, flag: string): (number | string)[] {
  return given.split(",").flatMap((item): (number | string)[] => {
    const parts = item.split(":");
    if (parts.length > 3 || !parts.every(isNumeric)) return [item.trim()];
    const [first, step, last] = [parts[0], parts.length === 3 ? parts[1] : 1, parts.at(-1)].map(Number);
    if (!(step > 0 && last >= first))
      throw misuse(`${flag} takes ranges that rise, as in 0:0.5:10; got ${quote(item)}.`);
    const length = Math.floor((last - first) / step + 1e-9) + 1;
    checkLimit(`The number of points in ${flag}`, length, LIMITS.horizon);
    return parts.length === 1 ? [first] : Array.from({ length }, (_, i) => Number((first + i * step).toPrecision(15)));
  });
}

/** An --at flag: a list of points, with ranges. */
export function pointsFlag(placeholder: string, help: string): Flag<(number | string)[]> {
  return repeated(placeholder, help, points);
}

/** The times of --at. Where the data have dates, a number is a year, never a count from their first date. */
export function timesOf(at: readonly (number | string)[], dated: boolean): number[] | string[] {
  if (!dated)
    return at.map((time) => (typeof time === "number" ? time : number(time, "The times are not dates, so --at")));
  return at.map((time) => {
    if (typeof time === "number" && !/^\d{4}$/.test(String(time))) {
      throw misuse(`The times are dates, so --at takes dates such as 2024-03-01; got ${time}.`);
    }
    return typeof time === "number" ? `${time}-01-01` : time;
  });
}

/** The flags that say where a forecast or a simulation goes. */
export const HORIZON_FLAGS = {
  steps: valued("N", "the number of steps", number),
  at: pointsFlag("TIMES", "these times instead: numbers, ranges such as 0:0.5:10, or ISO dates"),
  future: valued("FILE", "the model's input columns at those times, one row each", text),
};

/** Where a forecast or a simulation goes, as the library takes it. */
export interface Horizon {
  readonly steps?: number;
  readonly at?: number[] | string[];
  readonly inputs?: Record<string, Float64Array>;
}

/** The horizon that the flags ask for. With --future alone it has a step for each row; with no flag there is none. */
export async function readHorizon(
  { flags, terminal }: Invocation<FlagValues<typeof HORIZON_FLAGS> & TableFlags>,
  model: Model,
  dated: boolean,
): Promise<Horizon | undefined> {
  const { steps, at, future } = flags;
  if (steps !== undefined && at) throw misuse("Give --steps or --at, not both.");
  const horizon = at ? { at: timesOf(at, dated) } : steps === undefined ? undefined : { steps };
  if (future === undefined) return horizon;

  const names = inputColumns([model]);
  if (names.length === 0) throw misuse(`--future gives input columns, but ${model.formula} reads none.`);
  // The rows to skip and the sheet belong to the data's own file.
  const { skip, sheet, header, ...format } = formatOptions(flags);
  const table = await openTable(future, format, terminal);
  // A column that is absent is left to the library, which may have a model for it and otherwise names it.
  const present = names.filter((name) => table.columns.some((column) => column.toLowerCase() === name.toLowerCase()));
  const inputs = Object.fromEntries(present.map((name) => [name, tableColumn(table, name).subarray(0, steps)]));
  return { ...(horizon ?? { steps: table.rows }), inputs };
}
