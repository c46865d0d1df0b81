import type { Calendar, PerChannel } from "@kalmar/core";
import type { Rows } from "@kalmar/numerics";

/** The options of `spectrum` for a series. Frequencies are in cycles per unit of time. */
export interface PeriodogramOptions {
  /**
   * By default `"fourier"` for a whole grid without error bars, for several channels on a grid, and whenever one of its
   * options is given; otherwise `"lomb-scargle"`.
   */
  readonly method?: "fourier" | "lomb-scargle";
  /** What to take out first; the mean by default. */
  readonly detrend?: "mean" | "linear" | "none";
  /** The frequencies for each one that the span resolves: 1 by default for Fourier, 5 for Lomb-Scargle. */
  readonly oversample?: number;
  /** The coverage of the limits, or of Lomb-Scargle's `threshold`; 0.95 by default. */
  readonly level?: number;

  /** Fourier: the share of the series, up to 0.5, that a split cosine tapers at each end. */
  readonly taper?: number;
  /** Fourier: smooth by modified Daniell kernels of these odd widths, one after another, as R's `spans`. */
  readonly daniell?: number | ArrayLike<number>;
  /** Fourier: smooth by a trapezium over the frequencies that has this equivalent bandwidth. */
  readonly bandwidth?: number;
  /** The share of that trapezium that is flat, from 0 for a triangle to 1, the default, for a rectangle. */
  readonly flatness?: number;
  /** Fourier: smooth by weighting the covariances. */
  readonly lagWindow?: "bartlett" | "tukey" | "parzen";
  /** The lag at which that window reaches 0; 2 √n by default. */
  readonly lags?: number;
  /** Fourier, two channels: the steps by which the first lags the second. Aligning them keeps smoothing from blurring. */
  readonly shift?: number;

  /** Lomb-Scargle: the lowest frequency; one step of the frequencies by default. */
  readonly lowest?: number;
  /** Lomb-Scargle: the highest frequency; by default what the sampling resolves. */
  readonly highest?: number;
}

/** Estimates with their confidence limits. */
export interface Bounded {
  readonly estimate: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** One channel's spectrum on a grid. */
export interface ChannelSpectrum {
  /** One-sided: it integrates to the variance. */
  readonly density: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The equivalent degrees of freedom of each estimate; half as many at the Nyquist frequency. */
  readonly df: number;
  /** Where the density is highest. */
  readonly peak: { readonly frequency: number; readonly period: number; readonly density: number };
}

/** How `channel` responds to `other` at each frequency, with `other` taken as the input. */
export interface PairSpectrum {
  readonly channel: string;
  readonly other: string;
  /** The modulus of the cross-spectrum. */
  readonly amplitude: Bounded;
  /** The squared coherency. */
  readonly coherency: Bounded;
  /** Unrelated series keep the coherency below this, with probability `level` at each frequency. */
  readonly coherencyThreshold: number;
  /** From −π to π, and positive where `channel` leads. The limits may pass ±π, and are 2π apart where it is unknown. */
  readonly phase: Bounded;
  /** The factor from the amplitude of `other` to that of `channel`. */
  readonly gain: Bounded;
  /** The spectrum of what `other` leaves unexplained. */
  readonly noise: Bounded;
  /** The v of channel[t] = Σ v[lag] other[t − lag] + noise, at the lags about `shift` that the smoothing resolves. */
  readonly impulseResponse: Bounded & { readonly lag: Float64Array };
}

interface Common {
  readonly frequency: Float64Array;
  /** The unit that frequencies and periods refer to, when the times were dates. */
  readonly timeUnit?: Calendar["unit"];
  readonly level: number;
  readonly warnings: readonly string[];
}

/** The spectrum of a series on a grid. With several channels, each matrix is [frequency][channel][other]. */
export type FourierSpectrum = Common &
  PerChannel<ChannelSpectrum> & {
    readonly method: "fourier";
    /** The width of the rectangular average that would be as steady as this smoothing. */
    readonly bandwidth: number;
    readonly amplitude?: Rows[];
    readonly coherency?: Rows[];
    readonly phase?: Rows[];
    /** Each channel with each later one. */
    readonly pairs?: readonly PairSpectrum[];
  };

/** A peak of the Lomb-Scargle periodogram, placed between its frequencies. */
export interface PowerPeak {
  readonly frequency: number;
  readonly period: number;
  readonly power: number;
  readonly amplitude: number;
  /** The chance that white noise gives as high a peak somewhere in the range. */
  readonly falseAlarmProbability: number;
}

/** One channel's periodograms at uneven times. */
export interface ChannelPower {
  /** Lomb-Scargle: the share of the weighted variance that a sinusoid and a constant explain. */
  readonly power: Float64Array;
  /** White noise stays below this power over the whole range, with probability `level` or more. */
  readonly threshold: number;
  /** The unweighted Fourier periodogram. At random times it estimates the spectrum plus `floor`. */
  readonly density: Float64Array;
  /** 2 · mean gap · variance, which is also the density of white noise. */
  readonly floor: number;
  /** The power that the sampling alone moves by each frequency: a line has an alias that far off wherever it nears 1. */
  readonly window: Float64Array;
  /** The best sinusoid. */
  readonly peak: PowerPeak;
  /** The next highest peaks, nine at most. They may be aliases of the first. */
  readonly rivals: readonly PowerPeak[];
}

/** The periodograms of a series at any times. */
export type LombScargleSpectrum = Common & PerChannel<ChannelPower> & { readonly method: "lomb-scargle" };

/** The result of `spectrum` for a series. */
export type Periodogram = FourierSpectrum | LombScargleSpectrum;
