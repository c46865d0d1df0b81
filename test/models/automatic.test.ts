import { load, save } from "@kalmar/io";
import { autoFit, forecast } from "@kalmar/library";
import { seededRandom } from "@kalmar/numerics";
import { describe, expect, test } from "vitest";
import { read } from "./reference.ts";

const sequence = (length, at) => Array.from({ length }, (_, t) => at(t));
const wave = (t, period) => Math.sin((2 * Math.PI * t) / period + 1);

describe("automatic ARIMA", () => {
  // forecast 8.20's auto.arima, whose likelihood of a differenced series is only within 0.01 or so of the exact one.
  test.each([
    ["lh", /^arima\(\d, 0, /, 65.30378],
    ["nile", /^arima\(\d, 1, /, 1267.5074],
    ["presidents", /^arima\(\d, 0, /, 839.34449],
    ["lynx-log10", /^arima\(\d, 0, /, -19.89623],
  ])("differences %s as R does, and scores no worse", async (name, formula, aicc) => {
    const found = autoFit(await read(`open/${name}`));
    expect(found.model.formula).toMatch(formula);
    expect(found.aicc).toBeLessThan(aicc + 0.01);
  });

  test("finds the airline model from the dates, and says why", async () => {
    const { model, details, standardErrors } = autoFit(await read("open/airline"), { transform: "log" });
    expect(model.formula).toBe("arima(0, 1, 1, seasonal=[0, 1, 1, 12])");
    expect(details.selection.reason).toMatch(/season of 12.*KPSS.*lowest AICc/);
    expect(standardErrors.ma1).toBeCloseTo(0.0896, 3);
  });

  test("makes the same choice in any unit", async () => {
    const { values } = await read("open/nile");
    const chosen = [(y) => y, (y) => 1e-9 * y, (y) => y + 1e9].map((map) => autoFit(values.map(map)).model.formula);
    expect(new Set(chosen).size).toBe(1);
  });

  test("makes the same choice in any unit by least squares too", async () => {
    const { values } = await read("open/lh");
    const inUnit = (unit) => values.map((y) => unit * y);
    const chosen = [1e-3, 1, 1e3].map((unit) => autoFit(inUnit(unit), { method: "least-squares" }).model.formula);
    expect(new Set(chosen).size).toBe(1);
  });

  test("rejects a fit on the boundary, though it scores best", () => {
    const random = seededRandom(1);
    const { details, aicc } = autoFit(sequence(80, (t) => t + random.normal()));
    const rejected = details.selection.candidates.filter((candidate) => /unit circle/.test(candidate.rejected));
    expect(Math.min(...rejected.map(({ score }) => score))).toBeLessThan(aicc);
  });

  test("takes regressors, several channels and a time limit", async () => {
    const huron = await read("open/huron", { inputs: ["since1920"] });
    expect(autoFit(huron, { regressors: ["since1920"] }).parameters.since1920).toBeCloseTo(-0.0216, 2);
    expect(autoFit(await read("open/deaths", { value: ["male", "female"] })).model.formula).toMatch(/^varma/);
    expect(autoFit(huron, { timeLimit: 0 }).converged).toBe(false);
  });

  test.each([
    [[1, 2, 4], { periods: 4 }, /"period"/],
    [[1, 2, 4], { period: 1.5 }, /whole number/],
    [[1, 1, 1], { method: "mlee" }, /"mle"/],
    [[1, 2, 4], { regressors: ["x"] }, /"x"/],
    [[null, null], {}, /no observations/],
  ])("refusal %#", (values, options, message) => expect(() => autoFit(values, options)).toThrow(message));
});

describe("several channels", async () => {
  const pair = await read("made/varma", { value: "a,b" });
  const [a, b] = [0, 1].map((c) => sequence(pair.time.length, (t) => pair.values[2 * t + c]));

  test("with missing values are fitted by the exact likelihood, to no worse than statsmodels' VAR(1)", () => {
    const values = { a: a.map((y, t) => (t % 7 ? y : null)), b: b.map((y, t) => (t % 5 ? y : null)) };
    const found = autoFit({ values });
    expect(found.observations).toBe([...values.a, ...values.b].filter((y) => y !== null).length);
    expect(found.logLikelihood).toBeGreaterThan(-709.9440431);
  }, 60_000);

  test("get the same order by least squares in any unit", () => {
    const inUnit = (unit) => ({ values: { a: a.map((y) => unit * y), b: b.map((y) => unit * y) } });
    const chosen = [1e-3, 1, 1e3].map((unit) => autoFit(inUnit(unit), { method: "least-squares" }).model.formula);
    expect(new Set(chosen).size).toBe(1);
  });
});

describe("exact patterns are continued", () => {
  const PATTERNS = [
    ["constant", () => -7.1e9, 0],
    ["constant", () => 0, 0],
    ["straight line", (t) => 1e6 - 0.3 * t, 1e-6],
    ["straight line", (t) => +(t / 3).toFixed(4), 1e-4],
    ["parabola", (t) => 0.1 * t * t - t, 1e-8],
    ["repeats every 7", (t) => +(t % 7 < 2), 1e-9],
    ["repeats every 4 steps about a straight line", (t) => 0.5 * t + (t % 4) ** 2, 1e-9],
    ["period 9.37", (t) => +(3 + wave(t, 9.37)).toFixed(8), 1e-6],
    ["period 150", (t) => wave(t, 150), 1e-6],
    ["straight line plus sinusoids", (t) => 0.2 * t + wave(t, 5.3) + 0.1 * wave(t, 17.1), 1e-6],
  ];

  test.each(PATTERNS)("%s, with gaps, in a saved fit too", (name, at, tolerance) => {
    const found = autoFit(sequence(60, (t) => (t === 11 || t === 40 ? null : at(t))));
    expect(found.warnings[0]).toContain(name);
    const { mean, sd } = forecast(load(save(found)), { steps: 10 });
    for (let k = 0; k < 10; k++) expect(Math.abs(mean[k] - at(60 + k))).toBeLessThanOrEqual(tolerance);
    expect(Math.max(...sd)).toBeLessThan(1e-3);
  });

  test("a constant keeps its level when the mean is to be zero, and says so", () => {
    const found = autoFit(
      sequence(30, () => 5),
      { mean: "zero" },
    );
    expect(found.warnings.join(" ")).toMatch(/not held at zero/);
    expect(forecast(found, { steps: 1 }).mean[0]).toBeCloseTo(5, 10);
  });

  test("on irregular times", () => {
    const time = sequence(40, (t) => t + 0.4 * Math.sin(t * t));
    const found = autoFit({ time, values: time.map((t) => wave(t, 6.1)) });
    expect(forecast(found, { at: [50] }).mean[0]).toBeCloseTo(wave(50, 6.1), 7);
  });

  test("a sine in noise keeps its cycle", () => {
    const random = seededRandom(3);
    const { mean } = forecast(autoFit(sequence(120, (t) => wave(t, 17.3) + 0.1 * random.normal())), { steps: 17 });
    for (let k = 0; k < 17; k++) expect(Math.abs(mean[k] - wave(120 + k, 17.3))).toBeLessThan(0.25);
  });

  test("but a smooth random series is not taken for one", () => {
    const random = seededRandom(5);
    for (let trial = 0; trial < 10; trial++) {
      let [slope, y] = [0, 0];
      const values = sequence(15 + 10 * trial, () => {
        slope += random.normal();
        y += slope;
        return y;
      });
      expect(autoFit(values).estimated).toContain("sigma2");
    }
  });
});

describe("a series with too little in it falls back to its mean", () => {
  test.each([0, 17, 38, 39])("a spike at %i", (place) => {
    const found = autoFit(sequence(40, (t) => (t === place ? 400 : t === 18 ? null : 10)));
    expect(found.warnings[0]).toContain(`value at ${place + 1} dwarfs`);
    expect(forecast(found, { steps: 3 }).mean[2]).toBeCloseTo(20, 9);
  });

  test("a handful of points never forecasts far beyond their range", () => {
    const random = seededRandom(9);
    for (let trial = 0; trial < 60; trial++) {
      const values = sequence(1 + (trial % 12), () => random.normal());
      const [low, high] = [Math.min(...values), Math.max(...values)];
      const { mean, sd } = forecast(autoFit(values), { steps: 3 });
      expect(Math.min(...mean)).toBeGreaterThanOrEqual(2 * low - high);
      expect(Math.max(...mean)).toBeLessThanOrEqual(2 * high - low);
      expect(sd.every(Number.isFinite)).toBe(true);
    }
  });
});
