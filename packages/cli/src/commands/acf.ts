import { formatNumber, percent } from "@kalmar/io";
import { type Correlations, correlations } from "@kalmar/library";
import { group, number, picked, valued } from "../flag.ts";
import { PREPARATION_FLAGS, readPrepared } from "../options/preparation.ts";
import { DATA_FILE, TABLE_FLAGS } from "../options/table.ts";
import { channelColumns, columnsOf } from "../output/columns.ts";
import type { Block, Column } from "../output/outcome.ts";
import { analysis } from "../output/present.ts";

/** Both halves of each cross-correlation, by lag from 0: `a~b.ccf` is that of a with b some lags earlier. */
function pairColumns({ lag, pairs = [] }: Correlations): Column[] {
  return pairs.flatMap(({ channel, other, ccf }) => [
    { name: `${channel}~${other}.ccf`, cells: ccf.subarray(lag.length - 1) },
    { name: `${other}~${channel}.ccf`, cells: ccf.slice(0, lag.length).reverse() },
  ]);
}

/** Correlations to three decimals, which is far finer than their bands. */
function rounded(column: Column): Column {
  return { ...column, decimals: 3 };
}

function blocksOf(result: Correlations): Block[] {
  const within = (band: number): string => `±${formatNumber(band, 3)}`;
  const bands = Object.entries(result.channels ?? {}).map(([name, { band }]) => `${within(band)} for ${name}`);
  return [
    `${percent(result.level)} of white noise's correlations lie within ${bands.join(", ") || within(result.band)}`,
    [...columnsOf(result, "lag"), ...channelColumns(result, (own) => columnsOf(own, "acf", "pacf")).map(rounded)],
    ...(result.pairs ?? []).flatMap((pair): Block[] => [
      `${pair.channel} with ${pair.other}, which leads at a positive lag; if unrelated, within ${within(pair.bartlettBand)}`,
      [...columnsOf(pair, "lag"), ...columnsOf(pair, "ccf").map(rounded)],
    ]),
  ];
}

/** `kalmar acf`. */
export const acfCommand = analysis({
  name: "acf",
  summary: "Give the autocorrelations and partial autocorrelations, and for several columns the cross-correlations.",
  file: DATA_FILE,
  flags: {
    ...group("Correlations", {
      lags: valued("N", "the highest lag", number),
      level: valued("P", "the coverage of the bands; 0.95 by default", number),
    }),
    ...PREPARATION_FLAGS,
    ...TABLE_FLAGS,
  },
  examples: [
    "kalmar acf airline.csv --transform log --difference 1,12 --lags 24",
    "kalmar acf sales.csv --value sales,lead --difference 1 --lags 6",
  ],
  async analyse(invocation) {
    const series = await readPrepared(invocation);
    const result = correlations(series, picked(invocation.flags, "lags", "level"));
    const columns = (): Column[] => [
      ...columnsOf(result, "lag"),
      ...channelColumns(result, (own) => [
        ...columnsOf(own, "acf", "pacf"),
        { name: "band", cells: result.lag.map(() => own.band) },
        ...columnsOf(own, "bartlettBand"),
      ]),
      ...pairColumns(result),
    ];
    return { result, series, warnings: result.warnings, columns, blocks: () => blocksOf(result) };
  },
});
