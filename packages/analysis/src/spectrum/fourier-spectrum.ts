import {
  channelLabel,
  checkBetween,
  checkChoice,
  checkLimit,
  checkWhole,
  contextOf,
  KalmarError,
  LIMITS,
  perChannel,
  type Series,
} from "@kalmar/core";
import { countPresent, indices, type Rows } from "@kalmar/numerics";
import { lagsFrom } from "../correlation/correlations.ts";
import { channelPairs, onGrid } from "../grid.ts";
import { checkNumbers, checkWithin, givenAmong, refuseOptions } from "../options.ts";
import { daniellKernel, frequencyWindow, type Smoother, trapeziumKernel } from "./frequency-window.ts";
import { LAG_WINDOWS, lagWindow } from "./lag-window.ts";
import { type Circle, densityLimits, oneSided, ordinates } from "./ordinates.ts";
import { pairSpectrum } from "./pair.ts";
import { type Detrending, detrended, tapered } from "./prepare.ts";
import type { ChannelSpectrum, FourierSpectrum, PairSpectrum, PeriodogramOptions } from "./types.ts";

/** Each entry of the matrices by frequency is an element of a small array, which takes far more than its eight bytes. */
const MOST_MATRIX_ENTRIES = 4_000_000;

/** The columns without the points at either end at which none has a value. */
function trimmed(columns: readonly Float64Array[]): Float64Array[] {
  const seen = (_: number, t: number): boolean => columns.some((column) => !Number.isNaN(column[t]));
  const [first, last] = [columns[0].findIndex(seen), columns[0].findLastIndex(seen)];
  return columns.map((column) => column.subarray(Math.max(0, first), last + 1));
}

function smootherOf(
  columns: Float64Array[],
  { size, step }: Circle,
  options: PeriodogramOptions,
  warnings: string[],
): Smoother {
  const n = columns[0].length;
  const chosen = givenAmong(options, ["daniell", "bandwidth", "lagWindow"]);
  if (chosen.length > 1)
    throw new KalmarError("bad-option", `Smooth in one way, not by both ${chosen[0]} and ${chosen[1]}.`);
  if (options.bandwidth === undefined) refuseOptions(options, ["flatness"], "needs a bandwidth");
  if (options.lagWindow !== undefined) {
    const shape = checkChoice(
      "lag window",
      options.lagWindow,
      Object.keys(LAG_WINDOWS) as (keyof typeof LAG_WINDOWS)[],
    );
    return lagWindow(columns, size, shape, checkWhole("lags", options.lags ?? Math.round(2 * Math.sqrt(n)), 1, n));
  }
  refuseOptions(options, ["lags"], "needs a lagWindow");
  if (options.bandwidth !== undefined) {
    const width = checkBetween("bandwidth", options.bandwidth, 0) * step * size;
    return frequencyWindow(
      columns,
      size,
      trapeziumKernel(width, checkWithin("flatness", options.flatness ?? 1, 0, 1), size),
    );
  }
  let spans: ArrayLike<number> = [];
  if (options.daniell !== undefined) {
    spans = checkNumbers("daniell", typeof options.daniell === "number" ? [options.daniell] : options.daniell);
  } else if (columns.length > 1) {
    spans = [2 * Math.round((Math.sqrt(n) * size) / n / 2) + 1];
    warnings.push(`Without smoothing every coherency is 1, so the spectra were smoothed with daniell ${spans[0]}.`);
  }
  return frequencyWindow(columns, size, daniellKernel(spans, size));
}

function shiftOf({ shift = 0 }: PeriodogramOptions, channels: number, length: number): number {
  if (shift !== 0 && channels !== 2) {
    throw new KalmarError("bad-option", `shift aligns two channels, but the series has ${channels}.`);
  }
  return checkWhole("shift", shift, 1 - length, length - 1);
}

