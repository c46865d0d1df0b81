import type { Markish, ScaleOptions } from "@observablehq/plot";

/** Okabe and Ito's colours, which stay distinct under the common kinds of colour blindness. */
export const PALETTE = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#f0e442"] as const;

/** What each colour means, in every plot. Data take the colour of the text, so that they suit a dark page too. */
export const INK = { data: "currentColor", model: PALETTE[0], contrast: PALETTE[1], guide: "#8a939c" } as const;

/** The colour of the i-th of several channels or segments. The last of the palette is too pale for a line. */
export function colourOf(i: number): string {
  return PALETTE[i % (PALETTE.length - 1)];
}

/** An entry of a legend. */
export interface Key {
  readonly label: string;
  readonly colour: string;
  readonly shape: "dot" | "cross" | "ring" | "line" | "dashes" | "band";
  readonly opacity?: number;
}

/** One pair of axes. */
export interface Panel {
  /** Of the area inside the axes, in pixels. */
  readonly height: number;
  readonly x: ScaleOptions;
  readonly y: ScaleOptions;
  readonly marks: readonly Markish[];
  /** Keeps the area inside the axes square. */
  readonly square?: boolean;
}

/** A plot, before it is given a width. Its panels stand one above the other. */
export interface Figure {
  readonly title: string;
  /** How to read it, in a sentence or two. */
  readonly caption: string;
  /** Whether it shares a row of a page with another. */
  readonly small?: boolean;
  readonly keys?: readonly Key[];
  panels(width: number): readonly Panel[];
}
