import { checkOptions, checkWhole, readSeries, type Series, type SeriesInput } from "@kalmar/core";
import { meanOf } from "@kalmar/numerics";
import { checkEnough, onGrid, withChannels } from "../grid.ts";

/**
 * The means of consecutive blocks of `size` steps, each at the time of its first step: quarters from months, say. A
 * mean is of the values that its block has, so the last may be of fewer. Inputs are averaged too.
 *
 * @example
 * blockAverages([1, 3, 5, 7, 10], { size: 2 }).values // [2, 6, 10]
 */
export function blockAverages(input: SeriesInput, options: { readonly size: number }): Series {
  checkOptions("blockAverages", options, ["size"]);
  const size = checkWhole("size", options.size, 1);
  const series = readSeries(input);
  const { step, columns } = onGrid(series, "Averaging by blocks");
  checkEnough("The series", columns[0].length, size, "a block of this size");
  const time = Float64Array.from(
    { length: Math.ceil(columns[0].length / size) },
    (_, block) => series.time[0] + block * size * step,
  );
  const averaged = (column: Float64Array): Float64Array =>
    time.map((_, block) => meanOf(column.subarray(block * size, (block + 1) * size)));
  const inputs = Object.entries(series.inputs).map(([name, column]) => [
    name,
    averaged(onGrid({ ...series, values: column, channels: [name] }, "Averaging by blocks").columns[0]),
  ]);
  return withChannels(series, columns.map(averaged), { time, inputs: Object.fromEntries(inputs) });
}
