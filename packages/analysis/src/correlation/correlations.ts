import {
  channelLabel,
  checkLimit,
  checkOptions,
  checkWhole,
  contextOf,
  KalmarError,
  LIMITS,
  type PerChannel,
  perChannel,
  quote,
  readSeries,
  type SeriesInput,
} from "@kalmar/core";
import { countPresent, normalQuantile, standardised } from "@kalmar/numerics";
import { channelPairs, checkEnough, onGrid } from "../grid.ts";
import { checkLevel } from "../options.ts";
import { type Autocorrelations, autocorrelations, laggedCorrelations, missingCorrelations } from "./autocorrelation.ts";

/** The options of `correlations`. */
export interface CorrelationOptions {
  /** The highest lag, in steps of the grid. By default 10 log₁₀ (n / channels), as in R. */
  readonly lags?: number;
  /** The coverage of the bands; 0.95 by default. */
  readonly level?: number;
}

/** The correlations of `channel` at time t + lag with `other` at time t: a peak at a positive lag means that `other` leads. */
export interface CrossCorrelations {
  readonly channel: string;
  readonly other: string;
  /** From −lags to lags. */
  readonly lag: Float64Array;
  readonly ccf: Float64Array;
  /** Unrelated series keep `ccf` within ± this, if one of them is white noise. */
  readonly band: number;
  /** The same for unrelated series that each have the autocorrelations found, by Bartlett's formula. */
  readonly bartlettBand: number;
}

/** The result of `correlations`. */
export type Correlations = PerChannel<Autocorrelations> & {
  /** 0, 1, …, lags. */
  readonly lag: Float64Array;
  readonly level: number;
  /** With several channels: each with each later one. */
  readonly pairs?: readonly CrossCorrelations[];
  readonly warnings: readonly string[];
};

/** The partial correlations take the square of this in time. */
const MOST_LAGS = 100_000;

/** `lags` if columns of this length have that many. */
export function checkLags(lags: unknown, length: number): number {
  const checked = checkWhole("lags", lags, 1, MOST_LAGS);
  if (checked < length) return checked;
  throw new KalmarError("bad-option", `lags is ${checked}, but the series spans only ${length - 1} steps.`);
}

/** A column standardised for `what`, which needs at least `needed` values that vary. */
export function varying(column: Float64Array, label: string, needed: number, what: string): Float64Array {
  checkEnough(label, countPresent(column), needed, what);
  const scaled = standardised(column);
  if (scaled) return scaled;
  throw new KalmarError("degenerate-series", `${label} is constant; ${what} needs values that vary.`);
}

/** The whole numbers from `first` to `last`. */
export function lagsFrom(first: number, last: number): Float64Array {
  return Float64Array.from({ length: last - first + 1 }, (_, i) => first + i);
}

/**
 * The sample autocorrelations and partial autocorrelations of a series on a grid, and with several channels their
 * cross-correlations, each with its band. Missing values and gaps are left out pair by pair.
 *
 * @example
 * correlations([2.4, 2.4, 2.4, 2.2, 2.1, 1.5, 2.3, 2.3], { lags: 3 }).acf
 */
export function correlations(input: SeriesInput, options: CorrelationOptions = {}): Correlations {
  checkOptions("correlations", options, ["lags", "level"]);
  const level = checkLevel(options.level);
  const series = readSeries(input, { borrow: true });
  const { channels } = series;
  const columns = onGrid(series, "A correlation by lag", "Look at the spectrum instead").columns.map((column, c) =>
    varying(column, channelLabel(channels, c), 2, "a correlation"),
  );
  const { length } = columns[0];
  const usual = Math.max(1, Math.min(length - 1, Math.floor(10 * Math.log10(length / channels.length))));
  const lags = checkLags(options.lags ?? usual, length);
  checkLimit("The number of correlations", channels.length ** 2 * lags, LIMITS.cells / 10);

  const z = normalQuantile((1 + level) / 2);
  const own = columns.map((x) => autocorrelations(x, lags, z / Math.sqrt(countPresent(x))));
  const pairs = channelPairs(channels.length).map(([c, o]): CrossCorrelations => {
    const band = Math.sqrt(own[c].band * own[o].band);
    const shared = own[c].acf.reduce((total, r, k) => total + (k > 0 ? 2 : 1) * (r * own[o].acf[k] || 0), 0);
    return {
      channel: channels[c],
      other: channels[o],
      lag: lagsFrom(-lags, lags),
      ccf: laggedCorrelations(columns[c], columns[o], -lags, lags),
      band,
      bartlettBand: band * Math.sqrt(shared > 0 ? shared : 1),
    };
  });
  const unpaired = pairs.flatMap(({ channel, other, lag, ccf }) => {
    const at = ccf.findIndex(Number.isNaN);
    return at < 0
      ? []
      : `Columns ${quote(channel)} and ${quote(other)} have no pair of values at some lags, such as ${lag[at]}.`;
  });
  return {
    lag: lagsFrom(0, lags),
    ...perChannel(contextOf(series), (c) => own[c]),
    ...(pairs.length > 0 && { pairs }),
    level,
    warnings: [...own.flatMap((found, c) => missingCorrelations(channelLabel(channels, c), found)), ...unpaired],
  };
}
