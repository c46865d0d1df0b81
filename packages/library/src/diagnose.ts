import {
  channelColumns,
  checkLags,
  checkLevel,
  refuseOptions,
  seasonOf,
  type UsedDegrees,
  type Whiteness,
  whiteness,
} from "@kalmar/analysis";
import {
  checkOptions,
  contextOf,
  type Filtered,
  filter,
  historyOf,
  isFit,
  predictorOf,
  readSeries,
  type Series,
  type SeriesInput,
  type Specified,
  settingOf,
  type TimeAxis,
  timeAxis,
  type Values,
} from "@kalmar/core";
import { centred, countPresent, standardised } from "@kalmar/numerics";
import { linearDegrees, nonlinearDegrees } from "./degrees-used.ts";
import { isSpecified } from "./specified.ts";

/** The options of `diagnose`. */
export interface DiagnoseOptions {
  /** The highest lag, in rows. By default 10 or two seasons, but at most a fifth of the residuals. */
  readonly lags?: number;
  /** The coverage of the bands; 0.95 by default. */
  readonly level?: number;
  /** The series to check the model on, in place of the fit's own. A fit that was loaded or updated needs it. */
  readonly series?: SeriesInput;
}

/** The result of `diagnose`. */
export type Diagnosis = TimeAxis & Whiteness;

const NONE_USED: UsedDegrees = { residuals: () => 0, squares: () => 0 };

/** The lags given; or those of R's `checkresiduals`, with at least three degrees of freedom where there is room. */
function lagsFor(series: Series, columns: readonly Float64Array[], given: number | undefined, used: number): number {
  const count = Math.min(...columns.map(countPresent));
  const usual = Math.min(Math.max(10, 2 * seasonOf(series)), Math.floor(count / 5));
  if (given !== undefined) return checkLags(given, series.time.length);
  return Math.min(Math.max(usual, Math.ceil(used / columns.length ** 2) + 3), count - 1);
}

function diagnoseSeries(input: SeriesInput, options: DiagnoseOptions, level: number): Diagnosis {
  refuseOptions(options, ["series"], "is for a fit; here the first argument is the series already");
  const series = readSeries(input, { borrow: true });
  const columns = channelColumns(series).map((column) => standardised(column) ?? centred(column));
  const lags = lagsFor(series, columns, options.lags, 0);
  return {
    ...timeAxis(series.time, series.calendar),
    ...whiteness(contextOf(series), columns, { lags, level, used: NONE_USED }),
  };
}

function diagnoseModel(specified: Specified, options: DiagnoseOptions, level: number): Diagnosis {
  const series = historyOf("diagnose", specified, options.series);
  // The series is on the model's scale already.
  const { transform: _, ...setting } = settingOf(specified, series);
  const predict = (parameters: Values): Filtered => filter({ ...setting, parameters }, { series, states: false });
  const filtered = predict(setting.parameters);
  const columns = setting.context.channels.map((name) => (filtered.channels?.[name] ?? filtered).residuals);

  const fitted = isFit(specified) ? specified : undefined;
  const nonlinear = predictorOf(setting.model) !== undefined;
  const linear = fitted && !nonlinear ? linearDegrees(fitted, columns.length) : NONE_USED;
  const lags = lagsFor(series, columns, options.lags, linear.residuals(0));
  const used = fitted && nonlinear ? nonlinearDegrees(fitted, predict, filtered, lags) : linear;
  const checks = whiteness(setting.context, columns, { lags, level, used });
  return {
    ...timeAxis(series.time, setting.calendar),
    ...checks,
    warnings: [...filtered.warnings, ...checks.warnings],
  };
}

/**
 * Checks whether a fit's standardised residuals, or a series itself, look like Gaussian white noise: their correlations,
 * QQ points and cumulative periodogram, with the tests of Ljung-Box, Box-Pierce, McLeod-Li, Jarque-Bera and
 * Kolmogorov-Smirnov. It serves any model, on any times.
 *
 * @example
 * diagnose(fit(ar(1), values), { lags: 10 }).ljungBox.pValue
 */
export function diagnose(source: Specified | SeriesInput, options: DiagnoseOptions = {}): Diagnosis {
  checkOptions("diagnose", options, ["lags", "level", "series"]);
  const level = checkLevel(options.level);
  return isSpecified(source, "diagnose")
    ? diagnoseModel(source, options, level)
    : diagnoseSeries(source, options, level);
}
