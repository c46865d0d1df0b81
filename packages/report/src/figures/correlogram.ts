import { countScale } from "../draw/axes.ts";
import { type Figure, INK, type Panel } from "../draw/figure.ts";
import { baseline, curve, limits, stems } from "../draw/marks.ts";
import { smallHeight } from "./channels.ts";

/** Correlations by lag, with the limit that white noise stays within. */
export interface Correlogram {
  readonly name: string;
  readonly lag: ArrayLike<number>;
  readonly values: ArrayLike<number>;
  readonly band: number;
  /** The limit at each lag if the correlations end just before it. */
  readonly bartlettBand?: ArrayLike<number>;
}

/** A correlogram without lag 0, whose 1 says nothing and would dwarf the rest. */
export function fromLagOne({ name, lag, values, band, bartlettBand }: Correlogram): Correlogram {
  const rest = (column: ArrayLike<number>): Float64Array => Float64Array.from(column).subarray(1);
  return { name, lag: rest(lag), values: rest(values), band, bartlettBand: bartlettBand && rest(bartlettBand) };
}

/** Correlograms, one above the other. */
export function correlogramFigure(
  text: Pick<Figure, "title" | "caption" | "small">,
  correlograms: readonly Correlogram[],
): Figure {
  const panel = ({ name, lag, values, band, bartlettBand }: Correlogram, width: number): Panel => {
    const track = { x: lag, width };
    const sides = bartlettBand ? [bartlettBand, Float64Array.from(bartlettBand, (limit) => -limit)] : [];
    return {
      height: smallHeight(correlograms.length),
      x: countScale("lag", lag[0], lag[lag.length - 1]),
      y: { label: name },
      marks: [
        baseline(),
        limits(-band, band),
        ...sides.map((side) => curve(track, side, { stroke: INK.guide, strokeWidth: 1 })),
        stems(track, values),
      ],
    };
  };
  const bartlett = correlograms[0].bartlettBand
    ? [{ label: "Bartlett's", colour: INK.guide, shape: "line" } as const]
    : [];
  return {
    ...text,
    keys: [{ label: "limits for white noise", colour: INK.contrast, shape: "dashes" }, ...bartlett],
    panels: (width) => correlograms.map((each) => panel(each, width)),
  };
}
