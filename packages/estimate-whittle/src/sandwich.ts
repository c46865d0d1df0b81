// Standard errors of Whittle's estimates. Off a full grid the ordinates are correlated and the criterion is no
// likelihood, so its curvature H alone would understate them. They are H⁻¹ V H⁻¹, with V the variance of its slope.
import { type Estimate, freePaths, meanNames, signalAutocovariance, type Values } from "@kalmar/core";
import { coordinatesAt, unlessInvalid } from "@kalmar/estimate-mle";
import {
  cholesky,
  choleskyInverse,
  congruence,
  dot,
  indices,
  multiply,
  type Rows,
  seededRandom,
  transpose,
} from "@kalmar/numerics";
import type { WhittleProblem } from "./criterion.ts";
import { expectation, ordinatesOf, periodogramOf } from "./ordinates.ts";

/** V is found from this many simulated stretches, which gives a standard error to about 6%. */
const DRAWS = 128;
/** The most stretches of a long series whose times are used for that. */
const STRETCHES = 8;
const STEP = 1e-5;
/** The curvature below which a coordinate counts as free of the data. */
const FLAT = 1e-4;

function gram(rows: readonly ArrayLike<number>[], factor: number): Rows {
  return rows.map((a) => rows.map((b) => factor * dot(a, b)));
}

/** Slopes of the criterion, Σ weights · (I − E), on stretches drawn from the fitted model, as [draw][coordinate]. */
function simulatedSlopes(problem: WhittleProblem, parameters: Values, weights: readonly number[][]): Rows {
  const { task, sample } = problem;
  const { model, context, seed } = task;
  const { lags, stretches, used } = sample;
  const moments = problem.moments(parameters);
  const autocovariance = signalAutocovariance(moments, lags.spacing, lags.count + 1);
  const count = Math.min(STRETCHES, stretches.length);
  const random = seededRandom(seed + 1);
  const centred = { model, context, parameters: { ...parameters, [meanNames(model, 1)[0]]: 0 } };
  return indices(count).flatMap((k) => {
    const stretch = stretches[Math.floor(((k + 0.5) * stretches.length) / count)];
    const expected = expectation(ordinatesOf([stretch], lags))(autocovariance, moments.whiteVariance);
    const paths = freePaths(centred, stretch.time, Math.ceil(DRAWS / count), seededRandom(seed + 2 + k));
    return paths.map((path) => {
      const values = path.map((y, row) => y + Math.sqrt(stretch.errorVariances[row]) * random.normal());
      const power = periodogramOf(stretch.time, values, lags);
      const surprise = used.map((j) => power[j] - expected[j]);
      return weights.map((weight) => dot(weight, surprise));
    });
  });
}

/** The covariance of Whittle's estimates, or a warning that there is none. */
export function sandwich(problem: WhittleProblem, parameters: Values): Pick<Estimate, "covariance" | "warnings"> {
  const { task, sample, solved, size } = problem;
  const { used, stretches, complete } = sample;
  const none = {
    warnings: ["There are no standard errors: Whittle's criterion is flat at the estimates, or they lie on a bound."],
  };
  const chart = coordinatesAt({ ...problem, scaled: false }, parameters, { forCurvature: true });
  const sides = chart?.origin.map((x, i) =>
    [STEP, -STEP].map((step) => {
      const values = chart.valuesAt(chart.origin.with(i, x + step));
      return values && unlessInvalid(() => ({ values, expected: problem.expected(values) }));
    }),
  );
  const all = sides?.flatMap(([up, down]) => (up && down ? [{ up, down }] : []));
  if (!all || all.length !== sides?.length) return none;

  const expected = problem.expected(parameters);
  const share = size / (2 * used.length);
  const slopeOf = ({ up, down }: (typeof all)[number]): number[] =>
    used.map((j) => (up.expected[j] - down.expected[j]) / (2 * STEP * expected[j]));
  // A coordinate that has run to a bound no longer moves the periodogram.
  const pairs = all.filter((pair) => gram([slopeOf(pair)], share)[0][0] > FLAT);
  const slopes = pairs.map(slopeOf);
  const curvature = gram(slopes, share);
  const factor = cholesky(curvature);
  if (!factor?.every((row, i) => row[i] ** 2 > 1e-9 * curvature[i][i])) return none;
  let inner = choleskyInverse(factor);
  if (!complete && problem.stationary && pairs.length > 0) {
    const weights = slopes.map((slope) => slope.map((g, k) => (share * g) / expected[used[k]]));
    const draws = simulatedSlopes(problem, parameters, weights);
    inner = gram(multiply(inner, transpose(draws)), stretches.length / draws.length);
  }

  const free = task.model.parameterNames.filter((name) => !Object.hasOwn(task.fixed, name));
  const change = (name: string, { up, down }: (typeof all)[number]): number =>
    (up.values[name] - down.values[name]) / (2 * STEP);
  const lacking = free.filter((name) =>
    all.some((pair) => !pairs.includes(pair) && Math.abs(change(name, pair)) > 0.01 * Math.abs(parameters[name])),
  );
  const sound = free.filter((name) => !lacking.includes(name));
  const jacobian = sound.map((name) => pairs.map((pair) => change(name, pair)));
  const matrix = congruence(jacobian, inner).map((row) => [...row, ...solved.map(() => 0)]);
  // The periodogram at the frequency 0 is the square of the values' sum.
  if (solved.length > 0) matrix.push([...sound.map(() => 0), expected[0] / size ** 2]);
  const warnings = [
    lacking.length > 0 && `There is no standard error for ${lacking.join(", ")}: Whittle's criterion is flat there.`,
    !complete &&
      !problem.stationary &&
      "The standard errors take the periodogram's ordinates as independent, which with gaps makes them too small.",
  ].filter((warning) => typeof warning === "string");
  return { covariance: { names: [...sound, ...solved], matrix }, warnings };
}
