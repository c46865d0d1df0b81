import type { Spread } from "@kalmar/core";
import { percent } from "@kalmar/io";
import { normalQuantile } from "@kalmar/numerics";
import type { Markish } from "@observablehq/plot";
import { type Clock, timeScale } from "../draw/axes.ts";
import { type Figure, INK, type Key, type Panel } from "../draw/figure.ts";
import { BAND_OPACITY, band, bars, curve, dots } from "../draw/marks.ts";
import { type Observations, observationKey, observationMarks } from "./observations.ts";

/** The coverage of a band that no one chose. */
export const LEVEL = 0.95;

/** Limits around a curve. */
export interface Interval {
  readonly level: number;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** A curve over time, with its intervals from the widest to the narrowest. */
export interface Trace {
  /** What the legend calls it. Traces of one name share an entry, and one with no name has none. */
  readonly label?: string;
  readonly x: Float64Array;
  readonly centre: Float64Array;
  readonly intervals?: readonly Interval[];
  readonly colour?: string;
  readonly opacity?: number;
  /** For times that are too few or too far apart to join. */
  readonly separate?: boolean;
}

/** One panel of a plot over time. */
export interface Lane {
  readonly name: string;
  readonly data?: Observations;
  readonly traces?: readonly Trace[];
  /** Drawn behind the rest. */
  readonly backdrop?: readonly Markish[];
}

/** The normal interval of some estimates. `back` carries it from a transformed scale to the data's. */
export function normalInterval({ mean, sd }: Spread, level = LEVEL, back = (value: number): number => value): Interval {
  const z = normalQuantile((1 + level) / 2);
  const end = (sign: number): Float64Array => mean.map((centre, row) => back(centre + sign * z * sd[row]));
  return { level, lower: end(-1), upper: end(1) };
}

/** A trace at some of its rows. */
export function traceAt(trace: Trace, rows: ArrayLike<number>): Trace {
  const pick = (column: Float64Array): Float64Array => Float64Array.from(rows, (row) => column[row]);
  const intervals = trace.intervals?.map(({ level, lower, upper }) => ({
    level,
    lower: pick(lower),
    upper: pick(upper),
  }));
  return { ...trace, x: pick(trace.x), centre: pick(trace.centre), intervals };
}

function intervalMarks({ x, intervals = [], colour = INK.model, separate }: Trace, width: number): Markish[] {
  return intervals.map(({ lower, upper }) =>
    separate || x.length === 1
      ? bars({ x, width }, lower, upper, { stroke: colour, strokeOpacity: BAND_OPACITY, strokeWidth: 9 })
      : band({ x, width }, lower, upper, { fill: colour }),
  );
}

function centreMark({ x, centre, colour = INK.model, opacity, separate }: Trace, width: number): Markish {
  return separate || x.length === 1
    ? dots({ x, width }, centre, { fill: colour, r: 3.2 })
    : curve({ x, width }, centre, { stroke: colour, strokeOpacity: opacity });
}

function traceKeys({ label, colour = INK.model, intervals = [], separate }: Trace): Key[] {
  if (label === undefined) return [];
  const bands = intervals.map(
    ({ level }, i): Key => ({
      label: percent(level),
      colour,
      shape: "band",
      opacity: 1 - (1 - BAND_OPACITY) ** (i + 1),
    }),
  );
  return [{ label, colour, shape: separate ? "dot" : "line" }, ...bands.reverse()];
}

/** Lanes over one axis of time. */
export function timeline(text: Pick<Figure, "title" | "caption">, clock: Clock, lanes: readonly Lane[]): Figure {
  const traces = lanes.flatMap((lane) => lane.traces ?? []);
  const x = timeScale(clock, ...lanes.flatMap(({ data }) => (data ? [data.x] : [])), ...traces.map((trace) => trace.x));
  const alone = ({ data, traces = [] }: Lane): boolean =>
    traces.every((trace) => !data || trace.x[0] >= data.x[data.x.length - 1]);
  const named = [...new Map(traces.map((trace) => [trace.label, trace])).values()].flatMap(traceKeys);
  const first = lanes.find(({ data }) => data);
  const panel = (lane: Lane, width: number): Panel => ({
    height: lanes.length === 1 ? Math.min(290, Math.round(0.55 * width)) : lanes.length === 2 ? 160 : 110,
    x,
    y: { label: lane.name, insetBottom: lane.data && !lane.data.even ? 14 : 6, insetTop: 6 },
    marks: [
      ...(lane.backdrop ?? []),
      ...(lane.traces ?? []).flatMap((trace) => intervalMarks(trace, width)),
      ...(lane.data ? observationMarks(lane.data, width, alone(lane)) : []),
      ...(lane.traces ?? []).map((trace) => centreMark(trace, width)),
    ],
  });
  return {
    ...text,
    keys: first?.data && named.length > 0 ? [observationKey(first.data, alone(first)), ...named] : named,
    panels: (width) => lanes.map((lane) => panel(lane, width)),
  };
}
