import { type Fit, isModel, KalmarError, quote, readSeries, type Series, type SeriesInput } from "@kalmar/core";
import type { Selection } from "@kalmar/library";
import { fitContents } from "./fit.ts";
import { contentsFor, type Reportable } from "./kinds.ts";
import { type Contents, lazily, type Setting } from "./part.ts";
import { selectionContents } from "./selection.ts";
import { hasHiddenSignal, smoothThroughGaps } from "./signal.ts";

/** The options of both `plot` and `report`. */
export interface SourceOptions {
  /** The fit that a forecast, a smoothing and so on came from. It brings its series, and its transform. */
  readonly fit?: Fit;
  /** The data to draw beside the result, in place of the fit's own. */
  readonly series?: SeriesInput;
  /** The unit of numeric times, such as `"ms"`, for the axes. Dates have their own. */
  readonly timeUnit?: string;
  readonly title?: string;
}

function settingOf(results: readonly Reportable[], options: SourceOptions): Setting {
  const of = <Result>(contents: unknown): Result | undefined =>
    results.find((each) => contentsFor(each) === contents) as Result;
  for (const key of ["title", "timeUnit"] as const) {
    if (options[key] !== undefined && typeof options[key] !== "string") {
      throw new KalmarError("bad-option", `${key} must be text; got ${quote(options[key])}.`);
    }
  }
  if (options.fit !== undefined && !(isModel(options.fit?.model) && options.fit.standardErrors)) {
    throw new KalmarError("bad-option", `fit must be the result of fit or load; got ${quote(options.fit)}.`);
  }
  const fit = of<Fit>(fitContents) ?? of<Selection>(selectionContents)?.best ?? options.fit;
  const given = results.find((each) => "missing" in each) ?? options.series ?? fit?.series;
  const series = given === undefined ? undefined : readSeries(given, { calendar: fit?.calendar });
  const units = [
    fit?.timeUnit,
    series?.calendar?.unit,
    ...results.map((each) => ("timeUnit" in each ? each.timeUnit : undefined)),
  ];
  const unit = units.find((each) => each !== undefined);
  for (const result of results) checkMatch(result, series);
  if (unit && options.timeUnit !== undefined) {
    throw new KalmarError("bad-option", `timeUnit is for numeric times; these are dates, which count in ${unit}.`);
  }
  const signal =
    fit && series && hasHiddenSignal(fit, series) ? lazily(() => smoothThroughGaps(fit, series)) : undefined;
  return { fit, series, signal, clock: { dated: unit !== undefined, unit: unit ?? options.timeUnit } };
}

/** Refuses a series that cannot be the one behind a result. */
function checkMatch(result: Reportable, series: Series | undefined): void {
  if (!series || !("time" in result || "density" in result || "channels" in result) || "missing" in result) return;
  const count = "channels" in result && result.channels ? Object.keys(result.channels).length : 1;
  if (count !== series.channels.length) {
    throw new KalmarError(
      "bad-series",
      `The result has ${count} channels and the series ${series.channels.length}; pass the series that it came from.`,
    );
  }
  if ("time" in result && Boolean(result.timeUnit) !== Boolean(series.calendar)) {
    throw new KalmarError(
      "bad-series",
      "Of the result and the series, only one has dates; pass the series that it came from.",
    );
  }
}

/** What there is to show of some results, and then of the fit behind them. Of parts of one kind, the first stays. */
export function gather(given: Reportable | readonly Reportable[], options: SourceOptions): Required<Contents> {
  const results = [given].flat();
  // An empty list is refused as any other thing that is no result.
  if (results.length === 0) contentsFor(given);
  results.forEach(contentsFor);
  const setting = settingOf(results, options);
  const all = [...new Set([...results, ...(setting.fit ? [setting.fit] : [])])].map((result) =>
    contentsFor(result)(result as never, setting),
  );
  const parts = all.flatMap((contents) => contents.parts);
  return {
    heading: all[0].heading,
    facts: all.flatMap(({ facts = [] }) => facts).filter(([, value]) => value !== ""),
    remarks: all.flatMap(({ remarks = [] }) => remarks),
    warnings: [...new Set(all.flatMap(({ warnings = [] }) => warnings))],
    parts: parts.filter((part, i) => parts.findIndex(({ kind }) => kind === part.kind) === i),
  };
}
