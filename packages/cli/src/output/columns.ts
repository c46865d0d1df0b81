import type { Forecast, PerChannel, Spread, TimeAxis } from "@kalmar/core";
import type { LastForecast } from "@kalmar/library";
import type { Rows } from "@kalmar/numerics";
import type { Column } from "./outcome.ts";

/** A result's times, in full. */
export function timeColumn({ time }: TimeAxis): Column {
  return { name: "time", cells: time, digits: 15 };
}

/** The series of a result that it has among `keys`, each under its own name. */
export function columnsOf<Result>(result: Result, ...keys: (keyof Result & string)[]): Column[] {
  return keys.flatMap((name) => {
    const cells: unknown = result[name];
    return cells ? { name, cells: cells as ArrayLike<number> } : [];
  });
}

/** An estimate and its standard deviation, as `name` and `name.sd`. */
export function spreadColumns(name: string, { mean, sd }: Spread): Column[] {
  return [
    { name, cells: mean },
    { name: `${name}.sd`, cells: sd },
  ];
}

/** The columns of every channel. With several channels, each name begins with its channel's: `male.mean`. */
export function channelColumns<Own>(result: PerChannel<Own>, own: (channel: Own) => Column[]): Column[] {
  if (!result.channels) return own(result);
  return Object.entries(result.channels).flatMap(([channel, each]) =>
    own(each).map((column) => ({ ...column, name: `${channel}.${column.name}` })),
  );
}

/** A forecast by time, with what was observed if it is of the data's own end. */
export function forecastColumns(result: Forecast): Column[] {
  const keys = ["observed", "mean", "median", "sd", "lower", "upper"] as const;
  return [timeColumn(result), ...channelColumns(result, (band) => columnsOf(band as LastForecast, ...keys))];
}

/** `state1`, `state1.sd`, `state2`, … from [row][state] means and, if there are any, [row][state][state] covariances. */
export function stateColumns(state: Rows = [], covariance?: Rows[], stem = "state"): Column[] {
  return (state[0] ?? []).flatMap((_, i) => {
    const [name, mean] = [`${stem}${i + 1}`, Float64Array.from(state, (row) => row[i])];
    if (!covariance) return { name, cells: mean };
    return spreadColumns(name, {
      mean,
      sd: Float64Array.from(covariance, (matrix) => Math.sqrt(Math.max(matrix[i][i], 0))),
    });
  });
}

/** A list of records as a table, with a column for each of `keys`. */
export function recordColumns<Key extends string>(
  records: readonly Partial<Record<Key, number | string>>[],
  ...keys: Key[]
): Column[] {
  return keys.map((name) => {
    const cells = records.map((record) => record[name]);
    return cells.some((cell) => typeof cell === "string")
      ? { name, cells: cells.map((cell) => String(cell ?? "")) }
      : { name, cells: cells.map((cell) => (cell as number | undefined) ?? Number.NaN) };
  });
}
