// "R" is 4.2 and "statsmodels" is 0.13.5.
import { ar, arma, fit, forecast, leastSquares, select, simulate, smooth, spectrum, varma } from "@kalmar/library";
import { indices } from "@kalmar/numerics";
import { describe, expect, test } from "vitest";
import { expectNear, read } from "./reference.ts";

const lynx = await read("open/lynx-log10");
const deaths = await read("open/deaths", { value: "male,female" });
const pair = await read("made/varma", { value: "a,b" });
const column = (c) => Array.from(pair.time, (_, t) => pair.values[2 * t + c]);

describe("one channel, against R's ar", () => {
  const orders = indices(16).map((p) => ar(p));

  test.each([
    ["yule-walker", 11, [203.68572087, 96.45018389, 15.14653584], [3.430625538, 3.169258073, 2.808795086]],
    ["burg", 12, [223.04472702, 112.50531175, 21.76572817], [3.4591028, 3.227144712, 2.850976305]],
  ])("%s has its AIC, its order and its forecasts", (method, order, excess, mean) => {
    const { best, candidates } = select(orders, lynx, { method, criterion: "aic" });
    expect(best.model.formula).toBe(`ar(${order})`);
    expectNear(
      candidates.map(({ score }) => score - best.aic),
      excess,
      1e-8,
    );
    expectNear(forecast(best, { steps: 3 }).mean, mean, 1e-9);
  });

  test("least squares has its errors and its forecasts", () => {
    const fitted = fit(ar(2), lynx, { method: "least-squares" });
    expectNear(fitted.parameters, { ar1: 1.38435426402, ar2: -0.74793457858, sigma2: 0.05163421648 }, 1e-9);
    expectNear(fitted.standardErrors, { ar1: 0.06302338834, ar2: 0.06306581867 }, 1e-8);
    const wanted = { mean: [3.382604293, 3.097504832, 2.813792287], sd: [0.2272316362, 0.3880566007, 0.4702011737] };
    expectNear(forecast(fitted, { steps: 3 }), wanted, 1e-9);
  });

  test("select by least squares scores every order on the same rows", () => {
    const { candidates } = select(orders, lynx, { method: "least-squares", criterion: "aic" });
    expectNear(
      candidates.map(({ score }) => score),
      leastSquares(lynx, 15).orders.map(({ aic }) => aic),
      1e-10,
    );
  });

  test("a Burg fit across a gap smooths it by the closed form", () => {
    const values = lynx.values.with(50, Number.NaN);
    const fitted = fit(ar(1), values, { method: "burg" });
    const { ar1, sigma2, mean } = fitted.parameters;
    const between = mean + (ar1 * (values[49] + values[51] - 2 * mean)) / (1 + ar1 ** 2);
    expectNear(smooth(fitted), { mean: { 50: between }, sd: { 50: Math.sqrt(sigma2 / (1 + ar1 ** 2)) } }, 1e-10);
  });

  test("a method that cannot serve says which can", () => {
    expect(() => fit(arma(1, 1), lynx, { method: "burg" })).toThrow(/plain autoregression.*mle/s);
    expect(() => fit(ar(2), lynx.values.with(50, Number.NaN), { method: "yule-walker" })).toThrow(/gaps.*burg/s);
    expect(() => fit(varma(1), deaths, { method: "burg" })).toThrow(/one channel.*yule-walker/s);
  });
});

describe("several channels, against R's ar", () => {
  test("Whittle's recursion has its AIC and its forecasts", () => {
    const { best, candidates } = select(
      indices(7).map((p) => varma(p)),
      deaths,
      { method: "yule-walker", criterion: "aic" },
    );
    expectNear(best.details.ar[3].flat(), [-0.0871648130068, -0.769926274808, -0.0711921271478, -0.228277301733], 1e-9);
    expectNear(
      candidates.map(({ score }) => score - best.aic),
      [76.312363504, 21.615662354, 8.89888706, 5.465016547, 0, 3.660298663, 8.702479199],
      1e-8,
    );
    const { channels } = forecast(fit(varma(2), deaths, { method: "yule-walker" }), { steps: 2 });
    expectNear(channels.male.mean, [1409.972173, 1370.305326], 1e-9);
    expectNear(channels.female.mean, [534.2543311, 529.5938027], 1e-9);
  });

  test("least squares has its matrices and their errors", () => {
    const { details, standardErrors } = fit(varma(2), deaths, { method: "least-squares" });
    expectNear(details.ar[1].flat(), [0.11256697534, -1.3343232425, -0.06119250201, -0.2675078268], 1e-8);
    expectNear(details.covariance.flat(), [58157.85476, 23174.71689, 23174.71689, 10520.11529], 1e-9);
    expectNear(standardErrors, { ar1_1_1: 0.3282473093, ar1_1_2: 0.7938774314, ar1_2_1: 0.139607013 }, 1e-8);
  });
});

