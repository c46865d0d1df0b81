import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { defineModel, positive } from "@kalmar/core";
import { ar, fit, forecast, noise, sum, update } from "@kalmar/library";
import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { EXAMPLES, fitOf, rowsOf } from "./fixtures/fits.ts";
import { refusalOf } from "./fixtures/reading.ts";
import { load, parseModel, save } from "./index.ts";

const fixture = (path) => fileURLToPath(new URL(`fixtures/${path}`, import.meta.url));
const version1 = (name) => readFileSync(fixture(`version-1/${name}.json`), "utf8");
const plain = (value) => JSON.parse(JSON.stringify(value));
const wave = (length) => Array.from({ length }, (_, k) => Math.sin(k) + Math.sin(k * k));
const bands = (result) => (result.channels ? Object.values(result.channels) : [result]);
const numbersOf = (result) => bands(result).flatMap(({ mean, sd }) => [...mean, ...sd]);

describe("a fit that is saved and loaded", () => {
  const fits = {};
  let elsewhere: Record<string, unknown>;
  beforeAll(async () => {
    for (const [name, example] of Object.entries(EXAMPLES)) fits[name] = await fitOf(example);
    const input = JSON.stringify(Object.fromEntries(Object.entries(fits).map(([name, found]) => [name, save(found)])));
    const env = { ...process.env, TZ: "Pacific/Chatham", LC_ALL: "tr_TR.UTF-8" };
    elsewhere = JSON.parse(execFileSync(process.execPath, ["--import", "tsx", fixture("go-on.ts")], { input, env }));
  }, 120_000);

  describe.each(Object.entries(EXAMPLES))("%s", (name, example) => {
    test("keeps its results, and saves to the same text again", () => {
      const loaded = load(save(fits[name]));
      const { details, ...results } = plain(fits[name]);
      expect(plain(loaded)).toMatchObject(results);
      expect(details).toMatchObject(plain(loaded.details));
      expect(save(loaded)).toBe(save(fits[name]));
    });

    test("forecasts and updates to the same bits in a process with another zone and locale", async () => {
      const { more, afterPast, afterMore } = await rowsOf(example);
      const here = [forecast(fits[name], afterPast), forecast(update(fits[name], more), afterMore)];
      expect(here.flatMap(numbersOf).every(Number.isFinite)).toBe(true);
      expect(elsewhere[name]).toEqual(plain(here));
    });
  });

  test.each(["arma(1,1)", "car(1) + noise()", "level() + noise()", "garch(1,1)", "threshold(1,1)"])(
    "%s holds as many numbers for a long series as for a short one, and after an update",
    (formula) => {
      const short = fit(parseModel(formula), wave(100), { restarts: 0 });
      const fixed = short.parameters;
      const [few, many] = [100, 20_000].map((length) => fit(short.model, wave(length), { fixed }));
      const counts = [few, many, update(few, wave(5000))].map(
        (found) => save(found).match(/[\d.]+(e[-+]\d+)?/g).length,
      );
      expect(counts).toEqual([counts[0], counts[0], counts[0]]);
    },
  );

  test("leaves out details that are series, and keeps infinite ones", () => {
    const details = { path: { mean: new Float64Array(50) }, period: Infinity };
    expect(load(save({ ...fit(ar(1), wave(50)), details })).details).toEqual({ period: Infinity });
  });

  test("__proto__ is only a name", () => {
    const inputs = (values) => Object.fromEntries([["__proto__", values]]);
    const found = fit(parseModel("regression(__proto__) + noise()"), {
      values: wave(20),
      inputs: inputs(wave(21).slice(1)),
    });
    const loaded = load(save(found));
    expect(Object.keys(loaded.parameters)).toContain("__proto__");
    expect(forecast(loaded, { inputs: inputs([2]) })).toEqual(forecast(found, { inputs: inputs([2]) }));
  });

  test("names a model written in code, which must be passed again", () => {
    const walk = defineModel({
      name: "walk",
      parameters: { variance: positive() },
      stateSpace: ({ variance }) => ({ drift: [[0]], diffusion: [[variance]], observation: [[1]], initial: "diffuse" }),
    });
    const found = fit(sum(walk, noise()), wave(30));
    expect(() => load(save(found))).toThrow(/"walk\(\)".*not built in.*--plugin/);
    expect(forecast(load(save(found), { models: [walk] }))).toEqual(forecast(found));
  });
});

