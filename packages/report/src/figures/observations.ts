import { channelOf, type Series, sampling } from "@kalmar/core";
import type { Markish } from "@observablehq/plot";
import { seriesPlaces } from "../draw/axes.ts";
import { INK, type Key } from "../draw/figure.ts";
import { bars, curve, dots, rug } from "../draw/marks.ts";

/** One channel's data, without its missing values. */
export interface Observations {
  readonly x: Float64Array;
  readonly values: Float64Array;
  readonly errors?: Float64Array;
  /** Whether they fill a grid, so that their times need no showing. */
  readonly even: boolean;
}

/** With more rows than this to a pixel, dots would merge. */
const CROWDED = 2;
/** A line across a gap of more pixels than this would pass for data. */
const GAP_PIXELS = 4;

/** The rows of some columns that have a value, from the place `from` on. */
export function observationsAt(
  x: Float64Array,
  values: Float64Array,
  errors?: Float64Array,
  from = -Infinity,
): Observations {
  const even = !values.includes(Number.NaN);
  if (even && x[0] >= from) return { x, values, errors, even };
  const kept = (column: Float64Array): Float64Array =>
    column.filter((_, row) => x[row] >= from && !Number.isNaN(values[row]));
  return { x: kept(x), values: kept(values), errors: errors && kept(errors), even };
}

/** One channel of a series, from the place `from` on. */
export function observationsOf(series: Series, channel: number, from?: number): Observations {
  const own = (column: Float64Array): Float64Array => channelOf(column, channel, series.channels.length);
  const found = observationsAt(seriesPlaces(series), own(series.values), series.errors && own(series.errors), from);
  return { ...found, even: found.even && sampling(series).grid?.points === series.time.length };
}

/** The data as lines, a new one after each gap that is wide enough to see. */
function strands({ x, values }: Observations, width: number, opacity: number): Markish {
  const widest = (GAP_PIXELS * (x[x.length - 1] - x[0])) / width;
  const strand = new Uint32Array(x.length);
  const broken = x.length > CROWDED * width;
  for (let row = 1; broken && row < x.length; row++) strand[row] = strand[row - 1] + +(x[row] - x[row - 1] > widest);
  const strokeWidth = x.length > width / 2 ? 0.7 : 1.1;
  const style = { stroke: INK.data, strokeOpacity: opacity, strokeWidth, z: (row: number): number => strand[row] };
  return curve({ x, width }, values, style);
}

/** The data, with error bars and a rug where they have something to say. `alone` is for data with no curve over them. */
export function observationMarks(data: Observations, width: number, alone: boolean): Markish[] {
  const { x, values, errors, even } = data;
  const track = { x, width };
  const joined = x.length > CROWDED * width || (even && !errors && (alone || x.length > width));
  const end = (sign: number): Float64Array => values.map((value, row) => value + sign * (errors?.[row] ?? 0));
  return [
    errors && bars(track, end(-1), end(1), { strokeOpacity: 0.7 }),
    joined ? strands(data, width, alone ? 0.85 : 0.5) : dots(track, values, { fillOpacity: 0.8 }),
    even ? undefined : rug(track),
  ];
}

/** The legend's entry for the data. */
export function observationKey({ errors, even, x }: Observations, alone: boolean): Key {
  const shape = x.length > 1000 || (even && !errors && alone) ? "line" : "dot";
  return { label: errors ? "data ± 1 sd" : "data", colour: INK.data, shape, opacity: 0.8 };
}
