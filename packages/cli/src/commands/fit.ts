import { annotateFit } from "@kalmar/core";
import { autocovariance, orderStatistics } from "@kalmar/library";
import { FIT_FLAGS, obtainFit } from "../fitting.ts";
import { group, number, toggle, valued } from "../flag.ts";
import { columnsOf } from "../output/columns.ts";
import { fitBlocks, parameterColumns } from "../output/fit.ts";
import type { Block } from "../output/outcome.ts";
import { analysis } from "../output/present.ts";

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
    const result = annotateFit(fit, { details });
    return {
      result,
      fit: result,
      series,
      columns: () => parameterColumns(fit),
      blocks: () => [...fitBlocks(fit), ...more],
    };
  },
});