describe("VARMA, against statsmodels' VARMAX", () => {
  const [a, b] = [column(0), column(1)];
  const gappy = { values: { a: a.map((y, t) => (t % 7 ? y : null)), b: b.map((y, t) => (t % 5 ? y : null)) } };

  test("has its estimates, errors and forecasts", () => {
    const fitted = fit(varma(1, 1), pair);
    expect(fitted.logLikelihood).toBeCloseTo(-777.4197707, 4);
    expectNear(fitted.details.ar.flat(2), [0.637225, 0.275638, -0.331351, 0.649363], 0.002);
    expectNear(fitted.standardErrors, { ar1_1_1: 0.0450999, ar1_1_2: 0.0677771, ma1_2_2: 0.0803545 }, 0.01);
    const { channels } = forecast(fitted, { steps: 2 });
    expectNear(channels.a, { mean: [-2.316096, -1.618939], sd: [1.066587, 1.724321] }, 0.001);
  });

  test("reaches its maximum at every order", () => {
    const { candidates } = select([varma(1), varma(2), varma(0, 1), varma(2, 1)], pair, { criterion: "aic" });
    for (const [i, wanted] of [-806.80177, -781.46342, -944.35021, -773.87207].entries()) {
      expect([9, 13, 9, 17][i] - candidates[i].score / 2).toBeGreaterThan(wanted - 1e-3);
    }
  });

  test("filters and smooths partly missing rows", () => {
    const entries = [0.5, 0.2, -0.1, 0.4, 0.3, 0, 0.1, -0.2, 1, 0.3, 0.73];
    const model = varma(1, 1, { channels: 2 });
    const fixed = {
      ...Object.fromEntries(model.parameterNames.map((name, i) => [name, entries[i]])),
      mean: 0,
      mean_2: 0,
    };
    const given = fit(model, gappy, { fixed });
    expectNear(given.logLikelihood, -861.796114754, 1e-10);
    const wanted = { mean: { 7: 2.3818426364, 35: 5.0571351735 }, sd: { 7: 0.7200036353, 35: 0.7329823102 } };
    expectNear(smooth(given).channels.a, wanted, 1e-9);
    expect(fit(varma(1), gappy).logLikelihood).toBeCloseTo(-709.9440431, 4);
  });

  test("does not depend on the channels' units", () => {
    const fitted = fit(varma(1, 1), { values: { a: a.map((y) => y * 1e6), b: b.map((y) => y * 1e-6) } });
    expect(fitted.logLikelihood).toBeCloseTo(-777.4197707, 4);
    expectNear(fitted.standardErrors.ar1_1_2, 0.0677771e12, 0.01);
  });

  test("holds a coefficient at zero, which leaves the second channel no share of the first one's power", () => {
    const fitted = fit(varma(1), pair, { fixed: { ar1_1_2: 0 } });
    expect(fitted.converged).toBe(true);
    expect(fitted.logLikelihood).toBeLessThan(-806.80177);
    expect(spectrum(fitted, { at: [0.1] }).powerContribution[0][0][1]).toBeCloseTo(0, 12);
  });

  test("recovers the parameters of its own simulation", () => {
    const truth = fit(varma(1, 1), pair);
    const { channels } = simulate({ model: truth.model, parameters: truth.parameters }, { steps: 2000, seed: 1 });
    const again = fit(varma(1, 1), {
      values: Object.fromEntries(Object.entries(channels).map(([k, c]) => [k, c.values])),
    });
    for (const [name, value] of Object.entries(truth.parameters)) {
      expect(Math.abs(again.parameters[name] - value), name).toBeLessThan(3.5 * again.standardErrors[name]);
    }
  });

  test.each(["mle", "yule-walker", "least-squares"])("%s names dependent columns and too few rows", (method) => {
    const total = a.map((y, t) => y + b[t]);
    expect(() => fit(varma(1), { values: { a, b, total } }, { method })).toThrow(/"total" is a linear combination/);
    const short = { values: { a: a.slice(0, 6), b: b.slice(0, 6) } };
    expect(() => fit(varma(4), short, { method })).toThrow(/needs at least \d+/);
  });
});
