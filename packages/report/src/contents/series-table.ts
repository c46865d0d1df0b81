import type { PerChannel, TimeAxis } from "@kalmar/core";
import { labelled } from "../figures/channels.ts";
import type { Cell, TableColumn } from "../page/table.ts";
import { channelsOf, type TablePart } from "./part.ts";

/** A result's times, in full. */
export function timeColumn({ time }: TimeAxis): TableColumn {
  return ["time", time, 15];
}

/** A table with the column `first`, and then those that `own` picks from each channel. It may pick one that is absent. */
export function seriesTable<Own>(
  title: string,
  first: TableColumn,
  result: PerChannel<Own>,
  own: (channel: Own) => readonly (readonly [string, ArrayLike<Cell> | undefined])[],
  digits?: number,
): TablePart {
  const columns = (): TableColumn[] =>
    channelsOf(result).flatMap(([channel, each]) =>
      own(each).flatMap(([name, cells]): TableColumn[] => (cells ? [[labelled(channel, name), cells, digits]] : [])),
    );
  return { kind: `${title} table`, table: () => ({ title, wide: true, columns: [first, ...columns()] }) };
}

/** Picks columns by their keys. */
export function byKeys<Key extends string>(
  ...keys: Key[]
): (channel: Partial<Record<NoInfer<Key>, ArrayLike<Cell>>>) => [string, ArrayLike<Cell> | undefined][] {
  return (channel) => keys.map((key) => [key, channel[key]]);
}
