// Likelihoods that double-precision dense algebra cannot check, against the same algebra with 80 digits.
import { ar, arma, car, carma, filter, level, logLikelihood, noise, periodic, smooth, sum } from "@kalmar/library";
import { convolve, seededRandom } from "@kalmar/numerics";
import { all, create } from "mathjs";
import { describe, expect, test } from "vitest";
import { expectClose } from "./close.ts";
import { condition, denseLaw } from "./oracle.ts";

const math = create(all, { number: "BigNumber", precision: 80, relTol: 1e-70, absTol: 1e-200 });
/** A double's exact value. */
const big = (x) => math.bignumber(x.toPrecision(70));
const grid = (n, make) => Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => make(i, j)));
const total = (terms) => terms.reduce((a, b) => a.plus(b), big(0));
const product = (a, b) => grid(a.length, (i, j) => total(a[i].map((x, k) => x.times(b[k][j]))));

/** Solves the Lyapunov equation whose left side, for the entry (i, j), has the coefficient `weight` on P[k][l]. */
function lyapunov(n, weight, right) {
  const system = grid(n * n, (a, b) => weight(Math.floor(a / n), a % n, Math.floor(b / n), b % n));
  const solution = math.lusolve(system, right.flat());
  return grid(n, (i, j) => math.bignumber(solution[i * n + j][0]));
}

function exponential(a, time) {
  const small = a.map((row) => row.map((x) => x.times(time).div(2 ** 45)));
  let term = grid(a.length, (i, j) => big(+(i === j)));
  let sum = term;
  for (let k = 1; k < 16; k++) {
    term = product(term, small).map((row) => row.map((x) => x.div(k)));
    sum = grid(a.length, (i, j) => sum[i][j].plus(term[i][j]));
  }
  for (let k = 0; k < 45; k++) sum = product(sum, sum);
  return sum;
}

function exactLikelihood(model, parameters, time, values) {
  const space = model.parts[0].definition.stateSpace(parameters, { channels: ["value"] });
  const [a, q, [z]] = [space.drift ?? space.transition, space.diffusion ?? space.stateNoise, space.observation].map(
    (m) => m.map((row) => row.map(big)),
  );
  const n = a.length;
  const continuous = (i, j, k, l) => a[i][k].times(-(j === l)).minus(a[j][l].times(+(i === k)));
  const discrete = (i, j, k, l) => big(+(i === k && j === l)).minus(a[i][k].times(a[j][l]));
  const stationary = lyapunov(n, space.drift ? continuous : discrete, q);
  const steps = time.slice(1).map((t, k) => (space.drift ? exponential(a, big(t).minus(big(time[k]))) : a));
  const covariance = grid(time.length, () => big(0));
  time.forEach((_, j) => {
    let carried = stationary;
    for (let i = j; i < time.length; i++) {
      covariance[i][j] = covariance[j][i] = total(
        carried.flatMap((row, k) => row.map((x, l) => x.times(z[k]).times(z[l]))),
      );
      if (steps[i]) carried = product(steps[i], carried);
    }
  });
  const rest = values.map(big);
  let sum = big(0);
  covariance.forEach((pivot, k) => {
    sum = sum.plus(pivot[k].ln()).plus(rest[k].pow(2).div(pivot[k]));
    for (let i = k + 1; i < time.length; i++) {
      const factor = covariance[i][k].div(pivot[k]);
      rest[i] = rest[i].minus(factor.times(rest[k]));
      covariance[i] = covariance[i].map((x, j) => x.minus(factor.times(pivot[j])));
    }
  });
  return -0.5 * (sum.toNumber() + time.length * Math.log(2 * Math.PI));
}

const monic = (roots) => roots.reduce((f, root) => convolve(f, [1, -root]), [1]).slice(1);
const named = (stem, values) => Object.fromEntries(values.map((x, i) => [`${stem}${i + 1}`, x]));
const alphas = (...roots) => ({ ...named("alpha", monic(roots)), sigma2: 1, mean: 0 });
const ars = (...roots) => ({
  ...named(
    "ar",
    monic(roots).map((x) => -x),
  ),
  sigma2: 1,
  mean: 0,
});
const timesOf = (gaps) => gaps.map((_, k) => gaps.slice(0, k).reduce((a, b) => a + b, 0));
const PLAIN = timesOf([0.7, 1.3, 0.2, 2.5, 0.9, 1.1, 0.4, 1]);
const TINY = timesOf([1e-4, 2e-4, 1e-4, 1, 3e-5, 1e-4, 0.5, 1]);
const STEPS = timesOf([1, 1, 1, 1, 1, 1, 1, 1]);

