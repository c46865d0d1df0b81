import { formatNumber, percent } from "@kalmar/io";
import { type Diagnosis, diagnose } from "@kalmar/library";
import { FIT_FLAGS, obtainFit } from "../fitting.ts";
import { group, number, picked, valued } from "../flag.ts";
import { DATA_FILE } from "../options/table.ts";
import { channelColumns, columnsOf, timeColumn } from "../output/columns.ts";
import { modelLine } from "../output/fit.ts";
import type { Block, Column } from "../output/outcome.ts";
import { analysis } from "../output/present.ts";

type ResidualChecks = NonNullable<Diagnosis["channels"]>[string];

const TESTS = [
  ["ljungBox", "Ljung-Box", "correlation"],
  ["boxPierce", "Box-Pierce", "correlation"],
  ["squaredLjungBox", "Ljung-Box on squares", "changing variance"],
  ["jarqueBera", "Jarque-Bera", "skew or heavy tails"],
  ["cumulativePeriodogram", "Kolmogorov-Smirnov", "uneven spectrum"],
] as const;

function testColumns(checks: ResidualChecks, level: number): Column[] {
  const tests = TESTS.map(([key]) => checks[key]);
  return [
    { name: "test", cells: TESTS.map(([, name]) => name) },
    { name: "statistic", cells: tests.map(({ statistic }) => statistic), digits: 4 },
    { name: "df", cells: tests.map((test) => ("df" in test ? test.df : Number.NaN)), absent: () => "" },
    { name: "p-value", cells: tests.map(({ pValue }) => pValue), digits: 3 },
    {
      name: `found at ${percent(1 - level)}`,
      cells: TESTS.map(([, , fault], i) => (tests[i].pValue < 1 - level ? fault : "")),
    },
  ];
}

function channelBlocks(checks: ResidualChecks, { lag, level }: Diagnosis): Block[] {
  const { statistic, pValue } = checks.ljungBox.byLag;
  const byLag = { lag, acf: checks.acf, pacf: checks.pacf, "Ljung-Box": statistic, "p-value": pValue };
  return [
    testColumns(checks, level),
    `${percent(level)} of white noise's correlations lie within ±${formatNumber(checks.band, 3)}`,
    Object.entries(byLag).map(([name, cells]) => ({
      name,
      cells: cells.subarray(1),
      decimals: name === "lag" ? 0 : 3,
    })),
  ];
}

function blocksOf(result: Diagnosis): Block[] {
  if (!result.channels) return channelBlocks(result, result);
  const { statistic, df, pValue } = result.ljungBox;
  return [
    `all channels: Ljung-Box ${formatNumber(statistic, 4)} on ${df} df, p-value ${formatNumber(pValue, 3)}`,
    ...Object.entries(result.channels).flatMap(([name, checks]) => [`${name}:`, ...channelBlocks(checks, result)]),
  ];
}

/** `kalmar diagnose`. */
export const diagnoseCommand = analysis({
  name: "diagnose",
  summary: "Test whether a model's residuals look like Gaussian white noise.",
  file: DATA_FILE,
  flags: {
    ...group("Tests", {
      lags: valued("N", "the highest lag; by default 10 or two seasons", number),
      level: valued("P", "the coverage of the bands; 0.95 by default", number),
    }),
    ...FIT_FLAGS,
  },
  examples: [
    'kalmar diagnose lh.csv --model "ar(1)" --lags 10',
    'kalmar diagnose ozone.csv --model "car(1) + noise()"',
  ],
  async analyse(invocation) {
    const { fit, series } = await obtainFit(invocation, "history");
    const result = diagnose(fit, { series, ...picked(invocation.flags, "lags", "level") });
    const columns = (): Column[] => [
      timeColumn(result),
      ...channelColumns<ResidualChecks>(result, (own) => columnsOf(own, "residuals")),
    ];
    return {
      result,
      fit,
      series,
      warnings: result.warnings,
      columns,
      blocks: () => [modelLine(fit), ...blocksOf(result)],
    };
  },
});
