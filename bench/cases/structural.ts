import { filter, level, logLikelihood, noise, seasonal, smooth, sum, trend } from "kalmar";
import { type Case, sameLikelihood, within } from "../case.ts";
import { structuralValues } from "../data.ts";
import { beside, fromNpm, inStatsmodels, type PeerResult } from "../peers.ts";
import { time } from "../timing.ts";

const POINTS = 10_000;
const LOCAL_LEVEL = { levelVariance: 0.09, noiseVariance: 1 };

interface NpmKalman {
  KalmanFilter: new (options: object) => { filterAll(rows: number[][]): number[][] };
}

function npmLocalLevel(values: Float64Array): PeerResult {
  const [{ KalmanFilter }, version] = fromNpm<NpmKalman>("kalman-filter");
  const peer = new KalmanFilter({
    observation: { dimension: 1, stateProjection: [[1]], covariance: [[LOCAL_LEVEL.noiseVariance]] },
    dynamic: {
      dimension: 1,
      transition: [[1]],
      covariance: [[LOCAL_LEVEL.levelVariance]],
      init: { mean: [[0]], covariance: [[1e9]], index: -1 },
    },
  });
  const rows = Array.from(values, (value) => [value]);
  const [{ seconds, value }] = time(() => peer.filterAll(rows));
  return { seconds, version, value: value.flat() };
}

/** Levels, trends and seasons. */
export const cases: Case[] = [
  {
    name: "trend + seasonal(12) + noise, 10,000 points",
    async run() {
      const [model, series] = [sum(trend(), seasonal(12), noise()), structuralValues(POINTS, 2)];
      const parameters = { ...LOCAL_LEVEL, slopeVariance: 1e-4, seasonalVariance: 0.01 };
      const [likelihood] = time(() => logLikelihood(model, parameters, series));
      const [{ seconds, value }] = time(() => smooth({ model, parameters }, { series }));
      return [
        beside(
          { part: "likelihood", kalmar: likelihood, peer: "statsmodels", target: { timesFaster: 5 } },
          () => inStatsmodels("likelihood", series),
          ([theirs]) => sameLikelihood(likelihood.value, theirs),
        ),
        beside(
          { part: "smoother", kalmar: { seconds }, peer: "statsmodels", target: { timesFaster: 10 } },
          () => inStatsmodels("smoother", series),
          (theirs) => within(1e-6, "signal", value.mean, theirs),
        ),
      ];
    },
  },
  {
    name: "local level filter, 10,000 points",
    async run() {
      const [specified, series] = [
        { model: sum(level(), noise()), parameters: LOCAL_LEVEL },
        structuralValues(POINTS, 0),
      ];
      // `state` and `covariance` are made on demand. The peer gives the states alone.
      const [unread] = time(() => filter(specified, { series }));
      const [means] = time(() => filter(specified, { series }).state);
      const [full] = time(() => ({ ...filter(specified, { series }) }));
      const [lean] = time(() => filter(specified, { series, states: false }));
      let timed: PeerResult | undefined;
      const peer = (): PeerResult => {
        timed ??= npmLocalLevel(series);
        return timed;
      };
      const shared = { peer: "npm `kalman-filter`", target: { timesFaster: 100 } };
      return [
        beside({ ...shared, part: "the call", kalmar: { seconds: unread.seconds } }, peer, (theirs) =>
          within(1e-6, "level", unread.value.state.flat(), theirs),
        ),
        beside({ ...shared, part: "and reading every state", kalmar: { seconds: means.seconds } }, peer, (theirs) =>
          within(1e-6, "level", means.value.flat(), theirs),
        ),
        beside(
          { peer: shared.peer, part: "and every covariance, for scale", kalmar: { seconds: full.seconds } },
          peer,
          (theirs) => within(1e-6, "level", full.value.state.flat(), theirs),
        ),
        // The prediction of the next value is the filtered level.
        beside({ ...shared, part: "`states: false`", kalmar: { seconds: lean.seconds } }, peer, (theirs) =>
          within(1e-6, "level", lean.value.mean.subarray(1), theirs.slice(0, -1)),
        ),
      ];
    },
  },
];