describe("the likelihood is right to 1e-6", () => {
  test.each([
    ["a triple root", car(3), alphas(-0.5, -0.5, -0.5), PLAIN],
    ["a double root beside a single one", car(3), alphas(-0.5, -0.5, -2), PLAIN],
    ["three roots 1e-5 apart", carma(3, 1), { ...alphas(-1, -1.00001, -1.00002), beta1: 0.4 }, PLAIN],
    ["two double roots", car(4), alphas(-0.3, -0.3, -1, -1), PLAIN],
    ["a smooth process at tiny gaps", car(3), alphas(-0.3, -1, -2), TINY],
    ["a rough process at tiny gaps", carma(3, 2), { ...alphas(-0.3, -1, -2), beta1: 2.5, beta2: 1 }, TINY],
    ["a stiff drift", car(3), alphas(-1e-3, -1, -1e6), PLAIN],
    ["a stiff drift with a double root", car(3), alphas(-0.5, -0.5, -1e7), PLAIN],
    ["a root that barely decays", car(2), alphas(-1e-10, -1), PLAIN],
    ["a turn of a million radians", car(2), { alpha1: 0.2, alpha2: 1e12, sigma2: 1e11, mean: 0 }, PLAIN],
    ["an autoregression 1e-12 from a unit root", ar(1), ars(1 - 1e-12), STEPS],
    ["a double root 1e-4 from a unit root", ar(2), ars(0.9999, 0.9999), STEPS],
    ["a root near one that its moving average nearly cancels", arma(1, 1), { ...ars(1 - 1e-8), ma1: -0.9999 }, STEPS],
  ])("with %s", (_, model, parameters, time) => {
    const values = time.map((t) => Math.sin(t) + 0.1 * t);
    expectClose(
      logLikelihood(model, parameters, { time, values }),
      exactLikelihood(model, parameters, time, values),
      1e-6,
    );
  });
});

test("beside several unit roots the likelihood is the true one or −∞", () => {
  const values = STEPS.map((t) => 3 + 0.2 * t * t + Math.sin(t));
  for (const distance of [1e-2, 1e-3, 1e-4, 1e-5, 3e-6, 1e-7]) {
    // Rounding its coefficients moves a triple root by about 1e-5, which nearer to 1 may make it unstable.
    for (const order of distance > 1e-5 ? [2, 3] : [2]) {
      const parameters = ars(...Array(order).fill(1 - distance));
      const found = logLikelihood(ar(order), parameters, values);
      if (found > -Infinity || distance === 1e-2)
        expectClose(found, exactLikelihood(ar(order), parameters, STEPS, values), 1e-5);
    }
  }
});

test("harmonics that the first rows barely tell apart cost no accuracy", () => {
  const random = seededRandom(5);
  const time = Array.from({ length: 50 }, (_, k) => (k < 12 ? k : 12 * k - 120));
  const values = time.map((t) => Math.sin(t / 58) + 0.3 * random.normal());
  const model = sum(level(), periodic(365.25, 2), noise());
  const parameters = { levelVariance: 1e-4, periodicVariance: 1e-5, noiseVariance: 0.1 };
  const context = { origin: 0, meanGap: 9, step: 9, onGrid: false, channels: ["value"] };
  const law = denseLaw(model, parameters, { time, values: values.map((y) => [y]), inputs: {} }, context);
  const dense = condition(law);
  const specified = { model, parameters, series: { time, values } };
  expectClose(logLikelihood(model, parameters, { time, values }), dense.logLikelihood);
  expectClose(filter(specified).logLikelihood, dense.logLikelihood, 1e-7);
  expectClose(smooth(specified).mean, law.observation.mmul(dense.mean).to1DArray(), 1e-7);
  expect(smooth(specified).sd.every((sd) => sd > 0.05 && sd < 0.32)).toBe(true);
});
