import { arima, arma, autoFit, fit, forecast, logLikelihood, type Model } from "kalmar";
import { type Case, noLower, type Row, sameLikelihood, within } from "../case.ts";
import { ARMA, armaValues, referenceValues } from "../data.ts";
import { beside, fromNpm, inR, type PeerResult } from "../peers.ts";
import { time } from "../timing.ts";

interface NpmArima {
  train(values: number[]): NpmArima;
  predict(steps: number): [number[], number[]];
}

const airline = arima(0, 1, 1, { seasonal: [0, 1, 1, 12] });
const logAirline = async (): Promise<Float64Array> => (await referenceValues("open/airline")).map(Math.log);

function fitBesideR(model: Model, values: Float64Array, work: string, timesFaster: number): Row {
  const [{ seconds, value }] = time(() => fit(model, values));
  return beside(
    { kalmar: { seconds }, peer: "R `arima`", target: { timesFaster } },
    () => inR(work, values),
    ([theirs]) => noLower(value.logLikelihood, theirs),
  );
}

function npmAirline(values: Float64Array): PeerResult {
  const [Arima, version] = fromNpm<new (orders: Record<string, number>) => NpmArima>("arima");
  const [model, plain] = [new Arima({ p: 0, d: 1, q: 1, P: 0, D: 1, Q: 1, s: 12 }), Array.from(values)];
  const [{ seconds, value }] = time(() => model.train(plain));
  return { seconds, version, value: value.predict(12)[0] };
}

/** ARMA and seasonal ARIMA models. */
export const cases: Case[] = [
  {
    name: "ARMA(2,1) likelihood, 100,000 points",
    async run() {
      const [model, values] = [arma(2, 1), armaValues(100_000)];
      const [kalmar] = time(() => logLikelihood(model, ARMA, values));
      const row = { kalmar, peer: "R `KalmanLike`", target: { timesFaster: 5 } };
      return [
        beside(
          row,
          () => inR("likelihood", values),
          ([theirs]) => sameLikelihood(kalmar.value, theirs),
        ),
      ];
    },
  },
  { name: "ARMA(2,1) fit, 10,000 points", run: async () => [fitBesideR(arma(2, 1), armaValues(10_000), "arma", 10)] },
  {
    name: "airline fit",
    async run() {
      const values = await logAirline();
      const first = fitBesideR(airline, values, "airline", 10);
      const second = beside(
        { kalmar: first.kalmar, peer: "npm `arima`", target: { timesFaster: 5 } },
        () => npmAirline(values),
        (theirs) => within(1e-3, "forecasts", forecast(fit(airline, values), { steps: 12 }).mean, theirs),
      );
      return [first, second];
    },
  },
  {
    name: "`co2.csv`, (2,1,2)(1,1,1)12",
    async run() {
      const [model, values] = [arima(2, 1, 2, { seasonal: [1, 1, 1, 12] }), await referenceValues("open/co2")];
      const [whole, single] = time(
        () => fit(model, values),
        () => fit(model, values, { restarts: 0 }),
      );
      let timed: PeerResult | undefined;
      const peer = (): PeerResult => {
        timed ??= inR("co2", values);
        return timed;
      };
      return [["default search", whole] as const, ["one search, as in R", single] as const].map(
        ([part, { seconds, value }]) =>
          beside({ part, kalmar: { seconds }, peer: "R `arima`", target: { timesFaster: 20 } }, peer, ([theirs]) =>
            noLower(value.logLikelihood, theirs),
          ),
      );
    },
  },
  {
    name: "automatic ARIMA, log airline",
    async run() {
      const values = await logAirline();
      const [{ seconds, value }] = time(() => autoFit(values, { period: 12 }));
      const row = beside(
        { kalmar: { seconds }, peer: "R `auto.arima`", target: { timesFaster: 20 } },
        () => inR("automatic", values, "R's forecast"),
        ([likelihood, parameters]) => {
          const aic = 2 * (parameters - likelihood);
          return { agree: value.aic <= aic + 0.02, text: `AIC ${value.aic.toFixed(2)} against ${aic.toFixed(2)}` };
        },
      );
      return [row];
    },
  },
];
