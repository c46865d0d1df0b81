import { type Fit, KalmarError, type PerChannel, type Series, type Smoothed } from "@kalmar/core";
import type { Clock } from "../draw/axes.ts";
import type { Figure } from "../draw/figure.ts";
import type { Named } from "../figures/channels.ts";
import type { Table } from "../page/table.ts";

/** The plots, by the names that `plot` takes as `kind`. */
export const PLOT_KINDS = [
  "data",
  "signal",
  "predictions",
  "forecast",
  "paths",
  "components",
  "volatility",
  "spectrum",
  "lomb-scargle",
  "coherency",
  "phase",
  "power-contribution",
  "roots",
  "residuals",
  "acf",
  "pacf",
  "ccf",
  "qq",
  "cumulative-periodogram",
  "ljung-box",
  "criterion",
  "accuracy",
  "segments",
  "change-point",
] as const;

/** The name of a plot. */
export type PlotKind = (typeof PLOT_KINDS)[number];

/** A plot that is worked out only when it is wanted. `figure` gives nothing if there turns out to be nothing to show. */
export interface PlotPart {
  readonly kind: PlotKind;
  /** Set for one that is drawn on request, but that a page can do without. */
  readonly spare?: boolean;
  figure(): Figure | undefined;
}

/** A table that is worked out only when it is wanted. */
export interface TablePart {
  readonly kind: `${string} table`;
  table(): Table | undefined;
}

/** What there is to show of one result. The first plot among the parts is the main one. */
export interface Contents {
  /** What was done, as in "Forecast". */
  readonly heading: string;
  readonly facts?: readonly (readonly [name: string, value: string])[];
  readonly remarks?: readonly string[];
  readonly warnings?: readonly string[];
  readonly parts: readonly (PlotPart | TablePart)[];
}

/** What a result came from. */
export interface Setting {
  readonly fit?: Fit;
  readonly series?: Series;
  readonly clock: Clock;
  /** The smoothed signal, where it is not just the data. */
  readonly signal?: () => Smoothed;
}

/** Each channel's own part of a result. A lone channel has the name `lone`. */
export function channelsOf<Own>(result: PerChannel<Own>, lone = ""): Named<Own> {
  return result.channels ? Object.entries(result.channels) : [[lone, result]];
}

/** The name of the values, when there is one channel. */
export function valueName({ series, fit }: Setting): string {
  return (series ?? fit?.context)?.channels[0] ?? "value";
}

/** A value that is worked out on first use, and once. */
export function lazily<Value>(make: () => Value): () => Value {
  let made: [Value] | undefined;
  return () => {
    made ??= [make()];
    return made[0];
  };
}

/** What `make` gives, or Kalmar's reason for refusing. Any other error is a fault, and is thrown on. */
export function unlessRefused<Value>(make: () => Value): Value | KalmarError {
  try {
    return make();
  } catch (error) {
    if (error instanceof KalmarError) return error;
    throw error;
  }
}
