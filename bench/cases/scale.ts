import { arima, carma, fit, logLikelihood, smooth } from "kalmar";
import { type Case, noLower, sameLikelihood, within } from "../case.ts";
import { referenceValues } from "../data.ts";
import { peakBytes, time, timeOnce } from "../timing.ts";
import { workload, yardstick } from "../yardstick.mjs";

/** The exact maximum in test/reference/cases/awkward.json. */
const DAILY_LOG_LIKELIHOOD = -1713.716;

type Columns = ReturnType<typeof workload>["data"];

function head({ time, values, errors }: Columns, rows: number): Columns {
  return { time: time.slice(0, rows), values: values.slice(0, rows), errors: errors.slice(0, rows) };
}

/** Long seasons and long series. A peak is the whole process's, with Node and the data in it. */
export const cases: Case[] = [
  {
    name: "a season of 365, fit on 1,565 points",
    async run() {
      const values = await referenceValues("made/daily");
      const { seconds, value } = timeOnce(() => fit(arima(1, 0, 1, { seasonal: [0, 1, 0, 365] }), values));
      const answers = noLower(value.logLikelihood, DAILY_LOG_LIKELIHOOD);
      return [
        { part: "time, cold", kalmar: { seconds }, target: { under: { seconds: 5 } }, answers },
        { part: "peak memory", kalmar: { bytes: peakBytes() }, target: { under: { bytes: 300e6 } } },
      ];
    },
  },
  {
    name: "10 million points, likelihood of 4 states",
    async run() {
      const [model, long] = [carma(4, 3), workload(4, 10_000_000)];
      const short = head(long.data, 100_000);
      const [small] = time(() => logLikelihood(model, long.parameters, short));
      const before = process.memoryUsage.rss();
      const [kalmar] = time(() => logLikelihood(model, long.parameters, long.data));
      const added = { bytes: Math.max(0, peakBytes() - before) };
      const linear = { peer: "100 times 100,000 points", theirs: { seconds: 100 * small.seconds } };
      const answers = sameLikelihood(kalmar.value, yardstick(long));
      return [
        { part: "time", kalmar, ...linear, target: { timesTheCost: 1.3 }, answers },
        // A history would take at least one number for each row.
        { part: "rise in peak memory", kalmar: added, target: { under: { bytes: 80e6 } } },
      ];
    },
  },
  {
    name: "smoothing a million points of 6 states",
    async run() {
      const { parameters, data } = workload(6, 1_000_000);
      const specified = { model: carma(6, 5), parameters };
      const { seconds, value } = timeOnce(() => smooth(specified, { series: data }));
      const peak = { bytes: peakBytes() };
      // What comes a thousand rows later has no bearing on these.
      const early = smooth(specified, { series: head(data, 2000) }).mean.subarray(0, 1000);
      const answers = within(1e-8, "first rows, smoothed apart,", value.mean.subarray(0, 1000), early);
      return [
        { part: "time, cold", kalmar: { seconds }, answers },
        { part: "peak memory", kalmar: peak, target: { under: { bytes: 1e9 } } },
      ];
    },
  },
];
