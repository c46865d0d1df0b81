import {
  type FourierSpectrum,
  type LombScargleSpectrum,
  type Periodogram,
  type PeriodogramOptions,
  periodogram,
  periodogramOptions,
  refuseOptions,
} from "@kalmar/analysis";
import { checkOptions, type SeriesInput, type Specified } from "@kalmar/core";
import { type CrossSpectrum, crossSpectrum } from "./cross-spectrum.ts";
import { type ModelSpectrum, type ModelSpectrumOptions, modelSpectrum } from "./model-spectrum.ts";
import { contextFor, isSpecified } from "./specified.ts";

/**
 * The one-sided spectrum, in cycles per unit of time, of a series or of a stationary model.
 *
 * A series on a grid gives its periodogram, tapered and smoothed as asked, and with several channels their
 * cross-spectra. Uneven times, gaps or error bars give the Lomb-Scargle periodogram and its peak. A fit gives the
 * model's spectrum with a band, or for a discrete model of several channels their cross-spectra, coherency, phase and
 * power contribution.
 *
 * @example
 * spectrum(values, { daniell: [3, 5], taper: 0.1 }).density
 * spectrum({ time, values, errors }).peak.period
 * spectrum(fit(ar(2), values), { at: [0, 0.1, 0.2] }).density
 */
export function spectrum(
  source: SeriesInput,
  options: PeriodogramOptions & { method: "lomb-scargle" },
): LombScargleSpectrum;
export function spectrum(
  source: SeriesInput,
  options: PeriodogramOptions &
    ({ method: "fourier" } | { daniell: unknown } | { bandwidth: number } | { lagWindow: string } | { taper: number }),
): FourierSpectrum;
export function spectrum(source: SeriesInput, options?: PeriodogramOptions): Periodogram;
export function spectrum(source: Specified, options?: ModelSpectrumOptions): ModelSpectrum & Partial<CrossSpectrum>;
export function spectrum(
  source: Specified | SeriesInput,
  options: PeriodogramOptions & ModelSpectrumOptions = {},
): Periodogram | ModelSpectrum | CrossSpectrum {
  checkOptions("spectrum", options, ["at", ...periodogramOptions()]);
  const { at, ...others } = options;
  if (!isSpecified(source, "spectrum")) {
    refuseOptions(
      options,
      ["at"],
      "is for a model's spectrum; a series' own frequencies are set by oversample, lowest and highest",
    );
    return periodogram(source, others);
  }
  refuseOptions(
    others,
    periodogramOptions().filter((key) => key !== "level"),
    "is for the spectrum of a series, not of a model",
  );
  const context = contextFor("spectrum", source);
  if (context.channels.length === 1) return modelSpectrum(source, context, options);
  refuseOptions(options, ["level"], "has no effect: the spectra of several channels' model have no band");
  return crossSpectrum(source, context, at);
}
