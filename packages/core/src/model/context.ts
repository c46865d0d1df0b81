import { sampling } from "../series/sampling.ts";
import type { Series } from "../series/series.ts";
import type { Context } from "./definition.ts";

/** A context that measures the grid only if a model asks for it. */
export class LazyContext implements Context {
  readonly origin: number;
  readonly meanGap: number;
  readonly channels: readonly string[];
  private readonly rows: Pick<Series, "time">;

  constructor(rows: Pick<Series, "time" | "channels">) {
    const { time } = rows;
    this.rows = rows;
    this.origin = time[0];
    this.meanGap = (time[time.length - 1] - time[0]) / (time.length - 1) || 1;
    this.channels = rows.channels;
  }

  get step(): number {
    return sampling(this.rows).grid?.step ?? this.meanGap;
  }

  get onGrid(): boolean {
    return sampling(this.rows).grid !== undefined;
  }
}

/** What a model may know of a series, as plain data. */
export function contextOf(rows: Pick<Series, "time" | "channels">): Context {
  const { origin, meanGap, step, onGrid, channels } = new LazyContext(rows);
  return { origin, meanGap, step, onGrid, channels };
}
