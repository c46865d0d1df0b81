import { checkChoice, checkOptions, readSeries, type Series, type SeriesInput, sampling } from "@kalmar/core";
import { checkLevel, givenAmong, refuseOptions } from "../options.ts";
import { fourierSpectrum } from "./fourier-spectrum.ts";
import type { Periodogram, PeriodogramOptions } from "./types.ts";
import { unevenSpectrum } from "./uneven-spectrum.ts";

const FOURIER_OPTIONS = ["taper", "daniell", "bandwidth", "flatness", "lagWindow", "lags", "shift"] as const;
const LOMB_SCARGLE_OPTIONS = ["lowest", "highest"] as const;

/** The names of `PeriodogramOptions`. */
export const periodogramOptions = (): (keyof PeriodogramOptions)[] => [
  "method",
  "detrend",
  "oversample",
  "level",
  ...FOURIER_OPTIONS,
  ...LOMB_SCARGLE_OPTIONS,
];

function suitsFourier(series: Series): boolean {
  const { time, values, errors, channels } = series;
  const { grid, repeatedRow } = sampling(series);
  if (!grid || repeatedRow !== undefined) return false;
  if (channels.length > 1) return true;
  const seen = (x: number): boolean => !Number.isNaN(x);
  const spanned = values.findLastIndex(seen) - values.findIndex(seen) + 1;
  return grid.points === time.length && spanned + series.missing === time.length && !errors?.some((error) => error > 0);
}

function defaultMethod(series: Series, options: PeriodogramOptions): Periodogram["method"] {
  if (givenAmong(options, FOURIER_OPTIONS).length > 0 || options.detrend === "none") return "fourier";
  return givenAmong(options, LOMB_SCARGLE_OPTIONS).length === 0 && suitsFourier(series) ? "fourier" : "lomb-scargle";
}

/** The spectrum of a series, estimated with no model. The library offers it as `spectrum`. */
export function periodogram(input: SeriesInput, options: PeriodogramOptions = {}): Periodogram {
  checkOptions("spectrum", options, periodogramOptions());
  const series = readSeries(input, { borrow: true });
  const method = checkChoice("method", options.method ?? defaultMethod(series, options), ["fourier", "lomb-scargle"]);
  const how = checkChoice("detrending", options.detrend ?? "mean", ["mean", "linear", "none"]);
  if (method === "fourier")
    refuseOptions(options, LOMB_SCARGLE_OPTIONS, "belongs to the method lomb-scargle, not to fourier");
  else refuseOptions(options, FOURIER_OPTIONS, "belongs to the method fourier, not to lomb-scargle");
  const found = (method === "fourier" ? fourierSpectrum : unevenSpectrum)(
    series,
    how,
    checkLevel(options.level),
    options,
  );
  return series.calendar ? { ...found, timeUnit: series.calendar.unit } : found;
}
