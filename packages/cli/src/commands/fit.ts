import { annotateFit, type Fit } from "@kalmar/core";
import { armaProperties, autocovariance, fit as estimate, likelihoodRatio, orderStatistics } from "@kalmar/library";
import { FIT_FLAGS, obtainFit } from "../fitting.ts";
import { type FlagValues, group, misuse, number, text, toggle, valued } from "../flag.ts";
import { fitOptions, readModel } from "../options/model.ts";
import { columnsOf } from "../output/columns.ts";
import { fitBlocks, parameterColumns, score } from "../output/fit.ts";
import type { Block } from "../output/outcome.ts";
import { analysis } from "../output/present.ts";

/** The fit of --against, to the same data in the same way. It keeps those values of --fix that it has a name for. */
async function rivalFit(formula: string, { series }: Fit, flags: FlagValues<typeof FIT_FLAGS>): Promise<Fit> {
  if (!series) throw misuse("--against fits a second model to the data, so it cannot go with --load.");
  const model = await readModel(formula, flags.plugin);
  const { fixed = {}, start, ...options } = fitOptions(flags);
  const kept = Object.entries(fixed).filter(([name]) => name === "mean" || model.parameterNames.includes(name));
  return estimate(model, series, { ...options, fixed: Object.fromEntries(kept), information: "none" });
}

/** `kalmar fit`. */
export const fitCommand = analysis({
  name: "fit",
  summary: "Estimate a model's parameters, with their standard errors.",
  file: { meaning: "the series; beside --load, further rows to take in", optional: true },
  flags: {
    ...FIT_FLAGS,
    ...group("More about the fit, which JSON has under details", {
      autocovariance: valued("N", "the model's autocovariance up to lag N, with its band", number),
      orderStatistics: toggle("Belcher's t-statistics, which judge every lower order of a czar"),
      properties: valued("N", "an ARIMA's impulse response and correlations up to lag N", number),
      against: valued("FORMULA", "test the fit against a smaller model, by the likelihood ratio", text),
    }),
  },
  examples: [
    'kalmar fit ozone.csv --model "car(1) + noise()"',
    'kalmar fit airline.csv --model "arima(0,1,1, seasonal=[0,1,1,12])" --transform log --save airline.json',
    'kalmar fit lynx-log10.csv --model "czar(6)" --information gauss-newton --order-statistics',
  ],
  async analyse(invocation) {
    const { flags } = invocation;
    const { fit, series } = await obtainFit(invocation, "further rows");
    const details = { ...fit.details };
    const more: Block[] = [];
    if (flags.autocovariance !== undefined) {
      const found = autocovariance(fit, { lags: flags.autocovariance });
      details.autocovariance = found;
      more.push(columnsOf(found, "lag", "autocovariance", "lower", "upper", "autocorrelation"));
    }
    if (flags.orderStatistics) {
      const found = orderStatistics(fit);
      details.orderStatistics = found;
      more.push(columnsOf(found, "order", "t", "aic"), `order ${found.best} has the least AIC`);
    }
    if (flags.properties !== undefined) {
      const found = armaProperties(fit, { lags: flags.properties });
      details.properties = found;
      more.push([
        ...columnsOf(found, "lag", "impulseResponse", "autocovariance", "autocorrelation", "partialAutocorrelation"),
        ...Object.entries(found.inputResponses).map(([name, cells]) => ({ name: `${name}.response`, cells })),
      ]);
    }
    const warnings = [...fit.warnings];
    if (flags.against !== undefined) {
      const other = await rivalFit(flags.against, fit, flags);
      const { statistic, df, pValue, ...found } = likelihoodRatio(fit, other);
      details.likelihoodRatio = { against: other.model, statistic, df, pValue };
      warnings.push(...found.warnings);
      more.push(
        `against ${other.model}: likelihood ratio ${score(statistic)}, df ${df}, p-value ${pValue.toPrecision(3)}`,
      );
    }
    const result = annotateFit(fit, { details, warnings });
    return {
      result,
      fit: result,
      series,
      columns: () => parameterColumns(fit),
      blocks: () => [...fitBlocks(fit), ...more],
    };
  },
});
