import type { Rows } from "@kalmar/numerics";
import type * as Plot from "@observablehq/plot";
import { type Clock, frequencyLabel } from "../draw/axes.ts";
import { colourOf, type Figure, type Key, type Panel } from "../draw/figure.ts";
import { band, baseline, curve, dots, type Track } from "../draw/marks.ts";

/** A quantity of two channels, by frequency. */
export interface PairCurve {
  readonly label: string;
  readonly values: Float64Array;
  readonly lower?: Float64Array;
  readonly upper?: Float64Array;
}

function pairFigure(
  text: Pick<Figure, "title" | "caption">,
  pairs: readonly PairCurve[],
  panel: (width: number) => Omit<Panel, "height">,
): Figure {
  const keys = pairs.map(({ label }, i): Key => ({ label, colour: colourOf(i), shape: "line" }));
  return { ...text, small: true, keys, panels: (width) => [{ height: 190, ...panel(width) }] };
}

/** The limits of a lone pair. Those of several would hide each other. */
function loneBand(track: Track, [{ lower, upper }, ...others]: readonly PairCurve[]): Plot.Markish {
  return lower && upper && others.length === 0 ? band(track, lower, upper) : undefined;
}

/** Squared coherency by frequency. */
export function coherencyFigure(frequency: Float64Array, pairs: readonly PairCurve[], clock: Clock): Figure {
  const caption = "The share of one channel's variance at each frequency that the other explains.";
  return pairFigure({ title: "Coherency", caption }, pairs, (width) => ({
    x: { label: frequencyLabel(clock), zero: true },
    y: { label: "squared coherency", domain: [0, 1], clamp: true },
    marks: [
      loneBand({ x: frequency, width }, pairs),
      ...pairs.map(({ values }, i) => curve({ x: frequency, width }, values, { stroke: colourOf(i) })),
    ],
  }));
}

/** Phase by frequency. Dots, since a line would cross the plot wherever the phase wraps from π to −π. */
export function phaseFigure(frequency: Float64Array, pairs: readonly PairCurve[], clock: Clock): Figure {
  const caption = "Positive where the first channel leads the second. It means little where the coherency is low.";
  const labels = ["−π", "−π/2", "0", "π/2", "π"];
  const ticks = labels.map((_, i) => ((i - 2) * Math.PI) / 2);
  const tickFormat = (_: number, i: number): string => labels[i];
  return pairFigure({ title: "Phase", caption }, pairs, (width) => ({
    x: { label: frequencyLabel(clock), zero: true },
    y: { label: "phase (radians)", domain: [-Math.PI, Math.PI], ticks, tickFormat, clamp: true },
    marks: [
      loneBand({ x: frequency, width }, pairs),
      baseline(),
      ...pairs.map(({ values }, i) => dots({ x: frequency, width }, values, { fill: colourOf(i) })),
    ],
  }));
}

/** Each channel's power, split by the innovation that it comes from. `shares` is [frequency][channel][source]. */
export function contributionFigure(
  frequency: Float64Array,
  shares: readonly Rows[],
  names: readonly string[],
  clock: Clock,
): Figure {
  const opacity = 0.8;
  const panel = (name: string, channel: number, width: number): Panel => {
    const below = (source: number): number[] =>
      shares.map((rows) => rows[channel].slice(0, source).reduce((total, share) => total + share, 0));
    return {
      height: 110,
      x: { label: frequencyLabel(clock), zero: true },
      y: { label: `share of the power of ${name}`, domain: [0, 1], inset: 0, grid: false },
      marks: names.map((_, source) =>
        band({ x: frequency, width }, below(source), below(source + 1), {
          fill: colourOf(source),
          fillOpacity: opacity,
        }),
      ),
    };
  };
  return {
    title: "Power contribution",
    caption: "Whose innovations drive each channel at each frequency, their correlation set aside.",
    keys: names.map((name, i) => ({ label: `from ${name}`, colour: colourOf(i), shape: "band", opacity })),
    panels: (width) => names.map((name, channel) => panel(name, channel, width)),
  };
}
