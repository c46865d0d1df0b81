import { defineModel, type FilterForm, filter, type Model } from "kalmar";
import { seededRandom } from "../../packages/numerics/src/random.ts";
import { type Case, type Row, sameLikelihood } from "../case.ts";
import { armaValues } from "../data.ts";
import { time } from "../timing.ts";

const STATES = 24;

/** A dense, stable and well-conditioned transition, one source of noise and one channel: no zeros come for free. */
function denseModel(): Model<never> {
  const { normal } = seededRandom(3);
  const matrix = (rows: number, entry: (i: number, j: number) => number): number[][] =>
    Array.from({ length: rows }, (_, i) => Array.from({ length: STATES }, (_, j) => entry(i, j)));
  const loading = Array.from({ length: STATES }, normal);
  // A cyclic shift keeps every state in reach of the noise and of the observation.
  const transition = matrix(
    STATES,
    (i, j) => 0.85 * Number(i === (j + 1) % STATES) + (0.05 * normal()) / Math.sqrt(STATES),
  );
  const system = {
    transition,
    stateNoise: matrix(STATES, (i, j) => loading[i] * loading[j]),
    observation: matrix(1, normal),
    observationNoise: [[1]],
    initial: { covariance: matrix(STATES, (i, j) => Number(i === j)) },
  };
  return defineModel({ name: "dense", parameters: {}, stateSpace: () => system });
}

/** What the Hessenberg reductions save. */
export const cases: Case[] = [
  {
    name: `condensed filters, ${STATES} dense states, 2,000 points`,
    async run() {
      const [specified, series] = [{ model: denseModel(), parameters: {} }, armaValues(2000)];
      const likelihood = (form: FilterForm) => () => filter(specified, { series, form, states: false }).logLikelihood;
      const row = (condensed: FilterForm, plain: FilterForm): Row => {
        const [kalmar, theirs] = time(likelihood(condensed), likelihood(plain));
        const answers = sameLikelihood(kalmar.value, theirs.value);
        return { part: `\`${condensed}\``, kalmar, peer: `\`${plain}\``, theirs, answers };
      };
      return [row("condensed", "square-root"), row("condensed-information", "square-root-information")];
    },
  },
];
