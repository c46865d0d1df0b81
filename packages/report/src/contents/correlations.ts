import type { Correlations } from "@kalmar/analysis";
import { percent } from "@kalmar/io";
import { labelled } from "../figures/channels.ts";
import { correlogramFigure, fromLagOne } from "../figures/correlogram.ts";
import { dataPlot } from "./estimates.ts";
import { type Contents, channelsOf, type PlotPart, type Setting } from "./part.ts";
import { byKeys, seriesTable } from "./series-table.ts";

/** What there is to show of `correlations`. */
export function correlationContents(result: Correlations, setting: Setting): Contents {
  const { lag, pairs, level, warnings } = result;
  const limits = `White noise stays between the dashed lines at ${percent(level)} of the lags.`;
  const own = (kind: "acf" | "pacf", title: string, reading: string): PlotPart => ({
    kind,
    figure: () =>
      correlogramFigure(
        { title, caption: `${limits} ${reading}` },
        channelsOf(result).map(([name, { band, bartlettBand, [kind]: values }]) =>
          fromLagOne({
            name: labelled(name, "correlation"),
            lag,
            values,
            band,
            ...(kind === "acf" && { bartlettBand }),
          }),
        ),
      ),
  });
  const cross = {
    title: "Cross-correlation",
    caption: "A peak at a positive lag means that the second channel leads the first.",
  };
  const crossed = pairs?.map(({ channel, other, lag, ccf, band }) => ({
    name: `${channel} with ${other}`,
    lag,
    values: ccf,
    band,
  }));
  return {
    heading: "Correlations",
    warnings,
    parts: [
      own("acf", "Autocorrelation", "A moving average of order q stays within Bartlett's limits after lag q."),
      own("pacf", "Partial autocorrelation", "So does an autoregression of order p, after lag p."),
      { kind: "ccf", figure: () => crossed && correlogramFigure(cross, crossed) },
      dataPlot(setting),
      seriesTable("Correlations", ["lag", lag], result, byKeys("acf", "pacf")),
    ],
  };
}
