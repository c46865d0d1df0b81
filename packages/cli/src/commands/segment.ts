import { type ChangePoint, type Segmentation, segment } from "@kalmar/library";
import { group, isNumeric, misuse, number, type Parse, picked, valued } from "../flag.ts";
import { DATA_FILE, readData, TABLE_FLAGS } from "../options/table.ts";
import { timesOf } from "../options/times.ts";
import { columnsOf, recordColumns, timeColumn } from "../output/columns.ts";
import { score } from "../output/fit.ts";
import type { Outcome } from "../output/outcome.ts";
import { analysis } from "../output/present.ts";

/** Two times. A time of day has colons of its own, so a comma may part them instead. */
const range: Parse<(number | string)[]> = (given, flag) => {
  const ends = given.split(given.includes(",") ? "," : ":");
  if (ends.length !== 2) throw misuse(`${flag} takes two times, as FIRST:LAST or FIRST,LAST.`);
  return ends.map((end) => (isNumeric(end) ? Number(end) : end.trim()));
};

const isChange = (result: Segmentation): result is ChangePoint => "changePoint" in result;

/** `kalmar segment`. */
export const segmentCommand = analysis({
  name: "segment",
  summary: "Divide a series into stretches with their own autoregressions, or find the time of one change.",
  file: DATA_FILE,
  flags: {
    ...group("Segments", {
      order: valued("N", "the highest order of a segment's autoregression", number),
      span: valued("N", "the steps in a block; segments are whole blocks", number),
      window: valued("FIRST:LAST", "find one change within these times", range),
      candidates: valued("FIRST:LAST", "the times at which that change may lie", range),
      unscored: valued(
        "N",
        "the rows from a candidate on that neither side scores; 2 by default, as in R's TSSS",
        number,
      ),
      mean: valued("VALUE", "a known mean, in place of the sample's", number),
      frequencies: valued("N", "the points in each segment's spectrum; 201 by default", number),
      level: valued("P", "the probability of the change's interval; 0.95 by default", number),
    }),
    ...TABLE_FLAGS,
  },
  examples: [
    "kalmar segment dem-gbp.csv --order 2 --span 200",
    "kalmar segment dem-gbp.csv --order 2 --window 600:1300",
  ],
  async analyse(invocation): Promise<Outcome> {
    const { flags } = invocation;
    const { series } = await readData(invocation);
    const [window, candidates] = (["window", "candidates"] as const).map((key) => {
      const ends = flags[key] && timesOf(flags[key], series.calendar !== undefined, `--${key}`);
      return ends as [number, number] | [string, string] | undefined;
    });
    const options = picked(flags, "order", "span", "mean", "frequencies", "level");
    const result: Segmentation = segment(series, { window, candidates, skip: flags.unscored, ...options });
    const segments = recordColumns(result.segments, "start", "end", "order", "variance", "aic");
    const found = { result, series, warnings: result.warnings };
    if (!isChange(result)) {
      return { ...found, columns: () => segments, blocks: () => [segments, `AIC ${score(result.aic)}`] };
    }
    return {
      ...found,
      columns: () => [timeColumn(result), ...columnsOf(result, "candidateAic", "posterior")],
      blocks: () => [
        `change at ${result.changePoint}; from ${result.interval.join(" to ")} with probability ${result.level}`,
        segments,
        `AIC ${score(result.aic)}, against ${score(result.pooledAic)} with no change`,
      ],
    };
  },
});
