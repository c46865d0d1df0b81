import { channelLabel, checkBetween, contextOf, KalmarError, perChannel, type Series, sampling } from "@kalmar/core";
import { fallsTo, meanSquare } from "@kalmar/numerics";
import { type FrequencyGrid, frequenciesOf } from "../fourier/nonuniform.ts";
import { channelColumns } from "../grid.ts";
import { checkWithin } from "../options.ts";
import { frequencyGrid, highestFrequency } from "./frequency-range.ts";
import { falseAlarms, lombScarglePower, weightedSample } from "./lomb-scargle.ts";
import { highestPeaks } from "./peaks.ts";
import { type Detrending, detrended } from "./prepare.ts";
import type { ChannelPower, LombScargleSpectrum, PeriodogramOptions } from "./types.ts";
import { samplingWindow, unevenPeriodogram } from "./uneven-periodogram.ts";

/** How many peaks are refined and reported. */
const PEAKS = 10;

/** One channel at the rows that have it, less its mean or line. */
interface Observed {
  readonly time: Float64Array;
  readonly values: Float64Array;
  readonly errors?: Float64Array;
}

function observed(series: Series, column: Float64Array, channel: number, how: Detrending): Observed {
  const label = channelLabel(series.channels, channel);
  const seen = (_: number, k: number): boolean => !Number.isNaN(column[k]);
  const time = series.time.filter(seen);
  const values = detrended(time, column.filter(seen), how, label);
  if (time[0] === time[time.length - 1]) {
    throw new KalmarError("repeated-time", `${label} has all its values at one time, so it has no spectrum.`);
  }
  const errors = series.errors && channelColumns({ ...series, values: series.errors })[channel].filter(seen);
  if (!errors?.some((error) => error > 0)) return { time, values };
  if (errors.includes(0)) {
    throw new KalmarError(
      "bad-series",
      `${label} has an error bar of 0, which would take all the weight; correct it, or leave the errors out (--error none).`,
    );
  }
  return { time, values, errors };
}

function gridOf(channels: readonly Observed[], options: PeriodogramOptions): FrequencyGrid {
  const span = Math.max(...channels.map(({ time }) => time[time.length - 1] - time[0]));
  const highest =
    options.highest === undefined
      ? Math.max(...channels.map(({ time }) => highestFrequency(time)))
      : checkBetween("highest", options.highest, 0);
  const lowest = options.lowest === undefined ? 0 : checkBetween("lowest", options.lowest, 0);
  if (lowest >= highest) {
    throw new KalmarError("bad-option", `lowest is ${lowest}, but highest is ${highest}; give a highest above it.`);
  }
  // The step is cut a little, so that the last frequency is the highest itself.
  const steps = Math.ceil((highest - lowest) * span * checkWithin("oversample", options.oversample ?? 5, 1, 1000));
  const step = (highest - lowest) / steps;
  return frequencyGrid(step, highest, lowest || step);
}

function channelPower({ time, values, errors }: Observed, grid: FrequencyGrid, level: number): ChannelPower {
  const sample = weightedSample(time, values, errors);
  const power = lombScarglePower(sample, grid);
  const chance = falseAlarms(sample, grid.first + (grid.count - 1) * grid.step);
  const [peak, ...rivals] = highestPeaks(sample, power, grid, PEAKS).map((found) => ({
    ...found,
    period: 1 / found.frequency,
    falseAlarmProbability: chance(found.power),
  }));
  return {
    power,
    threshold: fallsTo(1 - level, chance, 0, 1),
    density: unevenPeriodogram(time, values, grid),
    floor: 2 * sampling({ time }).meanGap * meanSquare(values),
    window: samplingWindow(time, grid),
    peak,
    rivals,
  };
}

/** The Lomb-Scargle and Fourier periodograms of each channel of a series at any times. */
export function unevenSpectrum(
  series: Series,
  how: Detrending,
  level: number,
  options: PeriodogramOptions,
): LombScargleSpectrum {
  if (how === "none")
    throw new KalmarError("bad-option", "Lomb-Scargle fits a mean at each frequency, so detrend cannot be none.");
  const channels = channelColumns(series).map((column, c) => observed(series, column, c, how));
  const grid = gridOf(channels, options);
  const own = channels.map((channel) => channelPower(channel, grid, level));
  const warnings = channels.flatMap(({ time }, c) => {
    if (own[c].peak.period < time[time.length - 1] - time[0]) return [];
    return `${channelLabel(series.channels, c)} has its peak at a period longer than its span: that is a trend, not a cycle.`;
  });
  if (channels.length > 1)
    warnings.push("Each channel is taken alone: a cross-spectrum needs the Fourier method and a grid.");
  return {
    method: "lomb-scargle",
    frequency: frequenciesOf(grid),
    ...perChannel(contextOf(series), (c) => own[c]),
    level,
    warnings,
  };
}
