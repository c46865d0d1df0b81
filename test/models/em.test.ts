import {
  ar,
  arima,
  arma,
  between,
  car,
  defineModel,
  fit,
  level,
  logLikelihood,
  noise,
  positive,
  real,
  regression,
  seasonal,
  select,
  simulate,
  smoothTrend,
  sum,
  trend,
  varma,
} from "@kalmar/library";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { expectNear, read } from "./reference.ts";

const [nile, drivers, mcycle, huron, lh, presidents, ozone] = await Promise.all(
  ["nile", "drivers-log", "mcycle", "huron", "lh", "presidents", "ozone"].map((name) => read(`open/${name}`)),
);
const tracker = await read("made/tracker", { value: "position,speed" });
const alternating = await read("made/alternating", { value: "a,b" });
const deaths = await read("open/deaths", { value: "male,female" });
const localLevel = sum(level(), noise());

function expectRising({ details, logLikelihood: last }) {
  const climb = details.em.logLikelihoods;
  expect(climb).toEqual(climb.toSorted((a, b) => a - b));
  // A fit puts a parameter on its bound if that costs under 1e-7.
  expect(last).toBeGreaterThanOrEqual(climb.at(-1) - 4e-7);
}

const steered = defineModel({
  name: "steered",
  parameters: { drag: real(0.5), push: real(0.5), shake: positive(1), blur: positive(1), shared: between(-1, 1, 0) },
  stateSpace: ({ drag, push, shake, blur, shared }) => ({
    transition: ({ dt }) => [
      [1, dt],
      [0, drag],
    ],
    stateNoise: ({ dt }) => [
      [shake * dt, 0],
      [0, 0.2],
    ],
    control: { inputs: ["thrust"], matrix: ({ dt }) => [[0], [push * dt]] },
    observation: ({ input }) => [
      [1, 0],
      [0, input("gain")],
    ],
    observationNoise: [
      [blur, shared * blur],
      [shared * blur, blur],
    ],
    initial: {
      mean: [0, 1],
      covariance: [
        [0, 0],
        [0, 1],
      ],
      diffuse: [0],
    },
  }),
});

const coupled = defineModel({
  name: "coupled",
  parameters: { rate: positive(1), pull: real(0.1), shake: positive(1) },
  stateSpace: ({ rate, pull, shake }) => ({
    drift: [
      [-rate, pull],
      [-0.2, -0.1],
    ],
    diffusion: [
      [shake, 0],
      [0, 0.5],
    ],
    observation: [
      [1, 0],
      [0, 1],
    ],
    observationNoise: [
      [0.1, 0],
      [0, 0.2],
    ],
    initial: "diffuse",
  }),
});

describe("EM's own iterations, before the closing search,", () => {
  test.each([
    ["KFAS's local level", localLevel, nile, -632.545625],
    ["the spline of dense algebra", sum(smoothTrend(), noise()), mcycle, -621.545673],
    ["R's regression with AR errors", sum(ar(2), regression("since1920")), huron, -101.198267],
    ["R's ARMA(1, 1)", arma(1, 1), lh, -28.762033],
  ])("reach %s", (_, model, series, wanted) => {
    const fitted = fit(model, series, { method: "em" });
    expect(fitted.details.em.logLikelihoods.at(-1)).toBeCloseTo(wanted, 3);
    expect(fitted).toMatchObject({ method: "em", converged: true });
    expectRising(fitted);
  });

  test.each([
    ["gaps in a discrete model", sum(ar(1), noise()), presidents],
    ["a continuous model with a stationary start", sum(car(1), noise()), ozone],
    ["error bars", localLevel, { values: nile.values, errors: nile.values.map((_, k) => 30 + 20 * (k % 4)) }],
    ["varying matrices, a control and correlated, partly missing channels", steered, tracker],
    ["continuous channels that are never seen together", coupled, alternating],
    ["a vector autoregression", varma(1), deaths],
    ["differencing", sum(arima(1, 1, 0), noise()), nile],
  ])("reach the direct search's maximum with %s", (_, model, series) => {
    const [direct, fitted] = ["mle", "em"].map((method) => fit(model, series, { method }));
    expect(fitted.details.em.logLikelihoods.at(-1)).toBeCloseTo(direct.logLikelihood, 2);
    expect(fitted.details.em.direct.filter((name) => !name.startsWith("mean"))).toEqual([]);
    expectNear(fitted.standardErrors, direct.standardErrors, 0.03);
    expectRising(fitted);
  });
});

test("the closing search takes two variances the last of the way to zero, as in KFAS", () => {
  const fitted = fit(sum(trend(), seasonal(12), noise()), drivers, { method: "em" });
  expect(fitted.logLikelihood).toBeCloseTo(183.648022, 3);
  expect(fitted.details.em.finalGain).toBeLessThan(0.1);
  expectRising(fitted);
});

test("a moving average and a mean with no noise around them are maximised directly", () => {
  expect(fit(arma(1, 1), lh, { method: "em" }).details.em.direct).toEqual(expect.arrayContaining(["ma1", "mean"]));
});

test("the climb begins at the given start, and fixed parameters stay fixed", () => {
  const [fixed, start] = [{ noiseVariance: 10_000 }, { levelVariance: 1 }];
  const fitted = fit(localLevel, nile, { method: "em", fixed, start });
  expectNear(fitted.details.em.logLikelihoods[0], logLikelihood(localLevel, { ...fixed, ...start }, nile), 1e-12);
  expect(fitted.parameters.noiseVariance).toBe(10_000);
  expect(fitted.estimated).toEqual(["levelVariance"]);
  expectNear(fitted.parameters, fit(localLevel, nile, { fixed }).parameters, 0.005);
});

test("the likelihood never falls, from any start on any series", () => {
  const model = sum(level(), car(1), noise());
  const size = fc.integer({ min: -20, max: 20 }).map((tenths) => 10 ** (tenths / 10));
  const values = fc.record({ levelVariance: size, alpha1: size, sigma2: size, noiseVariance: size });
  fc.assert(
    fc.property(values, values, fc.nat(1000), (parameters, start, seed) => {
      const time = Array.from({ length: 25 }, (_, k) => k + 0.45 * Math.sin(k * k + seed));
      const made = simulate({ model, parameters }, { at: time, seed }).values.with(seed % 25, Number.NaN);
      expectRising(fit(model, { time, values: made }, { method: "em", start, information: "none" }));
    }),
    { seed: 1, numRuns: 5 },
  );
});

test.each([1e-9, 1e9])("the climb only shifts when the values are multiplied by %d", (unit) => {
  const scaled = nile.values.map((value) => value * unit);
  const { details, observations } = fit(localLevel, scaled, { method: "em" });
  expect(details.em.logLikelihoods.at(-1) + observations * Math.log(unit)).toBeCloseTo(-632.545625, 3);
});

test("it serves select, and stops when aborted", () => {
  const { best } = select([level(), localLevel], nile, { method: "em" });
  expect(best.model.formula).toBe("level() + noise()");
  const controller = new AbortController();
  controller.abort();
  expect(() => fit(localLevel, nile, { method: "em", signal: controller.signal })).toThrow(/abort/i);
});

test("bad tasks are refused as by the direct search, and unidentified states by name", () => {
  const method = "em";
  expect(() => fit(localLevel, [1, 2], { method })).toThrow(/at least 3 observations/);
  expect(() => fit(car(1), mcycle, { method })).toThrow(/noise/);
  expect(() => fit(sum(level(), level(), noise()), nile, { method })).toThrow(/never identify.*method mle/);
});
