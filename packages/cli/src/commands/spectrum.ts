import { formatNumber } from "@kalmar/io";
import { type CrossSpectrum, type PeriodogramOptions, spectrum } from "@kalmar/library";
import type { Invocation } from "../command.ts";
import { FIT_FLAGS, obtainFit } from "../fitting.ts";
import { type FlagValues, group, list, number, picked, refuseFlags, valued, word } from "../flag.ts";
import { PREPARATION_FLAGS, readPrepared } from "../options/preparation.ts";
import { DATA_FILE, TABLE_FLAGS } from "../options/table.ts";
import { pointsFlag } from "../options/times.ts";
import { columnsOf } from "../output/columns.ts";
import { modelLine } from "../output/fit.ts";
import type { Column, Outcome } from "../output/outcome.ts";
import { analysis } from "../output/present.ts";
import { crossSpectrumColumns, periodogramBlocks, periodogramColumns } from "../output/spectrum.ts";

type Choice<Key extends keyof PeriodogramOptions> = PeriodogramOptions[Key] & string;

const SERIES_FLAGS = {
  ...group("Spectrum of the data", {
    detrend: valued("KIND", "take out first: mean (the default), linear or none", word<Choice<"detrend">>()),
    oversample: valued("N", "the frequencies for each one that the span resolves", number),
  }),
  ...group("On a grid (--method fourier)", {
    taper: valued("SHARE", "taper this share at each end by a split cosine", number),
    daniell: valued("SPANS", "smooth by modified Daniell kernels of these odd widths, such as 3,5", list(number)),
    bandwidth: valued("WIDTH", "smooth by a frequency window of this bandwidth", number),
    flatness: valued("SHARE", "that window's shape, from 0 (a triangle) to 1 (a rectangle, the default)", number),
    lagWindow: valued("NAME", "smooth by a lag window: bartlett, tukey or parzen", word<Choice<"lagWindow">>()),
    lags: valued("N", "the lag at which that window ends", number),
    shift: valued("N", "align two columns, of which the first lags by N steps", number),
  }),
  ...group("At uneven times (--method lomb-scargle)", {
    lowest: valued("FREQUENCY", "the lowest frequency", number),
    highest: valued("FREQUENCY", "the highest; by default what the sampling resolves", number),
  }),
};
const SERIES_KEYS = Object.keys(SERIES_FLAGS) as (keyof typeof SERIES_FLAGS)[];

// No model is ever chosen here, so --period, which guides that choice, has no place.
const { period: _, ...MODEL_SPECTRUM_FLAGS } = FIT_FLAGS;

const FLAGS = {
  ...group("Spectrum", {
    level: valued("P", "the coverage of the limits; 0.95 by default", number),
    at: pointsFlag("FREQUENCIES", "for a model: numbers, or ranges such as 0:0.01:0.5, in cycles per unit of time"),
  }),
  ...SERIES_FLAGS,
  ...MODEL_SPECTRUM_FLAGS,
  ...PREPARATION_FLAGS,
  model: { ...FIT_FLAGS.model, help: `give the spectrum of this model, such as "ar(2)", in place of the data's` },
  method: { ...FIT_FLAGS.method, help: "for a model, the estimator; for the data, fourier or lomb-scargle" },
};
type Given = Invocation<FlagValues<typeof FLAGS>>;

async function ofSeries(invocation: Given): Promise<Outcome> {
  const { flags } = invocation;
  const shared = ["method", "transform", ...Object.keys(TABLE_FLAGS)];
  refuseFlags(flags, ["at", ...Object.keys(FIT_FLAGS).filter((key) => !shared.includes(key))], "needs --model");
  const series = await readPrepared(invocation);
  const method = flags.method as Choice<"method"> | undefined;
  const result = spectrum(series, { method, ...picked(flags, "level", ...SERIES_KEYS) });
  return {
    result,
    series,
    warnings: result.warnings,
    columns: () => periodogramColumns(result),
    blocks: () => periodogramBlocks(result),
  };
}

async function ofModel(invocation: Given): Promise<Outcome> {
  const { flags } = invocation;
  refuseFlags(flags, [...SERIES_KEYS, "difference"], "is for the spectrum of the data, not of a model");
  const at = flags.at?.map((point) => number(String(point), "--at"));
  const { fit, series } = await obtainFit(invocation, "further rows");
  const result = spectrum(fit, { at, ...picked(flags, "level") });
  const columns = (): Column[] =>
    result.coherency
      ? crossSpectrumColumns(result as CrossSpectrum)
      : columnsOf(result, "frequency", "density", "lower", "upper");
  const { noiseFloor, warnings } = result;
  const floor = noiseFloor ? [`the observation noise adds a flat ${formatNumber(noiseFloor)} at this sampling`] : [];
  return { result, fit, series, warnings, columns, blocks: () => [modelLine(fit), ...floor, columns()] };
}

/** `kalmar spectrum`. */
export const spectrumCommand = analysis({
  name: "spectrum",
  summary: "Give the spectrum of the data, at even or uneven times, or of a model fitted to them.",
  file: { ...DATA_FILE, optional: true },
  flags: FLAGS,
  examples: [
    "kalmar spectrum lynx-log10.csv --daniell 3,3 --taper 0.1",
    "kalmar spectrum ozone.csv",
    "kalmar spectrum sales.csv --value sales,lead --difference 1 --lag-window parzen --shift 3",
    'kalmar spectrum lynx-log10.csv --model "ar(2)" --at 0:0.05:0.5',
  ],
  analyse(invocation) {
    const { model, load } = invocation.flags;
    return model === undefined && load === undefined ? ofSeries(invocation) : ofModel(invocation);
  },
});
