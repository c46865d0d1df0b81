import { normalQuantile } from "@kalmar/numerics";
import { quote } from "../checks.ts";
import { KalmarError } from "../error.ts";
import { type Series, withColumns } from "../series/series.ts";
import { showTime } from "../series/timeline.ts";
import type { ForecastBand, Spread, Transform } from "./types.ts";

/** Box and Cox's power for a transform, which is 0 for the logarithm. */
function powerOf(transform: Transform): number {
  if (transform === "log") return 0;
  if (typeof transform === "number" && Number.isFinite(transform)) return transform;
  throw new KalmarError(
    "bad-option",
    `transform must be "log" or a Box-Cox power, such as 0.5; got ${quote(transform)}.`,
  );
}

/** One value on the scale on which it is modelled. `where` places it in a message. */
export function transformValue(y: number, transform: Transform, where: () => string): number {
  const power = powerOf(transform);
  if (y < 0 || (y === 0 && power <= 0)) {
    throw new KalmarError("bad-series", `The transform needs positive values, but the value ${where()} is ${y}.`);
  }
  return power === 0 ? Math.log(y) : Math.expm1(power * Math.log(y)) / power;
}

/** The series on the scale on which it is modelled. */
export function transformSeries(series: Series, transform: Transform | undefined): Series {
  if (transform === undefined) return series;
  if (series.errors) {
    throw new KalmarError(
      "unsupported",
      "Error bars are on the data's scale, so they cannot go with a transform. Transform both yourself.",
    );
  }
  const where = (i: number): string =>
    `at time ${showTime(series, series.time[Math.floor(i / series.channels.length)])}`;
  const values = series.values.map((y, i) => transformValue(y, transform, () => where(i)));
  return withColumns(series, { values });
}

/** A value back on the data's scale. Beyond the transform's range it is that range's end: 0, or ∞. */
export function untransform(x: number, transform: Transform | undefined): number {
  if (transform === undefined) return x;
  const power = powerOf(transform);
  return Math.exp(power === 0 ? x : Math.log1p(Math.max(power * x, -1)) / power);
}

/** The forecasts, on the data's scale, of values that are normal on the model's. */
export function forecastBand({ mean, sd }: Spread, level: number, transform?: Transform): ForecastBand {
  const reach = normalQuantile((1 + level) / 2);
  const lower = mean.map((m, k) => untransform(m - reach * sd[k], transform));
  const upper = mean.map((m, k) => untransform(m + reach * sd[k], transform));
  if (transform === undefined) return { mean, sd, lower, upper };
  const power = powerOf(transform);
  const median = mean.map((m) => untransform(m, transform));
  if (power === 0) {
    const expected = median.map((m, k) => m * Math.exp(sd[k] ** 2 / 2));
    return { mean: expected, sd: expected.map((m, k) => m * Math.sqrt(Math.expm1(sd[k] ** 2))), lower, upper, median };
  }
  // Other powers have no moments in closed form, so these are to second and to first order.
  const relative = sd.map((s, k) => (1 + power * mean[k] > 0 ? s / (1 + power * mean[k]) : 0));
  const expected = median.map((m, k) => m * (1 + ((1 - power) * relative[k] ** 2) / 2));
  return { mean: expected, sd: median.map((m, k) => (m < Infinity ? m * relative[k] : m)), lower, upper, median };
}