/** The pairs' estimates as [frequency][channel][other]. */
function matrices(own: ChannelSpectrum[], pairs: PairSpectrum[]): Record<"amplitude" | "coherency" | "phase", Rows[]> {
  const places = channelPairs(own.length);
  const matrix = (key: "amplitude" | "coherency" | "phase", diagonal: (c: number, k: number) => number): Rows[] =>
    indices(own[0].density.length).map((k) => {
      const rows = own.map((_, c) => own.map(() => diagonal(c, k)));
      places.forEach(([c, o], i) => {
        rows[c][o] = pairs[i][key].estimate[k];
        rows[o][c] = key === "phase" ? 0 - rows[c][o] : rows[c][o];
      });
      return rows;
    });
  return {
    amplitude: matrix("amplitude", (c, k) => own[c].density[k]),
    coherency: matrix("coherency", () => 1),
    phase: matrix("phase", () => 0),
  };
}

/** The periodograms of a series on a grid, tapered and smoothed as asked, and the cross-spectra of its channels. */
export function fourierSpectrum(
  series: Series,
  how: Detrending,
  level: number,
  options: PeriodogramOptions,
): FourierSpectrum {
  const { channels } = series;
  const grid = onGrid(series, "A tapered, smoothed or cross-spectrum", "Ask for the plain Lomb-Scargle periodogram");
  const columns = trimmed(grid.columns);
  const n = columns[0].length;
  const taper = checkWithin("taper", options.taper ?? 0, 0, 0.5);
  const prepared = columns.map((column, c) =>
    tapered(detrended(lagsFrom(1, n), column, how, channelLabel(channels, c)), taper),
  );
  const circle = { size: Math.round(n * checkWithin("oversample", options.oversample ?? 1, 1, 1000)), step: grid.step };
  checkLimit("The length of the transform", circle.size, LIMITS.rows);
  if (channels.length > 1)
    checkLimit("The size of the cross-spectrum", (circle.size >> 1) * channels.length ** 2, MOST_MATRIX_ENTRIES);
  const shift = shiftOf(options, channels.length, n);

  const warnings = columns.flatMap((column, c) => {
    const gaps = n - countPresent(column);
    if (gaps === 0) return [];
    return `${channelLabel(channels, c)} lacks ${gaps} of its ${n} grid points; the gaps spread some power to all frequencies.`;
  });
  if (series.errors?.some((error) => error > 0)) warnings.push("The Fourier periodogram does not use the error bars.");
  const smoother = smootherOf(
    prepared.map(({ values }) => values),
    circle,
    options,
    warnings,
  );
  const frequency = ordinates(circle, (k) => k / (circle.size * circle.step));

  const spectra = channels.map((_, c) => {
    const cross = smoother.cross(c, c, 0);
    const real = new Float64Array(circle.size);
    for (let k = 0; k < real.length; k++) real[k] = Math.max(0, cross[2 * k]);
    if (options.lagWindow === "tukey" && real.includes(0)) {
      warnings.push(`${channelLabel(channels, c)} has negative estimates, given as 0; the parzen window has none.`);
    }
    return real;
  });
  const own = spectra.map((spectrum, c): ChannelSpectrum => {
    const df = Math.max(2, (2 * (n * smoother.bandwidth)) / prepared[c].inflation);
    const { estimate, lower, upper } = densityLimits(
      circle,
      oneSided(circle, (k) => spectrum[k]),
      df,
      level,
    );
    const top = estimate.reduce((best, x, i) => (x > estimate[best] ? i : best), 0);
    const peak = { frequency: frequency[top], period: 1 / frequency[top], density: estimate[top] };
    return { density: estimate, lower, upper, df, peak };
  });
  const pairs = channelPairs(channels.length).map(([c, o]): PairSpectrum => {
    const df = Math.min(own[c].df, own[o].df);
    if (df < 2.5)
      throw new KalmarError("bad-option", "A cross-spectrum needs more smoothing: without it every coherency is 1.");
    const estimate = {
      output: spectra[c],
      input: spectra[o],
      cross: smoother.cross(c, o, shift),
      df,
      shift,
      bandwidth: smoother.bandwidth,
    };
    return { channel: channels[c], other: channels[o], ...pairSpectrum(circle, estimate, level) };
  });
  return {
    method: "fourier",
    frequency,
    ...perChannel(contextOf(series), (c) => own[c]),
    ...(pairs.length > 0 && { ...matrices(own, pairs), pairs }),
    bandwidth: smoother.bandwidth / circle.step,
    level,
    warnings,
  };
}
