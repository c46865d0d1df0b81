import * as Plot from "@observablehq/plot";
import { INK } from "./figure.ts";
import { thin } from "./thin.ts";

/** The opacity of a band. */
export const BAND_OPACITY = 0.2;

/** Where rows lie along a panel's x axis. */
export interface Track {
  /** Rising. */
  readonly x: ArrayLike<number>;
  /** The panel's width in pixels. */
  readonly width: number;
  /** Whether the axis is logarithmic. */
  readonly log?: boolean;
}

function rowsOf({ x, width, log }: Track, ...columns: ArrayLike<number>[]): number[] {
  return thin(log ? Float64Array.from(x, Math.log) : x, columns, width);
}

/** A column as a channel of Plot, in which what is not finite is a gap. */
function channel(column: ArrayLike<number>): (row: number) => number {
  return (row) => (Number.isFinite(column[row]) ? column[row] : Number.NaN);
}

/** A line, broken where values are missing. One that turns every few pixels is finer, or it would fill in. */
export function curve(track: Track, y: ArrayLike<number>, style: Plot.LineOptions = {}): Plot.Markish {
  const rows = rowsOf(track, y);
  const turns = rows.filter((row, i) => (y[row] - y[rows[i - 1]]) * (y[rows[i + 1]] - y[row]) < 0).length;
  return Plot.line(rows, {
    x: channel(track.x),
    y: channel(y),
    stroke: INK.model,
    strokeWidth: turns > track.width / 4 ? 0.9 : 1.5,
    ...style,
  });
}

/** The area between two curves. */
export function band(
  track: Track,
  lower: ArrayLike<number>,
  upper: ArrayLike<number>,
  style: Plot.AreaYOptions = {},
): Plot.Markish {
  // Where many rows share a pixel, the band's own outline would be a comb, so each pixel gets their envelope.
  const rows = rowsOf(track, lower, upper);
  const reach = rows.length < lower.length ? 3 : 0;
  const envelope = (column: ArrayLike<number>, pick: typeof Math.min): number[] =>
    rows.map((row, i) => {
      const near = rows.slice(Math.max(0, i - reach), i + reach + 1).map(channel(column));
      return pick(channel(column)(row), ...near.filter(Number.isFinite));
    });
  return Plot.areaY(rows, {
    x: channel(track.x),
    y1: envelope(lower, Math.min),
    y2: envelope(upper, Math.max),
    fill: INK.model,
    fillOpacity: BAND_OPACITY,
    ...style,
  });
}

/** A dot for each row, the smaller the more there are. */
export function dots(track: Track, y: ArrayLike<number>, style: Plot.DotOptions = {}): Plot.Markish {
  const r = Math.min(2.6, Math.max(1.1, 1.1 * Math.sqrt(track.width / y.length)));
  return Plot.dot(rowsOf(track, y), {
    x: channel(track.x),
    y: channel(y),
    r: Number(r.toFixed(1)),
    fill: INK.data,
    ...style,
  });
}

/** A vertical stroke for each row, as for an error bar. */
export function bars(
  track: Track,
  from: ArrayLike<number>,
  to: ArrayLike<number>,
  style: Plot.RuleXOptions = {},
): Plot.Markish {
  const options = { x: channel(track.x), y1: channel(from), y2: channel(to), stroke: INK.guide };
  return Plot.ruleX(rowsOf(track, from, to), { ...options, ...style });
}

/** A stroke from zero for each row. */
export function stems(track: Track, y: ArrayLike<number>, style: Plot.RuleXOptions = {}): Plot.Markish {
  const strokeWidth = Number(Math.min(3, Math.max(1, (0.3 * track.width) / y.length)).toFixed(1));
  return bars(track, new Float64Array(y.length), y, { stroke: INK.model, strokeWidth, ...style });
}

/** A short mark on the axis for each time. */
export function rug(track: Track): Plot.Markish {
  const style = { frameAnchor: "bottom", anchor: "start", length: 7, shape: "spike", r: 0, strokeWidth: 1 } as const;
  return Plot.vector(rowsOf(track, new Float64Array(track.x.length)), {
    x: channel(track.x),
    stroke: INK.guide,
    ...style,
  });
}

/** Dashed horizontal lines, for limits. */
export function limits(...levels: number[]): Plot.Markish {
  return Plot.ruleY(levels, { stroke: INK.contrast, strokeDasharray: "4 3" });
}

/** The line at zero. */
export function baseline(): Plot.Markish {
  return Plot.ruleY([0], { stroke: INK.guide });
}
