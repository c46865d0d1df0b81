import type * as Plot from "@observablehq/plot";
import { type Clock, frequencyLabel, logScale } from "../draw/axes.ts";
import { type Figure, INK, type Key, type Panel } from "../draw/figure.ts";
import { BAND_OPACITY, band, curve } from "../draw/marks.ts";
import { extent } from "../draw/thin.ts";
import { labelled, type Named } from "./channels.ts";

/** A spectral density, with its limits if it has any. */
export interface Density {
  readonly label: string;
  readonly frequency: Float64Array;
  readonly density: Float64Array;
  readonly lower?: Float64Array;
  readonly upper?: Float64Array;
  /** What the legend calls the limits. */
  readonly bandLabel?: string;
  readonly colour?: string;
  /** A raw periodogram, which stays in the background. */
  readonly rough?: boolean;
  readonly dashed?: boolean;
}

/** A flat density across some frequencies. */
export function levelLine(label: string, across: Float64Array, level: number): Density {
  const frequency = Float64Array.from(extent([across], 0));
  return { label, frequency, density: frequency.map(() => level), colour: INK.contrast, dashed: true };
}

/** A density in order of frequency, and without the zero frequency, which a logarithmic axis has no place for. */
function drawable(given: Density): Density {
  const { frequency } = given;
  const rows = Uint32Array.from(frequency.keys())
    .filter((row) => frequency[row] > 0)
    .sort((a, b) => frequency[a] - frequency[b]);
  // A density of exactly 0 goes to the axis' lower edge, with those that are 0 but for rounding.
  const pick = (column: Float64Array): Float64Array =>
    Float64Array.from(rows, (row) => (column[row] <= 0 ? 1e-300 : column[row]));
  const { density, lower, upper } = given;
  return {
    ...given,
    frequency: pick(frequency),
    density: pick(density),
    lower: lower && pick(lower),
    upper: upper && pick(upper),
  };
}

function densityMarks(
  { frequency, density, lower, upper, colour = INK.model, rough, dashed }: Density,
  width: number,
): Plot.Markish[] {
  const track = { x: frequency, width, log: true };
  const style = rough
    ? { stroke: INK.guide, strokeWidth: 0.8 }
    : { stroke: colour, strokeDasharray: dashed ? "4 3" : undefined };
  return [
    lower && upper && band(track, lower, upper, { fill: colour }),
    curve(track, density, { ...style, marker: frequency.length < 8 && !dashed ? "dot" : undefined }),
  ];
}

function densityKeys({ label, lower, bandLabel, colour = INK.model, rough, dashed }: Density): Key[] {
  const line: Key = { label, colour: rough ? INK.guide : colour, shape: dashed ? "dashes" : "line" };
  return lower && bandLabel ? [line, { label: bandLabel, colour, shape: "band", opacity: BAND_OPACITY }] : [line];
}

/** Spectral densities on logarithmic axes, a panel for each channel. */
export function spectrumFigure(
  text: Pick<Figure, "title" | "caption">,
  channels: Named<readonly Density[]>,
  clock: Clock,
): Figure {
  const panel = (name: string, densities: readonly Density[], width: number): Panel => {
    const curves = densities.map(({ density }) => density);
    const [least, greatest] = extent(curves, 1e-300);
    // A band may be wider than anything of interest, so it stretches the axis by a decade at most.
    const [low, high] = extent(
      densities.flatMap(({ lower, upper }) => (lower && upper ? [lower, upper] : [])),
      1e-300,
    );
    const reach = [least, greatest, Math.max(low, least / 10), Math.min(high, greatest * 10)];
    return {
      height: channels.length === 1 ? 250 : 150,
      x: {
        ...logScale(
          frequencyLabel(clock),
          densities.map(({ frequency }) => frequency),
        ),
        inset: 0,
      },
      y: logScale(labelled(name, "spectral density"), [reach], 9),
      marks: densities.flatMap((each) => densityMarks(each, width)),
    };
  };
  const ready = channels.map(([name, densities]) => [name, densities.map(drawable)] as const);
  return {
    ...text,
    keys: channels[0][1].flatMap(densityKeys),
    panels: (width) => ready.map(([name, densities]) => panel(name, densities, width)),
  };
}
