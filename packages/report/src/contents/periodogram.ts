import type { ChannelPower, FourierSpectrum, LombScargleSpectrum, Periodogram } from "@kalmar/analysis";
import { formatNumber, percent } from "@kalmar/io";
import { frequencyLabel, logScale } from "../draw/axes.ts";
import { type Figure, INK, type Panel } from "../draw/figure.ts";
import { curve, limits } from "../draw/marks.ts";
import { coherencyFigure, type PairCurve, phaseFigure } from "../figures/channel-pairs.ts";
import { labelled } from "../figures/channels.ts";
import { levelLine, spectrumFigure } from "../figures/spectrum.ts";
import { probabilityText } from "../page/table.ts";
import { dataPlot } from "./estimates.ts";
import { type Contents, channelsOf, type PlotPart, type Setting } from "./part.ts";
import { byKeys, seriesTable } from "./series-table.ts";

function fourierPlots(result: FourierSpectrum, { clock }: Setting): PlotPart[] {
  const { frequency, level, pairs } = result;
  const text = {
    title: "Spectrum of the data",
    caption: "How the variance is spread over frequency. A peak is a cycle.",
  };
  const densities = channelsOf(result).map(
    ([name, { density, lower, upper }]) =>
      [name, [{ label: "estimate", frequency, density, lower, upper, bandLabel: percent(level) }]] as const,
  );
  const curves = (key: "coherency" | "phase"): PairCurve[] =>
    (pairs ?? []).map(({ channel, other, [key]: { estimate, lower, upper } }) => ({
      label: `${channel} with ${other}`,
      values: estimate,
      lower,
      upper,
    }));
  return [
    { kind: "spectrum", figure: () => spectrumFigure(text, densities, clock) },
    { kind: "coherency", figure: () => pairs && coherencyFigure(frequency, curves("coherency"), clock) },
    { kind: "phase", figure: () => pairs && phaseFigure(frequency, curves("phase"), clock) },
  ];
}

function powerFigure(result: LombScargleSpectrum, { clock }: Setting): Figure {
  const x = logScale(frequencyLabel(clock), [result.frequency]);
  const panels = (name: string, { power, threshold, window }: ChannelPower, width: number): Panel[] => {
    const track = { x: result.frequency, width, log: true };
    return [
      {
        height: 200,
        x,
        y: { label: labelled(name, "share of the variance"), zero: true },
        marks: [limits(threshold), curve(track, power)],
      },
      {
        height: 70,
        x,
        y: { label: labelled(name, "sampling window"), domain: [0, 1], ticks: [0, 0.5, 1] },
        marks: [curve(track, window, { stroke: INK.guide })],
      },
    ];
  };
  return {
    title: "Lomb-Scargle periodogram",
    caption:
      "What a sinusoid of each frequency explains. Where the window nears 1, a true peak has an alias that far off.",
    keys: [{ label: `${percent(result.level)} limit for white noise`, colour: INK.contrast, shape: "dashes" }],
    panels: (width) => channelsOf<ChannelPower>(result).flatMap(([name, own]) => panels(name, own, width)),
  };
}

function unevenPlots(result: LombScargleSpectrum, setting: Setting): PlotPart[] {
  const { frequency } = result;
  const text = {
    title: "Spectrum of the data",
    caption: "At random times this estimates the spectrum plus the dashed level.",
  };
  const densities = channelsOf<ChannelPower>(result).map(
    ([name, { density, floor }]) =>
      [
        name,
        [{ label: "periodogram", frequency, density }, levelLine("white noise of the same variance", frequency, floor)],
      ] as const,
  );
  return [
    { kind: "lomb-scargle", figure: () => powerFigure(result, setting) },
    { kind: "spectrum", figure: () => spectrumFigure(text, densities, setting.clock) },
  ];
}

/** What there is to show of the spectrum of a series. */
export function periodogramContents(result: Periodogram, setting: Setting): Contents {
  type Own = Pick<FourierSpectrum | LombScargleSpectrum, "peak" | "density">;
  const unit = setting.clock.unit ? ` ${setting.clock.unit}` : "";
  const facts = channelsOf<Own>(result).flatMap(([name, { peak }]): [string, string][] => [
    [labelled(name, "period of the peak"), formatNumber(peak.period, 5) + unit],
    [labelled(name, "its frequency"), formatNumber(peak.frequency, 5)],
    [labelled(name, "false-alarm probability"), "power" in peak ? probabilityText(peak.falseAlarmProbability) : ""],
  ]);
  return {
    heading: "Spectrum",
    facts,
    warnings: result.warnings,
    parts: [
      ...(result.method === "fourier" ? fourierPlots(result, setting) : unevenPlots(result, setting)),
      dataPlot(setting),
      seriesTable<Own>(
        "Spectrum",
        ["frequency", result.frequency, 5],
        result,
        byKeys("power", "density", "lower", "upper"),
        4,
      ),
    ],
  };
}
