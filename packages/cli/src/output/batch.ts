import type { BatchResult } from "@kalmar/batch";
import type { Fit, Forecast } from "@kalmar/core";
import { type CsvColumn, csvChunks } from "@kalmar/io";
import { forecastColumns } from "./columns.ts";
import { fitBlocks, modelLine, parameterColumns, score } from "./fit.ts";
import { jsonPieces } from "./json.ts";
import type { Block } from "./outcome.ts";
import { textPieces } from "./text.ts";

/** The whole lines that one result adds to the output, which is written as the results come. */
export type BatchLayout = (result: BatchResult, place: { first: boolean; last: boolean }) => string;

/** One JSON array, with a line for each series. An error is its message. */
export const jsonLayout: BatchLayout = (result, { first, last }) => {
  const shown = result.error ? { id: result.id, error: result.error.message } : result;
  return `${first ? "[\n" : ""}${[...jsonPieces(shown)].join("")}${last ? "\n]" : ","}\n`;
};

function blocksOf({ id, fit, forecast, error }: BatchResult): Block[] {
  if (error) return [`${id}: failed. ${error.message.replaceAll("\n", " ")}`];
  if (!forecast) return [`${id}:`, ...fitBlocks(fit)];
  return [`${id}: ${modelLine(fit)}; AIC ${score(fit.aic)}`, forecastColumns(forecast)];
}

/** For each series, its model and its forecast; or its coefficients, when there is no forecast. */
export const textLayout: BatchLayout = (result, { first }) =>
  (first ? "" : "\n") + [...textPieces(blocksOf(result), false)].join("");

/** Rows of a CSV table. A cell that is not a list is the same in every row. */
type Rows = Readonly<Record<string, CsvColumn | string | undefined>>;

function rowsOf(fit: Fit, forecast?: Forecast): Rows[] {
  const model = fit.model.formula;
  if (!forecast) {
    const [parameter, estimate, standardError] = parameterColumns(fit).map(({ cells }) => cells);
    return [{ model, parameter, estimate, standardError }];
  }
  const bands = Object.entries(forecast.channels ?? { [fit.context.channels[0]]: forecast });
  return bands.map(([channel, { mean, median, sd, lower, upper }]) => {
    return { model, channel, time: forecast.time, mean, median, sd, lower, upper };
  });
}

/** One long table of forecasts, or of parameters when there are none. A series that failed has one row. */
export function csvLayout(has: { forecasts: boolean; channels: boolean; medians: boolean }): BatchLayout {
  const forecasts = [
    has.channels ? "channel" : [],
    "time",
    "mean",
    has.medians ? "median" : [],
    "sd",
    "lower",
    "upper",
  ];
  const names = [
    "id",
    "model",
    ...(has.forecasts ? forecasts.flat() : ["parameter", "estimate", "standardError"]),
    "error",
  ];
  return ({ id, fit, forecast, error }, { first }) => {
    const parts = error ? [{ error: error.message.replaceAll("\n", " ") }] : rowsOf(fit, forecast);
    const texts = parts.map((part: Rows, i) => {
      const length = (part.time ?? part.parameter)?.length ?? 1;
      const columns = names.map((name) => {
        const cells = name === "id" ? id : part[name];
        return [name, typeof cells === "object" ? cells : Array.from({ length }, () => cells)] as const;
      });
      return [...csvChunks(columns)].slice(first && i === 0 ? 0 : 1).join("");
    });
    return texts.join("");
  };
}
