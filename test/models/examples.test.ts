// The examples, run on the source as "kalmar" and judged by what they print.
import { readFileSync } from "node:fs";
import { parseModel, readModelFile } from "@kalmar/io";
import { fit, level, logLikelihood, regression, sum } from "@kalmar/library";
import { expect, test, vi } from "vitest";
import { read } from "./reference.ts";

vi.mock("kalmar", () => import("@kalmar/library"));
vi.mock("kalmar/io", () => import("../../packages/io/src/public.ts"));

/** The numbers on each printed line, by the label before its colon. */
async function run(load) {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  await load();
  const lines = log.mock.calls.map(([line]) => line.split(": "));
  log.mockRestore();
  return Object.fromEntries(lines.map(([label, rest]) => [label, rest.match(/-?[\d.]+/g).map(Number)]));
}

function expectRecovered(printed, names) {
  for (const name of names) {
    const [estimate, error, truth] = printed[name];
    expect(Math.abs(estimate - truth), name).toBeLessThan(3 * error);
    expect(error, name).toBeLessThan(truth / 3);
  }
}

const fileModel = (name) =>
  readModelFile(readFileSync(new URL(`../../examples/models/${name}.json`, import.meta.url), "utf8"));

test("the tracker finds both variances, and errs as the steady continuous filter would", async () => {
  const printed = await run(() => import("../../examples/tracker.mjs"));
  expectRecovered(printed, ["manoeuvre", "noiseVariance"]);
  // With q = 0.2 and r = 25, each coordinate's variance is about √2 q^¼ r^¾ when filtered, and a quarter of it smoothed.
  const filtered = Math.sqrt(2 * Math.SQRT2 * 0.2 ** 0.25 * 25 ** 0.75);
  expect(printed["error of the filter"][0] / filtered).toBeCloseTo(1, 0.5);
  expect(printed["error of the smoother"][0] / filtered).toBeCloseTo(0.5, 1);
});

test("EM finds KFAS's maximum for Johnson & Johnson, and the published growth", async () => {
  const printed = await run(() => import("../../examples/earnings.mjs"));
  expect(printed["log-likelihood at the end"][0]).toBeCloseTo(-43.467, 2);
  expect(printed["log-likelihood by EM"][0]).toBeGreaterThan(-43.6);
  expect(printed.growth[0]).toBeCloseTo(1.035, 3);
});

test("channels that are never seen together give their lag, and fill each other in", async () => {
  const printed = await run(() => import("../../examples/two-channels/main.mjs"));
  expectRecovered(printed, ["driverRate", "responseRate", "gain", "driverNoise", "responseNoise", "mean_2"]);
  // The unread values' own noise is √0.1 = 0.32, beside a spread of 1.7.
  expect(printed["error on the unread responses"][0]).toBeLessThan(0.45);
});

test("the plug-in and the model file are the same Matérn model, with the maximum of dense algebra", async () => {
  const [plugin, mcycle] = [await import("../../examples/plugin.mjs"), await read("open/mcycle")];
  for (const model of [parseModel("matern(2) + noise()", { models: plugin }), fileModel("matern")]) {
    const fitted = fit(model, mcycle);
    expect(fitted.logLikelihood).toBeCloseTo(-623.554486, 4);
    expect(fitted.engine).toBe("wasm");
  }
  for (const order of [1, 2, 3, 4]) {
    const density = logLikelihood(plugin.matern(order), { rate: 0.3, variance: 2, mean: 0 }, [0]);
    expect(density).toBeCloseTo(-0.5 * Math.log(4 * Math.PI), 10);
  }
});

test("the indicator file is a level plus a drifting regression", async () => {
  const sales = await read("open/sales");
  const built = sum(level(), regression("lead", { drifting: true }));
  expect(logLikelihood(fileModel("indicator"), { levelVariance: 1, effectVariance: 0.01 }, sales)).toBeCloseTo(
    logLikelihood(built, { levelVariance: 1, leadVariance: 0.01 }, sales),
    9,
  );
});
