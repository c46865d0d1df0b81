import {
  type Filtered,
  type Fit,
  type Forecast,
  isModel,
  KalmarError,
  quote,
  type Series,
  type Simulated,
  type Smoothed,
} from "@kalmar/core";
import type {
  Backtest,
  ChangePoint,
  Correlations,
  CrossSpectrum,
  Decomposition,
  Diagnosis,
  ModelSpectrum,
  Periodogram,
  Segmentation,
  Selection,
} from "@kalmar/library";
import { backtestContents } from "./backtest.ts";
import { correlationContents } from "./correlations.ts";
import { decompositionContents } from "./decomposition.ts";
import { diagnosisContents } from "./diagnosis.ts";
import { dataPlot, filteredContents, smoothedContents } from "./estimates.ts";
import { fitContents } from "./fit.ts";
import { forecastContents, simulatedContents } from "./future.ts";
import { modelSpectrumContents } from "./model-spectrum.ts";
import type { Contents, Setting } from "./part.ts";
import { periodogramContents } from "./periodogram.ts";
import { segmentContents } from "./segments.ts";
import { selectionContents } from "./selection.ts";

/** What `plot` and `report` take: the result of one of Kalmar's analyses, or of `series`. */
export type Reportable =
  | Fit
  | Selection
  | Forecast
  | Smoothed
  | Filtered
  | Simulated
  | Backtest
  | Diagnosis
  | Periodogram
  | ModelSpectrum
  | CrossSpectrum
  | Correlations
  | Decomposition
  | Segmentation
  | ChangePoint
  | Series;

type Fields = Readonly<Record<string, unknown>>;

/** Results are plain records, so each is known by keys that it or its channels have. The first match counts. */
const KINDS: readonly (readonly [keys: readonly string[], contents: (result: never, setting: Setting) => Contents])[] =
  [
    [["standardErrors", "context"], fitContents],
    [["best", "candidates"], selectionContents],
    [["segments"], segmentContents],
    [["byStep", "overall"], backtestContents],
    [["ljungBox", "qq"], diagnosisContents],
    [["acf", "bartlettBand"], correlationContents],
    [["frequency", "peak"], periodogramContents],
    [["frequency", "density"], modelSpectrumContents],
    [["trend", "remainder"], decompositionContents],
    [["time", "mean", "components"], smoothedContents],
    [["time", "mean", "residuals"], filteredContents],
    [["time", "mean", "lower", "level"], forecastContents],
    [["time", "values", "missing"], (_, setting) => ({ heading: "Data", parts: [dataPlot(setting)] })],
    [["time", "values"], simulatedContents],
  ];

/** The function that says what there is to show of a result. Anything else is refused. */
export function contentsFor(result: unknown): (typeof KINDS)[number][1] {
  const fields = (typeof result === "object" && result !== null ? result : {}) as Fields;
  const own = Object.values(fields.channels ?? {}).find((channel) => typeof channel === "object") as Fields | undefined;
  const [keys, contents] = KINDS.find(([keys]) => keys.every((key) => (fields[key] ?? own?.[key]) !== undefined)) ?? [];
  // Raw columns look like a simulation, and a result that has been through JSON like itself, but for their plain arrays.
  const plain = keys?.some(
    (key) => !/^(time|candidates|segments)$/.test(key) && Array.isArray(fields[key] ?? own?.[key]),
  );
  const best = (fields.best ?? fields) as Fields;
  if (contents && !plain && (!best.standardErrors || isModel(best.model))) return contents;
  throw new KalmarError(
    "bad-option",
    `Expected a result as fit, select, forecast, smooth or another analysis returns it, not its JSON; got ${quote(result)}. ` +
      "To draw data alone, pass series(data).",
  );
}
