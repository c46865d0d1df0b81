import type { ResidualChecks } from "@kalmar/analysis";
import { percent } from "@kalmar/io";
import type { Diagnosis } from "@kalmar/library";
import { placesOf } from "../draw/axes.ts";
import { labelled, type Named } from "../figures/channels.ts";
import { correlogramFigure, fromLagOne } from "../figures/correlogram.ts";
import { cumulativeFigure, ljungBoxFigure, quantileFigure, residualsFigure } from "../figures/residuals.ts";
import { probabilityText, type Table } from "../page/table.ts";
import { type Contents, channelsOf, type PlotPart, type Setting } from "./part.ts";

const TESTS = [
  ["ljungBox", "Ljung-Box", "correlation"],
  ["squaredLjungBox", "McLeod-Li", "spells of high variance"],
  ["jarqueBera", "Jarque-Bera", "skew or heavy tails"],
  ["cumulativePeriodogram", "Kolmogorov-Smirnov", "a spectrum that is not flat"],
] as const;

function testTable(diagnosis: Diagnosis): Table {
  const rows = channelsOf<ResidualChecks>(diagnosis).flatMap(([channel, checks]) =>
    TESTS.map(([key, name, fault]) => ({ name: labelled(channel, name), fault, test: checks[key] })),
  );
  if (diagnosis.channels) rows.unshift({ name: "all: Hosking", fault: "correlation", test: diagnosis.ljungBox });
  const verdict = (pValue: number): string =>
    Number.isNaN(pValue) ? "cannot tell" : pValue < 0.05 ? "signs of" : "no sign of";
  return {
    title: "Tests of the residuals",
    wide: true,
    caption: `Correlations are tested up to lag ${diagnosis.lag.length - 1}. One test in twenty finds something by chance.`,
    columns: [
      ["test", rows.map(({ name }) => name)],
      ["p-value", rows.map(({ test }) => probabilityText(test.pValue))],
      ["at the 5% level", rows.map(({ test, fault }) => `${verdict(test.pValue)} ${fault}`)],
      ["statistic", rows.map(({ test }) => test.statistic), 3],
      ["df", rows.map(({ test }) => ("df" in test ? test.df : undefined)), 3],
    ],
  };
}

/** The plots and the table of a diagnosis, which may not have been made yet. */
export function diagnosisParts(diagnosis: () => Diagnosis, { clock }: Setting): Contents["parts"] {
  const each = <Own>(pick: (checks: ResidualChecks) => Own): Named<Own> =>
    channelsOf<ResidualChecks>(diagnosis()).map(([name, checks]) => [name, pick(checks)]);
  const correlogram = (kind: "acf" | "pacf", title: string): PlotPart => ({
    kind,
    spare: kind === "pacf",
    figure() {
      const { lag, level } = diagnosis();
      const caption = `If the model has taken up all the correlation, about ${percent(level)} of these lie between the lines.`;
      const correlograms = each(({ band, [kind]: values }) => ({ lag, values, band })).map(([name, own]) =>
        fromLagOne({ name: labelled(name, "correlation"), ...own }),
      );
      return correlogramFigure({ title, caption, small: true }, correlograms);
    },
  });
  return [
    {
      kind: "residuals",
      figure: () =>
        residualsFigure(
          placesOf(diagnosis().time),
          each(({ residuals }) => residuals),
          clock,
        ),
    },
    correlogram("acf", "Autocorrelation of the residuals"),
    correlogram("pacf", "Partial autocorrelation of the residuals"),
    { kind: "ljung-box", figure: () => ljungBoxFigure(each(({ ljungBox }) => ljungBox.byLag.pValue)) },
    { kind: "qq", figure: () => quantileFigure(each(({ qq }) => qq)) },
    {
      kind: "cumulative-periodogram",
      figure: () => cumulativeFigure(each(({ cumulativePeriodogram }) => cumulativePeriodogram)),
    },
    { kind: "test table", table: () => testTable(diagnosis()) },
  ];
}

/** What there is to show of `diagnose`. */
export function diagnosisContents(result: Diagnosis, setting: Setting): Contents {
  return { heading: "Diagnosis", warnings: result.warnings, parts: diagnosisParts(() => result, setting) };
}
