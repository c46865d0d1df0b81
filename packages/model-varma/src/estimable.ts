import { channelOf, checkIndependent, KalmarError, quote, type Series } from "@kalmar/core";
import { centred, indices, present } from "@kalmar/numerics";
import type { VarmaShape } from "./matrices.ts";

/** Names what leaves a VARMA with no maximum of its likelihood: too few rows, or a constant or dependent column. */
export function checkEstimable(formula: string, { p, q, channels: k }: VarmaShape, series: Series): void {
  const columns = indices(k).map((c) => channelOf(series.values, c, k));
  const needed = k * (p + q + 1) + 1;
  const names = series.channels.map(quote);
  columns.forEach((column, c) => {
    const seen = present(column);
    if (seen.length < needed) {
      throw new KalmarError(
        "too-few-observations",
        `${formula} needs at least ${needed} rows in each column; ${names[c]} has ${seen.length}. ` +
          "Use lower orders, fewer columns or more observations.",
      );
    }
    if (seen.every((x) => x === seen[0])) {
      throw new KalmarError("degenerate-series", `Column ${names[c]} is constant; leave it out of ${formula}.`);
    }
  });
  const complete = indices(series.time.length).filter((t) => columns.every((column) => !Number.isNaN(column[t])));
  if (complete.length <= k + 1 || series.errors?.some((error) => error > 0)) return;
  const shared = columns.map((column) => centred(Float64Array.from(complete, (t) => column[t])));
  checkIndependent(shared, series.channels);
}
