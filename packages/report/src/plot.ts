import { checkChoice, checkOptions, checkWhole, KalmarError } from "@kalmar/core";
import { gather, type SourceOptions } from "./contents/gather.ts";
import type { Reportable } from "./contents/kinds.ts";
import { PLOT_KINDS, type PlotKind, type PlotPart, unlessRefused } from "./contents/part.ts";
import { standaloneSvg } from "./draw/svg.ts";

/** The options of `plot`. */
export interface PlotOptions extends SourceOptions {
  /** Which plot; by default the result's main one. */
  readonly kind?: PlotKind;
  /** In pixels, from 320 to 4000. The height follows from what there is to show. */
  readonly width?: number;
}

function unavailable(kind: PlotKind | undefined, plots: readonly PlotPart[]): KalmarError {
  const others = plots.filter((part) => {
    const figure = unlessRefused(() => part.figure());
    return figure && !(figure instanceof KalmarError);
  });
  const offer = others.length > 0 ? ` It has: ${others.map((part) => part.kind).join(", ")}.` : "";
  const hint = plots.some((part) => part.kind === "data" && others.includes(part))
    ? ""
    : " Most plots need the data too.";
  return new KalmarError("unsupported", `This result has no ${kind ? `${kind} ` : ""}plot.${offer}${hint}`);
}

/**
 * One plot of a result, as the text of an SVG file.
 *
 * @example
 * plot(forecast(found, { steps: 12 }), { fit: found })
 * plot(found, { kind: "spectrum", width: 600 })
 */
export function plot(result: Reportable, options: PlotOptions = {}): string {
  checkOptions("plot", options, ["fit", "series", "timeUnit", "title", "kind", "width"]);
  const kind = options.kind === undefined ? undefined : checkChoice("plot", options.kind, PLOT_KINDS);
  const width = options.width === undefined ? undefined : checkWhole("width", options.width, 320, 4000);
  const plots = gather(result, options).parts.filter((part) => "figure" in part);
  for (const part of plots.filter((each) => kind === undefined || each.kind === kind)) {
    const figure = part.figure();
    if (figure)
      return standaloneSvg({ ...figure, title: options.title ?? figure.title }, width ?? (figure.small ? 440 : 800));
  }
  throw unavailable(kind, plots);
}
