import { own } from "../checks.ts";
import { KalmarError } from "../error.ts";
import { discretePart } from "../filter/course.ts";
import { GRID_TOLERANCE } from "../series/sampling.ts";
import { type Series, withColumns } from "../series/series.ts";
import { showTime } from "../series/timeline.ts";
import type { Request } from "./horizon.ts";
import { checkedSystem, type Setting } from "./setting.ts";

/** Refuses new rows that would change the model: before a given initial law, or between rows that are its steps. */
function checkInsertions(setting: Setting, series: Series, added: readonly number[]): void {
  const { parts } = checkedSystem(setting.model, setting.parameters, setting.context);
  const [first, last] = [series.time[0], series.time[series.time.length - 1]];
  const given = parts.find(
    ({ initial, size }) =>
      initial !== "stationary" &&
      initial.diffuse.length < size &&
      initial.covariance.some((row) => row.some((x) => x !== 0)),
  );
  if (given && added[0] < first) {
    throw new KalmarError(
      "bad-option",
      `${given.part.component} starts from a given law at ${showTime(series, first)}, so it has no earlier times.`,
    );
  }
  const stepwise = parts.find(({ size, continuous, varying }) => size > 0 && !continuous && varying);
  if (stepwise && added[0] < last) {
    throw new KalmarError(
      "unsupported",
      `${stepwise.part.component} takes one step for each row, so it has no time ${showTime(series, added[0])} between them.`,
    );
  }
}

/** The series with an empty row at each requested time that it lacks, and the row of each such time. */
export function mergeRequest(
  setting: Setting,
  series: Series,
  { rows: asked, order }: Request,
): { rows: Series; wanted: number[] } {
  const onGrid = discretePart(checkedSystem(setting.model, setting.parameters, setting.context)) !== undefined;
  const tolerance = onGrid ? GRID_TOLERANCE * setting.context.step : 0;
  // For each merged row, its row of the series, or else −1 minus its row of the request.
  const sources: number[] = [];
  const time: number[] = [];
  let next = 0;
  const takeUpTo = (limit: number): void => {
    for (; next < series.time.length && series.time[next] <= limit; next++) {
      sources.push(next);
      time.push(series.time[next]);
    }
  };
  const places = Array.from(asked.time, (at, k) => {
    takeUpTo(at + tolerance);
    if (!(at - time[time.length - 1] <= tolerance)) {
      sources.push(-1 - k);
      time.push(at);
    }
    return time.length - 1;
  });
  takeUpTo(Infinity);
  checkInsertions(
    setting,
    series,
    time.filter((_, k) => sources[k] < 0),
  );

  const merged = (known: Float64Array | undefined, given?: Float64Array, width = 1): Float64Array => {
    const out = new Float64Array(sources.length * width);
    sources.forEach((source, k) => {
      for (let c = 0; c < width; c++)
        out[k * width + c] = (source >= 0 ? known?.[source * width + c] : given?.[-1 - source]) ?? Number.NaN;
    });
    return out;
  };
  const width = series.channels.length;
  const names = Object.keys(series.inputs);
  const rows = withColumns(series, {
    time: Float64Array.from(time),
    values: merged(series.values, undefined, width),
    errors: series.errors && merged(series.errors, undefined, width),
    inputs: Object.fromEntries(names.map((name) => [name, merged(series.inputs[name], own(asked.inputs, name))])),
  });
  return { rows, wanted: order.map((row) => places[row]) };
}
