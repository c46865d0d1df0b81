// The kernel against the plain loops, on series long enough for several chunks and for the gains to settle.
import { afterEach, describe, expect, test, vi } from "vitest";
import { expectClose } from "./close.ts";
import { MODELS, randomCase } from "./models.ts";

const compiled = await import("@kalmar/core");
vi.resetModules();
const plain = await import("@kalmar/core");
const forbid = () =>
  vi.spyOn(WebAssembly, "Module").mockImplementation(function refuse() {
    throw new WebAssembly.CompileError("Refused by the content policy.");
  });
afterEach(() => vi.restoreAllMocks());

function withoutWebAssembly(work) {
  const spy = forbid();
  const result = work(plain);
  spy.mockRestore();
  return result;
}

const channelsOf = (result) => Object.values(result.channels ?? { only: result });
const evaluate = ({ Likelihood, systemOf }, { model, parameters, context, data }) =>
  new Likelihood(systemOf(model, parameters, context), data, context).evaluate(parameters);

describe.each(MODELS)("$title", (entry) => {
  const cases = () => [0, 1, 2, 3].map((seed) => randomCase(entry, seed, 1200));

  test("the likelihood is compiled, and the same without WebAssembly", () => {
    for (const drawn of cases()) {
      const [fast, slow] = [evaluate(compiled, drawn), withoutWebAssembly((core) => evaluate(core, drawn))];
      expect([fast.engine, slow.engine]).toEqual(["wasm", "js"]);
      expectClose(fast.value, slow.value, 1e-10);
    }
  });

  test("predictions, states and smoothed components are the same without it", () => {
    for (const { model, parameters, data } of cases()) {
      const run = ({ filter, smooth, forecast }) => {
        const specified = { model, parameters, series: data };
        const [whole, lean] = [filter(specified), filter(specified, { states: false })];
        const predictions = [whole, lean].flatMap(channelsOf).map(({ mean, sd, residuals }) => [mean, sd, residuals]);
        const signals = channelsOf(smooth(specified)).flatMap((signal) => [
          signal,
          ...Object.values(signal.components),
        ]);
        const next = channelsOf(forecast(specified, { inputs: { x: [1], w: [1] } })).map(({ mean, sd }) => [mean, sd]);
        const states = [whole.state.slice(-50), whole.covariance.slice(-50)];
        return [predictions, states, signals.map(({ mean, sd }) => [mean, sd.map((x) => x * x)]), next];
      };
      const slow = withoutWebAssembly(run);
      for (const [k, fast] of run(compiled).entries()) expectClose(fast, slow[k]);
    }
  });

  test("the adjoint gradient is that of differences", () => {
    for (const { model, parameters, data } of cases().slice(0, 2)) {
      const { gradient } = compiled.likelihoodGradient(model, parameters, data);
      const differences = Object.entries(parameters).map(([name, value]) => {
        const at = (step) => compiled.logLikelihood(model, { ...parameters, [name]: value + step }, data);
        return (8 * (at(1e-5) - at(-1e-5)) - (at(2e-5) - at(-2e-5))) / 12e-5;
      });
      expectClose(Object.values(gradient), differences, 1e-6);
    }
  });
});
