import { channelOf, KalmarError, transformSeries, withColumns } from "@kalmar/core";
import { percent } from "@kalmar/io";
import { type CrossSpectrum, type ModelSpectrum, type Periodogram, spectrum } from "@kalmar/library";
import type { Figure } from "../draw/figure.ts";
import { coherencyFigure, contributionFigure, type PairCurve, phaseFigure } from "../figures/channel-pairs.ts";
import { type Density, levelLine, spectrumFigure } from "../figures/spectrum.ts";
import { type Contents, channelsOf, type PlotPart, type Setting, unlessRefused } from "./part.ts";
import { byKeys, seriesTable } from "./series-table.ts";

/** What `spectrum` gives for a model: of one channel, or of several. */
export type SpectrumOfModel = ModelSpectrum | CrossSpectrum;

/** Each channel's periodogram, of the values as the model saw them. A channel that can have none is left bare. */
export function periodogramsOf({ fit, series }: Setting): (Periodogram | undefined)[] {
  if (!series) return [];
  const { values, errors } = transformSeries(series, fit?.transform);
  return series.channels.map((name, c, { length }) => {
    const own = {
      values: channelOf(values, c, length),
      errors: errors && channelOf(errors, c, length),
      channels: [name],
    };
    const found = unlessRefused(() => spectrum(withColumns(series, own), { oversample: 1 }));
    return found instanceof KalmarError ? undefined : found;
  });
}

function densityFigure(
  result: SpectrumOfModel,
  data: readonly (Periodogram | undefined)[],
  { clock }: Setting,
): Figure {
  const { frequency } = result;

  const floor = "noiseFloor" in result ? result.noiseFloor : undefined;
  const own = channelsOf(result as ModelSpectrum).map(
    ([name, { density, lower, upper, level }], c): [string, Density[]] => [
      name,
      [
        ...(data[c]
          ? [{ label: "periodogram", frequency: data[c].frequency, density: data[c].density, rough: true }]
          : []),
        { label: "model", frequency, density, lower, upper, bandLabel: lower && percent(level) },
        ...(floor ? [levelLine("observation noise", frequency, floor)] : []),
      ],
    ],
  );
  const uneven =
    data[0]?.method === "lomb-scargle"
      ? " Gaps and noise put a floor under the periodogram, which the model may pass below."
      : "";
  const caption = `How the model spreads the variance over frequency. A peak is a cycle.${uneven}`;
  return spectrumFigure({ title: "Spectrum of the model", caption }, own, clock);
}

function pairCurves({ channels, ...result }: CrossSpectrum, key: "coherency" | "phase"): PairCurve[] {
  const names = Object.keys(channels);
  return names.flatMap((name, c) =>
    names.slice(c + 1).map((other, after) => ({
      label: `${name} with ${other}`,
      values: Float64Array.from(result[key], (rows) => rows[c][c + 1 + after]),
    })),
  );
}

/** The plots of a model's spectrum, which may not have been worked out yet, over the periodogram `data`. */
export function modelSpectrumPlots(
  result: () => SpectrumOfModel,
  data: () => readonly (Periodogram | undefined)[],
  setting: Setting,
): PlotPart[] {
  const { clock } = setting;
  const joint = (kind: PlotPart["kind"], figure: (cross: CrossSpectrum) => Figure): PlotPart => ({
    kind,
    figure() {
      const found = result();
      return "coherency" in found && Object.keys(found.channels).length > 1 ? figure(found) : undefined;
    },
  });
  return [
    { kind: "spectrum", figure: () => densityFigure(result(), data(), setting) },
    joint("coherency", (cross) => coherencyFigure(cross.frequency, pairCurves(cross, "coherency"), clock)),
    joint("phase", (cross) => phaseFigure(cross.frequency, pairCurves(cross, "phase"), clock)),
    joint("power-contribution", (cross) =>
      contributionFigure(cross.frequency, cross.powerContribution, Object.keys(cross.channels), clock),
    ),
  ];
}

/** What there is to show of the spectrum of a model. */
export function modelSpectrumContents(result: SpectrumOfModel, setting: Setting): Contents {
  return {
    heading: "Spectrum",
    warnings: result.warnings,
    parts: [
      ...modelSpectrumPlots(
        () => result,
        () => periodogramsOf(setting),
        setting,
      ),
      seriesTable(
        "Spectrum",
        ["frequency", result.frequency, 5],
        result as ModelSpectrum,
        byKeys("density", "lower", "upper"),
        4,
      ),
    ],
  };
}
