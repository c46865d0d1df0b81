import { checkValues, Journey, KalmarError, smoothCourse, type Task, type Values } from "@kalmar/core";
import { unlessInvalid } from "@kalmar/estimate-mle";
import { addMatrices, congruence, dot, multiply, type Rows, scaleMatrix, submatrix, zeros } from "@kalmar/numerics";
import type { Moments } from "./equation.ts";
import { equationsOf, layoutOf } from "./layout.ts";
import type { Expectation } from "./maximisation.ts";

/** The joint law, given the data, of an equation's noise and of the state that it reads. */
interface RowLaw {
  readonly noise: readonly number[];
  readonly state: readonly number[];
  readonly noiseCovariance: Rows;
  /** Noise by state. */
  readonly crossCovariance: Rows;
  readonly stateCovariance: Rows;
}

/** total += x yᵀ + covariance, where a constant has no row or column in the covariance. */
function addProduct(total: Rows, x: readonly number[], y: readonly number[], covariance: Rows): void {
  for (let i = 0; i < x.length; i++) {
    const [sums, spread = []] = [total[i], covariance[i]];
    for (let j = 0; j < y.length; j++) sums[j] += x[i] * y[j];
    for (let j = 0; j < spread.length; j++) sums[j] += spread[j];
  }
}

function momentsOf(laws: readonly RowLaw[]): Moments {
  const [targets, width] = [laws[0].noise.length, laws[0].state.length + 1];
  const moments = { count: laws.length, noise: zeros(targets), cross: zeros(targets, width), regressors: zeros(width) };
  for (const { noise, state, noiseCovariance, crossCovariance, stateCovariance } of laws) {
    const regressors = [...state, 1];
    addProduct(moments.noise, noise, noise, noiseCovariance);
    addProduct(moments.cross, noise, regressors, crossCovariance);
    addProduct(moments.regressors, regressors, regressors, stateCovariance);
  }
  return moments;
}

/** The E-step. */
export function expectationAt(task: Task, parameters: Values): Expectation {
  const { model, series, context } = task;
  const journeyAt = (values: Values): Journey => new Journey({ model, parameters: values, context }, series);
  const journey = journeyAt(parameters);
  const layout = layoutOf(journey);
  const [first, ...later] = equationsOf(journey, layout);
  const slopes = later.map(({ slope }) => slope.map((row) => row.slice(0, -1)));
  const wanted = { targets: [], states: true, disturbances: true };
  const { result } = journey.travel(undefined, true, (departure, form) => smoothCourse(departure, form, wanted));
  const { state, covariance, steps, unidentified } = result;
  if (unidentified.length > 0) {
    throw new KalmarError(
      "singular",
      `EM needs every state of ${model.formula}. The data never identify some of them. Use the method mle.`,
    );
  }

  const start = momentsOf([
    {
      noise: layout.known.map((i, k) => state[0][i] - first.slope[k][0]),
      state: [],
      noiseCovariance: submatrix(covariance[0], layout.known),
      crossCovariance: [],
      stateCovariance: [],
    },
  ]);
  // The smoother's own disturbances keep their digits when the noise is tiny beside the state.
  const transitions = layout.transitions.map((rows, group) =>
    momentsOf(
      rows.map((k) => ({
        noise: steps[k].mean,
        state: state[k],
        noiseCovariance: steps[k].covariance,
        crossCovariance: addMatrices(steps[k].lag, multiply(slopes[group], covariance[k]), -1),
        stateCovariance: covariance[k],
      })),
    ),
  );
  const { values, offsets } = journey.data;
  const observations = layout.observations.map(({ rows, channels }, group) => {
    const Z = slopes[layout.transitions.length + group];
    return momentsOf(
      rows.map((k) => ({
        noise: channels.map((c, i) => values[k * offsets.length + c] - offsets[c] - dot(Z[i], state[k])),
        state: state[k],
        noiseCovariance: congruence(Z, covariance[k]),
        crossCovariance: scaleMatrix(multiply(Z, covariance[k]), -1),
        stateCovariance: covariance[k],
      })),
    );
  });
  return {
    moments: [start, ...transitions, ...observations],
    equations: (values) =>
      unlessInvalid(() => {
        checkValues(model, values, context);
        return equationsOf(journeyAt(values), layout);
      }),
  };
}
