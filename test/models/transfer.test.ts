import { ar, arima, armaProperties, fit, forecast, regression, sum, transfer, update } from "@kalmar/library";
import { seededRandom } from "@kalmar/numerics";
import { describe, expect, test } from "vitest";
import { expectNear } from "./reference.ts";

const near = (values, digits = 9) => Array.from(values, (value) => expect.closeTo(value, digits));
const random = seededRandom(4);
const draw = (length) => Array.from({ length }, () => random.normal());

// The equation, run from long before the data begin.
const all = { x: draw(400).map((value) => 5 + value), w: draw(400), z: [0, 0, 0] };
for (let t = 3; t < 400; t++)
  all.z.push(0.9 * all.z[t - 1] - 0.3 * all.z[t - 2] + 2 * all.x[t - 2] - 0.5 * all.x[t - 3]);
const signal = all.z.map((z, t) => 10 + z + 1.5 * all.w[t - 1]);
const observed = signal.map((value) => value + 1e-4 * random.normal());
const inputs = (from, to) => ({ x: all.x.slice(from, to), w: all.w.slice(from, to) });
const rows = (from, to) => ({ values: observed.slice(from, to), inputs: inputs(from, to) });
const MODEL = sum(ar(0), transfer("x", { delay: 2, numerator: 1, denominator: 2 }), transfer("w", { delay: 1 }));

describe("a transfer function", () => {
  const found = fit(MODEL, rows(200, 300));

  test("recovers two inputs' responses, though their past is not in the data", () => {
    expectNear(
      found.parameters,
      { xOmega0: 2, xOmega1: 0.5, xDelta1: 0.9, xDelta2: -0.3, wOmega0: 1.5, mean: 10 },
      1e-3,
    );
    expect(found.parameters.sigma2).toBeLessThan(2e-8);
    expect(found.details.xGain).toBeCloseTo(1.5 / 0.4, 3);
  });

  test("shares with other inputs the terms that would repeat, in any order", () => {
    const [x, w] = ["x", "w"].map((name, k) => transfer(name, { delay: 2 + k, denominator: 1 }));
    const [first, second] = [sum(ar(0), x, w), sum(ar(0), w, x)].map((model) =>
      fit(model, rows(200, 300), { fixed: { xDelta1: 0.6, wDelta1: 0.3 } }),
    );
    expect(first.estimated.filter((name) => name.includes("Initial"))).toEqual([
      "xInitial1",
      "xInitial2",
      "wInitial2",
      "wInitial3",
    ]);
    expect(second.logLikelihood).toBeCloseTo(first.logLikelihood, 8);
  });

  test("carries its memory through update and forecast", () => {
    const later = update(update(found, rows(300, 301)), rows(301, 310));
    expect([...forecast(later, { inputs: inputs(310, 320) }).mean]).toEqual(near(signal.slice(310, 320), 3));
  });

  test("has the response of its equation", () => {
    expect([...armaProperties(found, { lags: 4 }).inputResponses.x]).toEqual(near([0, 0, 2, 1.3, 0.57], 3));
  });

  test("without presample terms is a regression on the input, held at its first value", () => {
    const { values, inputs: given } = rows(200, 300);
    const lagged = given.w.map((_, t) => given.w[Math.max(t - 1, 0)]);
    const plain = fit(sum(ar(1), regression("lagged")), { values, inputs: { lagged } });
    const model = sum(ar(1), transfer("w", { delay: 1, presample: false }));
    expect(fit(model, rows(200, 300)).logLikelihood).toBeCloseTo(plain.logLikelihood, 7);
  });

  test("names an input that is missing, in the data or the future", () => {
    const { values, inputs: given } = rows(200, 300);
    expect(() => fit(MODEL, { values, inputs: { ...given, x: given.x.with(9, null) } })).toThrow(/"x".*row 10/);
    const time = values.map((_, t) => (t < 50 ? t : t + 2));
    expect(() => fit(MODEL, { time, values, inputs: given })).toThrow(/"x".*row 51 comes 3 steps/);
    expect(() => forecast(found, { inputs: { x: [1] } })).toThrow(/"w"/);
  });
});

describe("a model for an input", () => {
  const data = { values: draw(30).map((value) => 20 + value), inputs: { x: draw(30) } };
  const model = sum(ar(0), transfer("x", { delay: 1, denominator: 1, presample: false }));
  const fixed = { mean: 3, sigma2: 0.5, xOmega0: 2, xDelta1: 0.5 };
  const output = fit(model, data, { fixed });
  const input = fit(arima(0, 1, 0), data.inputs.x, { fixed: { sigma2: 0.1 } });
  // The input's errors are sums of its shocks, so the response to one shock is 0, 2, 3, 3.5.
  const variances = [0, 4, 13, 25.25].map((squares) => 0.5 + 0.1 * squares);

  test("adds the variance of the response to its shocks", () => {
    const made = forecast(output, { steps: 4, inputModels: { x: input } });
    const flat = forecast(output, { inputs: { x: Array(4).fill(data.inputs.x.at(-1)) } });
    expect([...made.mean]).toEqual(near(flat.mean));
    expect([...made.sd]).toEqual(near(variances.map(Math.sqrt)));
  });

  test("adds it on the model's scale after a transform", () => {
    const logged = fit(model, data, { fixed, transform: "log" });
    const { mean, median } = forecast(logged, { steps: 4, inputModels: { x: input } });
    expect(Array.from(mean, (value, k) => 2 * Math.log(value / median[k]))).toEqual(near(variances));
  });

  test("is fitted to the column when it is only a model", () => {
    const [byModel, byFit] = [ar(1), fit(ar(1), data.inputs.x)].map((x) =>
      forecast(output, { steps: 3, inputModels: { x } }),
    );
    expect([...byModel.upper]).toEqual(near(byFit.upper));
  });

  test.each([
    [{ inputModels: { y: input } }, /"y".*"x"/],
    [{ inputModels: { x: input }, inputs: { x: [1] } }, /both/],
    [{ inputModels: { x: update(input, [1]) } }, /ends at 31/],
    [{ inputModels: ar(1) }, /names/],
    [{ inputModels: { x: "ar(1)" } }, /a model or a fit/],
  ])("refusal %#", (options, message) => expect(() => forecast(output, options)).toThrow(message));
});