// These files stay as they are for good. If one fails, its states or memory have changed their meaning: write a new
// version, and convert the old one in load.
describe("a file of version 1", () => {
  test("is kept for every example", () => {
    expect(readdirSync(fixture("version-1")).sort()).toEqual(
      Object.keys(EXAMPLES)
        .map((name) => `${name}.json`)
        .sort(),
    );
  });

  test.each(Object.entries(EXAMPLES))("%s goes on as a pass over the whole series does", async (name, example) => {
    const { past, more, both, afterPast, afterMore } = await rowsOf(example);
    const loaded = load(version1(name));
    const afresh = (rows) => fit(loaded.model, rows, { ...example.options, fixed: loaded.parameters });
    const found = [forecast(loaded, afterPast), forecast(update(loaded, more), afterMore)];
    const wanted = [forecast(afresh(past), afterPast), forecast(afresh(both), afterMore)];
    expect(found.map(({ time }) => time)).toEqual(wanted.map(({ time }) => time));
    const numbers = wanted.flatMap(numbersOf);
    for (const [i, number] of found.flatMap(numbersOf).entries()) {
      expect(Math.abs(number - numbers[i])).toBeLessThanOrEqual(1e-8 * Math.abs(numbers[i]));
    }
  });
});

describe("an unsound file", () => {
  const changed = (changes) => JSON.stringify({ ...JSON.parse(version1("arma")), ...changes });

  test.each([
    ["a path", () => "fit.json", /is the JSON text/],
    ["a printed result", () => JSON.stringify(fit(ar(1), wave(30))), /not a saved fit/],
    ["half a file", () => version1("arma").slice(0, 200), /not valid JSON/],
    ["a later version", () => changed({ version: 2 }), /version 2.*Update Kalmar/],
    ["code for a model", () => changed({ model: [{ formula: "process.exit(1)" }] }), /not built in/],
    ["a path for a model", () => changed({ model: [{ formula: "package.json" }] }), /not built in/],
    ["another model", () => changed({ model: [{ formula: "ar(3)" }] }), /lacks "ar3".*no parameter "ma1"/],
    ["a lost memory", () => version1("volatility").replace(/"memory":.*]]/, '"memory":[[]]'), /state.memory/],
    ["several faults", () => changed({ converged: 1, observations: -1, extra: 0 }), /3 faults/],
  ])("%s is refused with the cause", (_, text, message) => {
    expect(() => load(text())).toThrow(message);
  });

  const places = (value, path = []) =>
    typeof value === "object" && value !== null
      ? [
          path,
          ...Object.entries(value)
            .slice(0, Array.isArray(value) ? 2 : 30)
            .flatMap(([key, item]) => places(item, [...path, key])),
        ]
      : [path];
  const junk = fc.constantFrom(
    undefined,
    null,
    true,
    0,
    -1,
    0.5,
    7,
    1e-300,
    1e308,
    -1e308,
    "",
    "log",
    "ar(1)",
    [],
    [[]],
    [1],
    {},
    { $number: "NaN" },
  );

  test("with any field changed, it ends in forecasts that are numbers or a KalmarError", async () => {
    const rows = Object.fromEntries(
      await Promise.all(Object.entries(EXAMPLES).map(async ([name, example]) => [name, await rowsOf(example)])),
    );
    const ends = async (name, choice, value) => {
      const document = JSON.parse(version1(name));
      const all = places(document).filter(([key]) => key && key !== "details" && key !== "covariance");
      const path = all[choice % all.length];
      path.slice(0, -1).reduce((parent, key) => parent[key], document)[path.at(-1)] = value;
      const { more, afterPast, afterMore } = rows[name];
      const sound = (result) => expect(numbersOf(result).filter(Number.isNaN), `${path}`).toEqual([]);
      const text = JSON.stringify(document);
      await refusalOf(() => sound(forecast(load(text), afterPast)));
      await refusalOf(() => sound(forecast(update(load(text), more), afterMore)));
    };
    await fc.assert(fc.asyncProperty(fc.constantFrom(...Object.keys(EXAMPLES)), fc.nat(), junk, ends), {
      seed: Number(process.env.FUZZ_SEED ?? 1),
      numRuns: Number(process.env.FUZZ_RUNS ?? 1500),
    });
  });
});
