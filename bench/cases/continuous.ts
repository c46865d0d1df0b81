import { resolve } from "node:path";
import { car, carma, czar, defineModel, fit, logLikelihood, positive, select } from "kalmar";
import { type Case, noLower, type Row, Skipped, sameLikelihood } from "../case.ts";
import { readSeries } from "../data.ts";
import { time } from "../timing.ts";
import { workload, yardstick } from "../yardstick.mjs";

const POINTS = 100_000;

function againstYardstick(states: number, timesFaster: number): Row {
  const work = workload(states, POINTS);
  const model = carma(states, states - 1);
  const [kalmar, theirs] = time(
    () => logLikelihood(model, work.parameters, work.data),
    () => yardstick(work),
  );
  const answers = sameLikelihood(kalmar.value, theirs.value);
  return { part: `${states} states`, kalmar, peer: "the yardstick", theirs, target: { timesFaster }, answers };
}

const matern = defineModel({
  name: "matern32",
  parameters: { rate: positive(), variance: positive() },
  stateSpace: ({ rate, variance }) => ({
    drift: [
      [0, 1],
      [-rate * rate, -2 * rate],
    ],
    diffusion: [
      [0, 0],
      [0, 4 * rate ** 3 * variance],
    ],
    observation: [[1, 0]],
  }),
});

// cts is not packaged by Debian. These are its times from one run on an AMD EPYC core, and its log-likelihoods.
const CTS = { peer: "cts, as recorded", oneFit: 0.015, allOrders: 1.15, order7: 7.67, order14: 12.56 };

/** Models in continuous time. */
export const cases: Case[] = [
  {
    name: "continuous likelihood, 100,000 points",
    run: async () =>
      Object.entries({ 2: 3, 4: 4, 6: 2.5, 8: 4.5, 16: 5 }).map(([states, target]) =>
        againstYardstick(Number(states), target),
      ),
  },
  {
    name: "a user's Matérn model, likelihood of 100,000 points",
    async run() {
      const { data } = workload(2, POINTS);
      const builtIn = car(2);
      const [kalmar, theirs] = time(
        () => logLikelihood(matern, { rate: 0.5, variance: 2, mean: 0 }, data),
        () => logLikelihood(builtIn, { alpha1: 1, alpha2: 0.25, sigma2: 1, mean: 0 }, data),
      );
      const answers = sameLikelihood(kalmar.value, theirs.value);
      return [{ kalmar, peer: "the equal `car(2)`", theirs, target: { timesTheCost: 1.3 }, answers }];
    },
  },
  {
    name: "czar on `v22174.csv`",
    async run() {
      const { KALMAR_V22174: path, INIT_CWD: typedIn = "" } = process.env;
      if (!path) throw new Skipped("set KALMAR_V22174 to that file, from R's cts package");
      const data = await readSeries(resolve(typedIn, path));
      const models = Array.from({ length: 14 }, (_, i) => czar(i + 1, { scale: 0.2 }));
      const [one] = time(() => fit(models[6], data, { restarts: 0 }).logLikelihood);
      const [all] = time(() => {
        const last = select(models, data, { criterion: "bic" }).candidates[13];
        return last.reason === undefined ? last.logLikelihood : Number.NaN;
      });
      const row = (part: string, kalmar: typeof one, seconds: number, timesFaster: number, reached: number): Row => {
        const answers = noLower(kalmar.value, reached);
        return { part, kalmar, peer: CTS.peer, theirs: { seconds }, target: { timesFaster }, answers };
      };
      return [
        row("order 7 from one start", one, CTS.oneFit, 5, CTS.order7),
        row("orders 1 to 14", all, CTS.allOrders, 1, CTS.order14),
      ];
    },
  },
];
