import { type DecomposeOptions, type Decomposition, decompose } from "@kalmar/library";
import { group, list, number, type Parse, picked, toggle, valued, word } from "../flag.ts";
import { PREPARATION_FLAGS, readPrepared } from "../options/preparation.ts";
import { DATA_FILE, TABLE_FLAGS } from "../options/table.ts";
import { channelColumns, columnsOf, timeColumn } from "../output/columns.ts";
import type { Column } from "../output/outcome.ts";
import { analysis } from "../output/present.ts";

type Choice<Key extends keyof DecomposeOptions> = NonNullable<DecomposeOptions[Key]>;

const degree = number as Parse<0 | 1>;

const METHOD_FLAGS = {
  ...group("Decomposition", {
    method: valued(
      "NAME",
      "stl (the default), classical or block-average; for a trend alone, polynomial, moving-average or exponential",
      word<Choice<"method">>(),
    ),
    period: valued("N", "the steps in a season; by default from the dates", number),
    multiplicative: toggle("make the values the product of the parts"),
  }),
  ...group("STL", {
    seasonalWindow: valued<Choice<"seasonalWindow">>(
      "N|periodic",
      "the cycles over which the season is smoothed; 11 by default",
      (given, flag) => (given === "periodic" ? given : number(given, flag)),
    ),
    trendWindow: valued("N", "the steps over which the trend is smoothed", number),
    lowPassWindow: valued("N", "the steps of the filter that keeps the trend out of the season", number),
    seasonalDegree: valued("0|1", "the degree of the season's local fits; 0 by default", degree),
    trendDegree: valued("0|1", "the degree of the trend's; 1 by default", degree),
    robust: toggle("leave outliers in the remainder"),
    interpolate: toggle("fit at every tenth of a window only, as R does; faster for long periods"),
  }),
  ...group("A trend alone", {
    degree: valued("N", "a polynomial of this degree", number),
    window: valued("N", "a moving average of this many steps", number),
    weights: valued<Choice<"weights">>(
      "W,…|spencer",
      "a moving average with these weights, earliest first",
      (given, flag) => (given === "spencer" ? given : list(number)(given, flag)),
    ),
    align: valued("WHERE", "the moving average is centred (the default) or trailing", word<Choice<"align">>()),
    alpha: valued("WEIGHT", "exponential smoothing, with this weight on the newest value", number),
  }),
};

function headingOf(result: Decomposition): string[] {
  const { method, period, multiplicative, channels } = result;
  const strengths = Object.entries(channels ?? { "": result }).flatMap(([name, { strength }]) =>
    strength
      ? `${name && `${name}: `}strength of the trend ${strength.trend.toFixed(3)}, of the season ${strength.seasonal.toFixed(3)}`
      : [],
  );
  return [
    period ? `${method}, period ${period}, ${multiplicative ? "multiplicative" : "additive"}` : `${method} trend`,
    ...strengths,
  ];
}

/** `kalmar decompose`. */
export const decomposeCommand = analysis({
  name: "decompose",
  summary: "Split a series into trend, season and remainder, with no model.",
  file: DATA_FILE,
  flags: { ...METHOD_FLAGS, ...PREPARATION_FLAGS, ...TABLE_FLAGS },
  examples: [
    "kalmar decompose co2.csv --seasonal-window 13 --robust",
    "kalmar decompose airline.csv --method classical --multiplicative",
    "kalmar decompose nile.csv --weights spencer",
  ],
  async analyse(invocation) {
    const series = await readPrepared(invocation);
    const result = decompose(
      series,
      picked(invocation.flags, ...(Object.keys(METHOD_FLAGS) as (keyof typeof METHOD_FLAGS)[])),
    );
    const columns = (): Column[] => [
      timeColumn(result),
      ...channelColumns(result, (own) =>
        columnsOf(own, "values", "trend", "seasonal", "remainder", "adjusted", "weights"),
      ),
    ];
    return { result, series, columns, blocks: () => [...headingOf(result), columns()] };
  },
});
