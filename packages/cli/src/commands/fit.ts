import { FIT_FLAGS, obtainFit } from "../fitting.ts";
import { fitBlocks, parameterColumns } from "../output/fit.ts";
import { analysis } from "../output/present.ts";

/** `kalmar fit`. */
export const fitCommand = analysis({
  name: "fit",
  summary: "Estimate a model's parameters, with their standard errors.",
  file: { meaning: "the series; beside --load, further rows to take in", optional: true },
  flags: FIT_FLAGS,
  examples: [
    'kalmar fit ozone.csv --model "car(1) + noise()"',
    'kalmar fit airline.csv --model "arima(0,1,1, seasonal=[0,1,1,12])" --transform log --save airline.json',
  ],
  async analyse(invocation) {
    const { fit, series } = await obtainFit(invocation, "further rows");
    return { result: fit, fit, series, columns: () => parameterColumns(fit), blocks: () => fitBlocks(fit) };
  },
});
