import { type Forecast, type ForecastBand, forecast, KalmarError, type Paths, type Simulated } from "@kalmar/core";
import { percent } from "@kalmar/io";
import { placesOf, seriesPlaces } from "../draw/axes.ts";
import { type Figure, INK } from "../draw/figure.ts";
import { extent } from "../draw/thin.ts";
import { observationsOf } from "../figures/observations.ts";
import { type Interval, type Lane, normalInterval, type Trace, timeline, traceAt } from "../figures/timeline.ts";
import { lanesOver, traceOver } from "./estimates.ts";
import { type Contents, channelsOf, type Setting, unlessRefused, valueName } from "./part.ts";
import { byKeys, seriesTable, timeColumn } from "./series-table.ts";

/** The narrower intervals of a fan. */
const INNER_LEVELS = [0.8, 0.5];
/** The past is shown for this many horizons, so that the forecast can be seen, but for at least `FEWEST_ROWS`. */
const HORIZONS = 8;
const FEWEST_ROWS = 30;
const MOST_PATHS = 30;
const TABLED_PATHS = 6;

/** The place from which the past is shown before these times, and a sentence about it if that cuts any off. */
function recentPast(time: Forecast["time"], { series }: Setting): { from?: number; remark: string } {
  if (!series) return { remark: "" };
  const x = seriesPlaces(series);
  const [[first, last], end] = [extent([placesOf(time)]), x[x.length - 1]];
  const from = Math.min(first, end - HORIZONS * (last - end), x[Math.max(0, x.length - FEWEST_ROWS)]);
  const shown = x.length - x.findIndex((place) => place >= from);
  return shown > 0.75 * x.length
    ? { remark: "" }
    : { from, remark: ` The last ${shown} of ${x.length} rows are shown.` };
}

/** The same forecast at another level: in closed form if it is normal, and otherwise by asking the fit again. */
function atLevel(result: Forecast, channel: number, level: number, { fit }: Setting): Interval {
  const bandOf = (whole: Forecast): ForecastBand => channelsOf<ForecastBand>(whole)[channel][1];
  const band = bandOf(result);
  if (!fit || agree(normalInterval(band, result.level), band)) return normalInterval(band, level);
  const again = unlessRefused(() => bandOf(forecast(fit, { at: result.time, level })));
  return again instanceof KalmarError ? normalInterval(band, level) : { ...again, level };
}

function agree(one: Omit<Interval, "level">, other: Omit<Interval, "level">): boolean {
  const near = (side: "lower" | "upper"): boolean =>
    one[side].every(
      (end, k) => end === other[side][k] || Math.abs(end - other[side][k]) <= 1e-6 * (one.upper[k] - one.lower[k]),
    );
  return near("lower") && near("upper");
}

/** The forecast's own interval, and narrower ones if the way that they are found gives that one back. */
function fan(result: Forecast, band: ForecastBand, channel: number, setting: Setting): Interval[] {
  const at = (level: number): Interval => atLevel(result, channel, level, setting);
  const inner = agree(at(result.level), band) ? INNER_LEVELS.filter((level) => level < result.level - 0.05) : [];
  return [{ ...band, level: result.level }, ...inner.map(at)];
}

function forecastFigure(result: Forecast, setting: Setting): Figure {
  const { from, remark } = recentPast(result.time, setting);
  // A forecast of the data's own last rows has not seen them, and the signal has.
  const smoothed = "observed" in channelsOf(result)[0][1] ? undefined : setting.signal && unlessRefused(setting.signal);
  const past = smoothed && !(smoothed instanceof KalmarError) ? lanesOver(smoothed, "signal", setting) : undefined;
  const recent = (trace: Trace): Trace =>
    traceAt(
      trace,
      Uint32Array.from(trace.x.keys()).filter((row) => trace.x[row] >= (from ?? -Infinity)),
    );
  const lanes = channelsOf<ForecastBand>(result, valueName(setting)).map(([name, band], c): Lane => {
    const label = band.median ? "median forecast" : "forecast";
    const trace = {
      label,
      centre: band.median ?? band.mean,
      colour: past ? INK.contrast : INK.model,
      intervals: fan(result, band, c, setting),
    };
    return {
      name,
      data: setting.series && observationsOf(setting.series, c, from),
      traces: [...(past?.[c].traces ?? []).map(recent), traceOver(result, trace)],
    };
  });
  const caption = `Where future observations should fall, if the model and its parameters are right.${remark}`;
  return timeline({ title: "Forecast", caption }, setting.clock, lanes);
}

/** What there is to show of `forecast`. */
export function forecastContents(result: Forecast, setting: Setting): Contents {
  const title = `Forecasts, with ${percent(result.level)} intervals`;
  return {
    heading: "Forecast",
    parts: [
      { kind: "forecast", figure: () => forecastFigure(result, setting) },
      seriesTable(title, timeColumn(result), result, byKeys("mean", "median", "sd", "lower", "upper", "observed")),
    ],
  };
}

function pathsFigure(result: Simulated, setting: Setting): Figure {
  const { series, clock } = setting;
  const { from, remark } = recentPast(result.time, setting);
  const channels = channelsOf(result, valueName(setting));
  const lanes = channels.map(([name, { values, paths = [values] }], c): Lane => {
    const opacity = Math.max(0.25, paths.length ** -0.5);
    const traces = paths
      .slice(0, MOST_PATHS)
      .map((centre) => traceOver(result, { label: "simulated", centre, colour: INK.model, opacity }));
    return { name, data: series && observationsOf(series, c, from), traces };
  });
  const count = channels[0][1].paths?.length ?? 1;
  const drawn =
    count > MOST_PATHS ? `The first ${MOST_PATHS} of ${count} paths` : count > 1 ? `${count} paths` : "A path";
  return timeline({ title: "Simulation", caption: `${drawn} drawn from the model.${remark}` }, clock, lanes);
}

/** What there is to show of `simulate`. */
export function simulatedContents(result: Simulated, setting: Setting): Contents {
  return {
    heading: "Simulation",
    parts: [
      { kind: "paths", figure: () => pathsFigure(result, setting) },
      seriesTable<Paths>("Simulated values", timeColumn(result), result, ({ values, paths = [values] }) =>
        paths.slice(0, TABLED_PATHS).map((path, i) => [`path ${i + 1} of ${paths.length}`, path]),
      ),
    ],
  };
}
