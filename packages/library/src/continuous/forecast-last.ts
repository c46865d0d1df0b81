import { checkLevel } from "@kalmar/analysis";
import {
  channelOf,
  checkChoice,
  checkOptions,
  checkSpecified,
  checkWhole,
  type Forecast,
  filter,
  forecastBand,
  historyOf,
  KalmarError,
  type PerChannel,
  perChannel,
  predictorOf,
  type SeriesInput,
  type Specified,
  settingOf,
  timeAxis,
  transformSeries,
  withColumns,
} from "@kalmar/core";

/** The options of `forecastLast`. */
export interface ForecastLastOptions {
  /** `"fixed"`, the default, forecasts every row from before the first. `"moving"` forecasts each from the one before. */
  readonly origin?: "fixed" | "moving";
  /** The intervals' coverage; 0.95 by default. */
  readonly level?: number;
  /** For a fit that was loaded or updated. */
  readonly series?: SeriesInput;
}

/** The result of `forecastLast`: forecasts, beside the values that came. */
export type LastForecast = Forecast & PerChannel<{ readonly observed: Float64Array }>;

/**
 * Forecasts of a series' last `rows` rows, to set beside what was observed. The parameters stay as they are, and a row's
 * error bar counts in its interval. These are the second and third kinds of forecast in R's cts.
 *
 * @example
 * forecastLast(fit(czar(4), { time, values }), 10, { origin: "moving" }).mean
 */
export function forecastLast(specified: Specified, rows: number, options: ForecastLastOptions = {}): LastForecast {
  checkOptions("forecastLast", options, ["origin", "level", "series"]);
  const origin = checkChoice("origin", options.origin ?? "fixed", ["fixed", "moving"]);
  const level = checkLevel(options.level);
  checkSpecified("forecastLast", specified);
  const observed = historyOf("forecastLast", { ...specified, transform: undefined }, options.series);
  const series = transformSeries(observed, specified.transform);
  const { transform, ...setting } = settingOf(specified, series);
  if (predictorOf(setting.model)) {
    throw new KalmarError(
      "unsupported",
      `${setting.model.formula} is not a linear Gaussian model; use backtest for its past forecasts.`,
    );
  }
  const width = series.channels.length;
  const first = series.time.length - checkWhole("The number of rows to forecast", rows, 1);
  const tooFew = (): KalmarError =>
    new KalmarError(
      "too-few-observations",
      `The series has ${series.time.length} rows, too few to forecast the last ${rows} from the rest.`,
    );
  if (first < 1) throw tooFew();
  if (origin === "moving" && width > 1) {
    throw new KalmarError("unsupported", "A moving origin takes one channel; for several, use backtest.");
  }

  // The filter predicts through rows that are missing, which is a forecast from the last one that is not.
  const seen =
    origin === "moving"
      ? series
      : withColumns(series, { values: series.values.slice().fill(Number.NaN, first * width) });
  const filtered = filter(setting, { series: seen, states: false });
  const bands = perChannel(setting.context, (channel) => {
    const last = (column: Float64Array): Float64Array => channelOf(column, channel, width).slice(first);
    const own = filtered.channels?.[setting.context.channels[channel]] ?? filtered;
    const errors = origin === "fixed" && series.errors ? last(series.errors) : undefined;
    const spread = {
      mean: own.mean.slice(first),
      sd: own.sd.slice(first).map((sd, k) => Math.hypot(sd, errors?.[k] || 0)),
    };
    if (spread.mean.every(Number.isNaN)) throw tooFew();
    return { ...forecastBand(spread, level, transform), observed: last(observed.values) };
  });
  return { ...timeAxis(series.time.subarray(first), setting.calendar), ...bands, level };
}
