import { formatNumber, percent } from "@kalmar/io";
import type { ChangePoint, Segmentation } from "@kalmar/library";
import * as Plot from "@observablehq/plot";
import { placesOf, timeScale } from "../draw/axes.ts";
import { colourOf, type Figure, INK } from "../draw/figure.ts";
import { BAND_OPACITY, baseline, curve, stems } from "../draw/marks.ts";
import { observationsOf } from "../figures/observations.ts";
import { spectrumFigure } from "../figures/spectrum.ts";
import { timeline } from "../figures/timeline.ts";
import { scoreText, type Table } from "../page/table.ts";
import { type Contents, type PlotPart, type Setting, valueName } from "./part.ts";

/** A legend tells segments apart by six colours, first in solid lines and then in dashes. */
const COLOURS = 6;

function spanText({ start, end }: Segmentation["segments"][number]): string {
  return [start, end].map((time) => (typeof time === "number" ? formatNumber(time, 10) : time)).join(" to ");
}

function segmentsFigure({ segments }: Segmentation, setting: Setting): Figure | undefined {
  if (!setting.series) return undefined;
  const [starts, ends] = [placesOf(segments.map(({ start }) => start)), placesOf(segments.map(({ end }) => end))];
  const opacity = 0.16;
  const backdrop = segments.map((_, i) =>
    Plot.rect([i], { x1: [starts[i]], x2: [starts[i + 1] ?? ends[i]], fill: colourOf(i), fillOpacity: opacity }),
  );

  const text = { title: "Segments", caption: "Each shaded stretch has an autoregression of its own." };
  const lane = { name: valueName(setting), data: observationsOf(setting.series, 0), backdrop };
  return timeline(text, setting.clock, [lane]);
}

function spectraFigure({ segments, frequency }: Segmentation, { clock }: Setting): Figure {
  const densities = segments.map((segment, i) => ({
    label: spanText(segment),
    frequency,
    density: segment.density,
    dashed: Math.floor(i / COLOURS) % 2 === 1,
    colour: colourOf(i),
  }));
  const text = { title: "Spectrum of each segment", caption: "The colours are those of the segments." };
  const figure = spectrumFigure(text, [["", densities]], clock);
  return segments.length <= 2 * COLOURS ? figure : { ...figure, keys: [] };
}

function posteriorFigure({ time, posterior, candidateAic, interval, level }: ChangePoint, { clock }: Setting): Figure {
  const x = placesOf(time);
  const [first, last] = placesOf(interval);
  const shade = Plot.rect([0], { x1: [first], x2: [last], fill: INK.guide, fillOpacity: BAND_OPACITY });
  const axis = timeScale(clock, x);
  return {
    title: "Time of the change",
    caption: "The probability of each time, given that there is one change, and the AIC that it comes from.",
    keys: [{ label: `${percent(level)} interval`, colour: INK.guide, shape: "band", opacity: BAND_OPACITY }],
    panels: (width) => [
      {
        height: 150,
        x: axis,
        y: { label: "probability" },
        marks: [shade, baseline(), stems({ x, width }, posterior)],
      },
      { height: 110, x: axis, y: { label: "AIC" }, marks: [shade, curve({ x, width }, candidateAic)] },
    ],
  };
}

function segmentTable({ segments }: Segmentation): Table {
  const keys = ["start", "end", "observations", "order", "variance"] as const;
  return {
    title: "Segments",
    wide: true,
    columns: [
      ...keys.map((key, i) => [key, segments.map((segment) => segment[key]), i < 2 ? 15 : 5] as const),
      ["AIC", segments.map(({ aic }) => scoreText(aic))],
    ],
  };
}

/** What there is to show of `segment`. */
export function segmentContents(result: Segmentation | ChangePoint, setting: Setting): Contents {
  const change = "changePoint" in result ? result : undefined;
  const plots: PlotPart[] = [
    { kind: "change-point", figure: () => change && posteriorFigure(change, setting) },
    { kind: "segments", figure: () => segmentsFigure(result, setting) },
    { kind: "spectrum", figure: () => spectraFigure(result, setting) },
  ];
  const facts: Contents["facts"] = change
    ? [
        ["change at", String(change.changePoint)],
        [`${percent(change.level)} interval`, change.interval.join(" to ")],
        ["AIC with no change", scoreText(change.pooledAic)],
      ]
    : [["segments", String(result.segments.length)]];
  return {
    heading: change ? "Change point" : "Segments",
    facts: [...facts, ["AIC", scoreText(result.aic)]],
    warnings: result.warnings,
    parts: [...plots, { kind: "segment table", table: () => segmentTable(result) }],
  };
}
