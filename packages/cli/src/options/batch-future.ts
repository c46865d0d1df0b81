// The --future of a long table, which has rows for each series.
import type { BatchEntry } from "@kalmar/batch";
import {
  channelOf,
  contextOf,
  KalmarError,
  type Model,
  readTimes,
  type Series,
  selectRows,
  showTime,
  timeAxis,
  toInstants,
} from "@kalmar/core";
import { type Group, splitTable } from "@kalmar/io";
import type { Invocation } from "../command.ts";
import { inFuture, readFuture } from "./future.ts";
import { DEFAULT_STEPS, timedRows } from "./horizon.ts";
import type { TableFlags } from "./table.ts";

type Flags = TableFlags & { readonly by?: string; readonly future?: string; readonly steps?: number };

/** A row's time may be this share of a step from the forecast's. */
const NEAR = 0.01;

/** The rows of a future with times of its own that are the next `steps` of a series. */
function nextRows(future: Series, column: string, past: Series, steps: number): Series {
  const { calendar } = past;
  const last = past.time[past.time.length - 1];
  const times = future.calendar ? toInstants(timeAxis(future.time, future.calendar).time) : future.time;
  const { rows, at } = timedRows({ column, times }, { steps }, { calendar, last });
  const { step } = contextOf(past);
  readTimes(at, calendar)[0].forEach((time, k) => {
    const wanted = last + (k + 1) * step;
    if (Math.abs(time - wanted) <= NEAR * step) return;
    throw new KalmarError(
      "missing-input",
      `--future has ${showTime(past, time)} where the forecast has ${showTime(past, wanted)}. Correct it, or remove its times to take the rows as they come.`,
    );
  });
  return selectRows(future, rows);
}

/** The groups of a table, each with its own rows of --future if that is given. */
export async function withFutures(
  groups: Iterable<Group>,
  invocation: Invocation<Flags>,
  by: string,
  models: readonly Model[],
): Promise<Iterable<BatchEntry>> {
  const { future: path, steps = DEFAULT_STEPS } = invocation.flags;
  if (path === undefined) return groups;
  const { byId, column } = await readFuture(path, invocation, models, ({ table, inputs, time }) => {
    const futures = splitTable(table, by, { time: time.join() || false, value: inputs, error: false, inputs: [] });
    return { byId: new Map(Array.from(futures, (own) => [own.id, own])), column: time.at(0), notes: futures.notes };
  });
  const joined = (group: Group): BatchEntry => {
    const future = byId.get(group.id);
    if (!future || "error" in group) return group;
    if ("error" in future) return { id: group.id, error: inFuture(future.error) };
    try {
      const { channels, values } =
        column === undefined ? future.series : nextRows(future.series, column, group.series, steps);
      const columns = channels.map((name, c) => [name, channelOf(values, c, channels.length)]);
      return { ...group, future: Object.fromEntries(columns) };
    } catch (error) {
      if (error instanceof KalmarError) return { id: group.id, error };
      throw error;
    }
  };
  return {
    *[Symbol.iterator]() {
      for (const group of groups) yield joined(group);
    },
  };
}
