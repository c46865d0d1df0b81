import type { Complex } from "@kalmar/numerics";
import * as Plot from "@observablehq/plot";
import { type Clock, frequencyLabel, logScale } from "../draw/axes.ts";
import { colourOf, type Figure, INK, type Key } from "../draw/figure.ts";

/** The roots of one polynomial. */
export interface RootSet {
  readonly label: string;
  readonly roots: readonly Complex[];
  /** Whether the polynomial is a moving average's. */
  readonly zeros: boolean;
}

function keysOf(sets: readonly RootSet[]): Key[] {
  return sets.map(({ label, zeros }, i) => ({ label, colour: colourOf(i), shape: zeros ? "ring" : "cross" }));
}

function rootMarks(sets: readonly RootSet[], place: (root: Complex) => [number, number]): Plot.Markish[] {
  return sets.map(({ roots, zeros }, i) =>
    Plot.dot(roots.map(place), { symbol: zeros ? "circle" : "times", r: 4.5, stroke: colourOf(i), strokeWidth: 1.8 }),
  );
}

/** The inverse roots of lag polynomials, against the unit circle. */
export function lagRootsFigure(sets: readonly RootSet[]): Figure {
  const inverse = ({ real, imaginary }: Complex): [number, number] => {
    const square = real ** 2 + imaginary ** 2;
    return [real / square, -imaginary / square];
  };
  const reach = 1.08 * Math.max(1, ...sets.flatMap(({ roots }) => roots.map((root) => Math.hypot(...inverse(root)))));
  const circle = Array.from({ length: 121 }, (_, i) => [Math.cos((i * Math.PI) / 60), Math.sin((i * Math.PI) / 60)]);
  const axis = { domain: [-reach, reach], ticks: 4, grid: true, inset: 0 };
  return {
    title: "Inverse roots",
    caption: "Inside the circle the model is stationary and invertible. A cross on a ring is a pair that cancels.",
    small: true,
    keys: keysOf(sets),
    panels: () => [
      {
        height: 210,
        square: true,
        x: { ...axis, label: "real part" },
        y: { ...axis, label: "imaginary part" },
        marks: [Plot.line(circle, { stroke: INK.guide, strokeWidth: 1 }), ...rootMarks(sets, inverse)],
      },
    ],
  };
}

/** The roots of a continuous model. Their rates of decay span decades, so that axis is logarithmic. */
export function continuousRootsFigure(sets: readonly RootSet[], clock: Clock): Figure {
  const place = ({ real, imaginary }: Complex): [number, number] => [1 / Math.abs(real), imaginary / (2 * Math.PI)];
  const places = sets.flatMap(({ roots }) => roots.map(place));
  const times = places.flatMap(([time]) => [time / 1.5, time * 1.5]);
  const highest = Math.max(...places.map(([, frequency]) => frequency));
  // A zero on the imaginary axis never decays; it is drawn on the edge.
  const finite = (root: Complex): [number, number] => [Math.min(place(root)[0], Number.MAX_VALUE), place(root)[1]];
  return {
    title: "Roots",
    caption:
      "Each root's frequency, and the time in which it dies away by a factor of e. A real root has no frequency.",
    small: true,
    keys: keysOf(sets),
    panels: () => [
      {
        height: 210,
        x: { ...logScale(`decay time${clock.unit ? ` (${clock.unit})` : ""}`, [times], 30), grid: true },
        y: { label: frequencyLabel(clock), domain: [0, highest || 1], inset: 14, ...(highest === 0 && { ticks: [0] }) },
        marks: rootMarks(sets, finite),
      },
    ],
  };
}
