import { type Filtered, type PerChannel, type Smoothed, type Spread, type TimeAxis, untransform } from "@kalmar/core";
import { placesOf } from "../draw/axes.ts";
import { type Figure, INK } from "../draw/figure.ts";
import { labelled } from "../figures/channels.ts";
import { observationsOf } from "../figures/observations.ts";
import { residualsFigure } from "../figures/residuals.ts";
import { type Lane, LEVEL, normalInterval, type Trace, timeline, traceAt } from "../figures/timeline.ts";
import { type Contents, channelsOf, type PlotPart, type Setting, valueName } from "./part.ts";
import { byKeys, seriesTable, timeColumn } from "./series-table.ts";

/** A line through fewer times than this, among more data, would claim what was not worked out. */
const FEW_TIMES = 12;

/** The data alone. */
export function dataPlot({ series, clock }: Setting): PlotPart {
  const text = { title: "Data", caption: "The series as it was analysed." };
  const lanes = (): Lane[] => series?.channels.map((name, c) => ({ name, data: observationsOf(series, c) })) ?? [];
  return { kind: "data", figure: () => series && timeline(text, clock, lanes()) };
}

/** A trace over a result's times, which need not be in order. */
export function traceOver({ time }: TimeAxis, trace: Omit<Trace, "x">): Trace {
  const x = placesOf(time);
  if (x.every((place, row) => row === 0 || place >= x[row - 1])) return { x, ...trace };
  return traceAt(
    { x, ...trace },
    Uint32Array.from(x.keys()).sort((a, b) => x[a] - x[b]),
  );
}

/** For each channel, its data under the estimates of a result. */
export function lanesOver(result: TimeAxis & PerChannel<Spread>, label: string, setting: Setting): Lane[] {
  const { series } = setting;
  const back = (value: number): number => untransform(value, setting.fit?.transform);
  const separate = result.time.length < Math.min(FEW_TIMES, series?.time.length ?? 0);
  return channelsOf<Spread>(result, valueName(setting)).map(([name, spread], c) => ({
    name,
    data: series && observationsOf(series, c),
    traces: [
      traceOver(result, {
        label,
        centre: spread.mean.map(back),
        intervals: [normalInterval(spread, LEVEL, back)],
        separate,
      }),
    ],
  }));
}

/** The smoothed signal over the data. */
export function signalFigure(smoothed: Smoothed, setting: Setting): Figure {
  const caption =
    "The signal, given all the data. Its band leaves out the noise of observation, so data may lie outside it.";
  return timeline({ title: "Smoothed signal", caption }, setting.clock, lanesOver(smoothed, "signal", setting));
}

/** The one-step predictions over the data. */
export function predictionsFigure(filtered: Filtered, setting: Setting): Figure {
  const caption = "Each value as predicted from those before it. About 95% of the data should lie in the band.";
  return timeline(
    { title: "One-step predictions", caption },
    setting.clock,
    lanesOver(filtered, "prediction", setting),
  );
}

/** The components of the signal, if it has several. */
export function componentsFigure(smoothed: Smoothed, { fit, clock }: Setting): Figure | undefined {
  const channels = channelsOf(smoothed);
  const lanes = channels.flatMap(([channel, { components }]) =>
    Object.entries(components).map(([name, spread]) => ({
      name: labelled(channel, name),
      traces: [traceOver(smoothed, { label: "component", centre: spread.mean, intervals: [normalInterval(spread)] })],
    })),
  );
  const scale = fit?.transform === undefined ? "" : " of the transformed values";
  const caption = `The parts of the signal${scale}. Each panel has its own scale.`;
  return lanes.length > channels.length ? timeline({ title: "Components", caption }, clock, lanes) : undefined;
}

/** The data, over their changing standard deviation. */
export function volatilityFigure(
  filtered: Filtered | undefined,
  smoothed: Smoothed | undefined,
  setting: Setting,
): Figure {
  const { series, clock } = setting;
  const traces = [
    filtered && traceOver(filtered, { label: "given the past", centre: filtered.sd }),
    smoothed && traceOver(smoothed, { label: "given all the data", centre: smoothed.mean, colour: INK.contrast }),
  ].filter((trace) => trace !== undefined);
  const data = series ? [{ name: valueName(setting), data: observationsOf(series, 0) }] : [];
  const text = { title: "Volatility", caption: "The standard deviation that the model gives each value." };
  return timeline(text, clock, [...data, { name: "standard deviation", traces }]);
}

/** What there is to show of `smooth`. */
export function smoothedContents(result: Smoothed, setting: Setting): Contents {
  const nonlinear = setting.fit?.model.parts.some(({ definition }) => definition.predictor);
  const plots: PlotPart[] =
    nonlinear && result.components.volatility
      ? [{ kind: "volatility", figure: () => volatilityFigure(undefined, result, setting) }]
      : [
          { kind: "signal", figure: () => signalFigure(result, setting) },
          { kind: "components", figure: () => componentsFigure(result, setting) },
        ];
  // Where the signal is just the data, its components say more.
  if (setting.fit && setting.series && !setting.signal) plots.reverse();
  const table = seriesTable("Smoothed values", timeColumn(result), result, (signal) => [
    ...byKeys("mean", "sd")(signal),
    ...Object.entries(signal.components).map(([name, { mean }]) => [name, mean] as const),
  ]);
  return { heading: "Smoothing", warnings: result.warnings, parts: [...plots, table] };
}

/** What there is to show of `filter`. */
export function filteredContents(result: Filtered, setting: Setting): Contents {
  const residuals = channelsOf(result).map(([name, own]) => [name, own.residuals] as const);
  return {
    heading: "Filtering",
    warnings: result.warnings,
    parts: [
      { kind: "predictions", figure: () => predictionsFigure(result, setting) },
      { kind: "residuals", figure: () => residualsFigure(placesOf(result.time), residuals, setting.clock) },
      seriesTable("Predictions", timeColumn(result), result, byKeys("mean", "sd", "residuals")),
    ],
  };
}
