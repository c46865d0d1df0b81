import { type Clock, countScale, timeScale } from "../draw/axes.ts";
import { type Figure, INK, type Panel } from "../draw/figure.ts";
import { band, baseline, curve, dots, limits, stems } from "../draw/marks.ts";
import { extent } from "../draw/thin.ts";
import { labelled, type Named, smallHeight } from "./channels.ts";

type Numbers = ArrayLike<number>;

function smallFigure<Own>(
  text: Omit<Figure, "panels">,
  channels: Named<Own>,
  panel: (own: Own, width: number) => Omit<Panel, "height">,
): Figure {
  const named = ([name, own]: Named<Own>[number], width: number): Panel => {
    const { x, y, marks } = panel(own, width);
    return { height: smallHeight(channels.length), x, y: { ...y, label: labelled(name, y.label ?? "") }, marks };
  };
  return { ...text, small: true, panels: (width) => channels.map((channel) => named(channel, width)) };
}

/** Standardised residuals over time. */
export function residualsFigure(x: Float64Array, channels: Named<Numbers>, clock: Clock): Figure {
  return {
    title: "Standardised residuals",
    caption: "One-step errors over their standard deviations. They should show no pattern, with 95% inside the lines.",
    panels: (width) =>
      channels.map(([name, residuals]) => ({
        height: 130,
        x: timeScale(clock, x),
        y: { label: labelled(name, "residual") },
        marks: [baseline(), stems({ x, width }, residuals), limits(-1.96, 1.96)],
      })),
  };
}

/** The residuals' quantiles against the normal's. */
export function quantileFigure(channels: Named<{ readonly theoretical: Numbers; readonly sample: Numbers }>): Figure {
  const text = {
    title: "Normal quantiles",
    caption: "Ends that bend away from the line are tails that the model does not expect, so its intervals are off.",
    keys: [{ label: "standard normal", colour: INK.contrast, shape: "dashes" } as const],
  };
  return smallFigure(text, channels, ({ theoretical, sample }, width) => {
    const ends = extent([theoretical]);
    return {
      x: { label: "normal quantile", inset: 8 },
      y: { label: "residual" },
      marks: [
        curve({ x: ends, width }, ends, { stroke: INK.contrast, strokeDasharray: "4 3", strokeWidth: 1 }),
        dots({ x: theoretical, width: width / 2 }, sample, { fill: INK.model, r: 2 }),
      ],
    };
  });
}

/** The residuals' cumulative periodogram, within its limits. */
export function cumulativeFigure(
  channels: Named<Readonly<Record<"frequency" | "cumulative" | "lower" | "upper", Numbers>>>,
): Figure {
  const text = {
    title: "Cumulative periodogram",
    caption: "White residuals stay inside the band. A jump is a cycle that the model has missed.",
    keys: [{ label: "limits for white noise", colour: INK.guide, shape: "band", opacity: 0.25 } as const],
  };
  return smallFigure(text, channels, ({ frequency, cumulative, lower, upper }, width) => {
    const track = { x: frequency, width };
    return {
      x: { label: "frequency (cycles per observation)", zero: true },
      y: { label: "share of the residuals' variance", domain: [0, 1], clamp: true },
      marks: [
        band(track, lower, upper, { fill: INK.guide, fillOpacity: 0.25 }),
        curve(track, cumulative, { curve: "step-after" }),
      ],
    };
  });
}

/** The p-value of Ljung and Box's test up to each lag. `pValues` count lags from 0. */
export function ljungBoxFigure(channels: Named<Numbers>): Figure {
  const text = {
    title: "Ljung-Box p-values",
    caption: "A point below the line says that correlation is left in the residuals up to that lag.",
    keys: [{ label: "p = 0.05", colour: INK.contrast, shape: "dashes" } as const],
  };
  return smallFigure(text, channels, (pValues, width) => ({
    x: countScale("lag", 1, pValues.length - 1),
    y: { label: "p-value", domain: [0, 1] },
    marks: [limits(0.05), dots({ x: Array.from(pValues, (_, lag) => lag), width }, pValues, { fill: INK.model })],
  }));
}
