import { readFileSync } from "node:fs";
import { join } from "node:path";
import { KalmarError } from "@kalmar/core";
import { parseModel, parseModels, readTable, save, splitTable } from "@kalmar/io";
import { ar, autoFit, fit, forecast, select, update } from "@kalmar/library";
import { seededRandom } from "@kalmar/numerics";
import { describe, expect, test } from "vitest";
import { batch } from "./index.ts";

const root = join(import.meta.dirname, "../../..");
const plugins = [join(import.meta.dirname, "fixtures/traced.mjs")];

function draw(seed: number, length = 40) {
  const { normal } = seededRandom(seed);
  let last = 0;
  return Array.from({ length }, () => {
    last = 0.6 * last + normal();
    return last;
  });
}

async function collect(entries, options) {
  const results = [];
  for await (const result of batch(entries, { workers: 1, ...options })) results.push(result);
  return results;
}

describe.concurrent("batch", () => {
  test.each([1, 3])("%i threads give the very bits of fit and forecast, in order", async (workers) => {
    const entries = Array.from({ length: 200 }, (_, id) => ({ id, series: draw(id + 1, id === 3 ? 4000 : 40) }));
    const results = await collect(entries, { model: "ar(1)", steps: 3, level: 0.8, workers });
    expect(results.map(({ id }) => id)).toEqual(entries.map(({ id }) => id));
    entries.forEach(({ series }, i) => {
      const alone = fit(ar(1), series);
      expect(JSON.stringify(results[i].fit)).toBe(JSON.stringify(alone));
      expect(results[i].forecast).toEqual(forecast(alone, { steps: 3, level: 0.8 }));
    });
  });

  test("a bad series of any kind costs only itself", async () => {
    // The later ones share a job with good series.
    const entries = Array.from({ length: 300 }, (_, id) => ({ id, series: [id, 0.5, 2.25, -4] }));
    const bad = {
      0: [{ series: [] }, "too-few-observations", /empty/],
      1: [{ series: [1, "two"] }, "bad-series", /"two" in row 2/],
      2: [{ values: [1, 2] }, "bad-option", /Unknown batch entry option "values"/],
      200: [{ error: new KalmarError("bad-file", "A bad cell.") }, "bad-file", /A bad cell/],
      220: [{ series: [-1, 2, 3, 5] }, "no-fit", /RangeError: unlucky/],
      240: [{ series: [-2, 2, 3, 5] }, "no-fit", /process.exit\(7\)/],
    };
    const given = entries.map((entry) => (bad[entry.id] ? { id: entry.id, ...bad[entry.id][0] } : entry));
    const results = await collect(given, { model: "traced()", plugins, steps: 1 });
    expect(results).toHaveLength(300);
    for (const { id, fit: found, error } of results) {
      if (!bad[id]) expect(found.parameters.mean).toBeCloseTo((id + 0.5 + 2.25 - 4) / 4, 8);
      else {
        expect(error).toBeInstanceOf(KalmarError);
        expect([error.code, error.message]).toEqual([bad[id][1], expect.stringMatching(bad[id][2])]);
      }
    }
  });

  test("a table's groups get models of their own, dated forecasts, and fits that can go on", async () => {
    const table = await readTable(readFileSync(join(root, "examples/data/deaths-long.csv")));
    const groups = [...splitTable(table, "sex")];
    const results = await collect(splitTable(table, "sex"), { steps: 2 });
    expect(results.map(({ id }) => id)).toEqual(["male", "female"]);
    groups.forEach(({ series }, i) => {
      const [alone, more] = [autoFit(series), { time: ["1980-01-01"], values: [1500] }];
      expect(results[i].forecast.time).toEqual(["1980-01-01", "1980-02-01"]);
      expect(JSON.stringify(results[i].fit)).toBe(JSON.stringify(alone));
      expect(save(update(results[i].fit, more))).toBe(save(update(alone, more)));
    });
  });

  test("a range of models gives each series its best", async () => {
    const entries = [1, 2, 3].map((id) => ({ id, series: draw(id) }));
    const results = await collect(entries, { model: "czar(1:3)", criterion: "bic", steps: 0 });
    const best = entries.map(({ series }) => select(parseModels("czar(1:3)"), series, { criterion: "bic" }).best);
    expect(results.map(Object.keys)).toEqual(Array(3).fill(["id", "fit"]));
    expect(results.map((result) => save(result.fit))).toEqual(best.map((found) => save(found)));
  });

  test("model files, several channels and future inputs reach the threads", async () => {
    const readFile = (path: string) => readFileSync(join(root, "test/reference/models", path), "utf8");
    const [model, future] = ["matern.json + regression(price)", { price: [1, -1] }];
    const series = { values: draw(1), inputs: { price: draw(2) } };
    const [first] = await collect([{ id: "a", series, future }], { model, readFile, steps: 2 });
    const alone = fit(parseModel(model, { readFile }), series);
    expect(first.forecast).toEqual(forecast(alone, { steps: 2, inputs: future }));
    expect(save(first.fit)).toBe(save(alone));

    const pair = { values: { left: draw(3), right: draw(4) } };
    const [second] = await collect([{ id: "b", series: pair }], { model: "varma(1, 0)", steps: 2 });
    expect(second.forecast).toEqual(forecast(fit(parseModel("varma(1, 0)"), pair), { steps: 2 }));
  });

  test("an endless source is read only a window ahead, and is closed when the reader leaves", async () => {
    let [read, closed] = [0, false];
    async function* endless() {
      try {
        for (;;) yield { id: read++, series: [1, 3, 2] };
      } finally {
        closed = true;
      }
    }
    for await (const { id } of batch(endless(), { model: "noise()", workers: 1, window: 4 })) {
      expect(read - id).toBe(4);
      if (id === 20) break;
    }
    expect(closed).toBe(true);
  });

  test("a signal ends it", async () => {
    const controller = new AbortController();
    const entries = Array.from({ length: 50 }, (_, id) => ({ id, series: [1, 3, 2] }));
    const results = batch(entries, { model: "noise()", workers: 1, signal: controller.signal });
    expect((await results.next()).value.id).toBe(0);
    controller.abort();
    await expect(results.next()).rejects.toMatchObject({ code: "aborted" });
  });

  test.each([
    [{ step: 3 }, /Did you mean "steps"/],
    [{ model: "arma2(1, 1)" }, /arma2/],
    [{ model: ar(1) }, /Give its formula, "ar\(1\)"/],
    [{ steps: -1 }, /steps must be/],
    [{ level: 95 }, /level must be/],
    [{ workers: 0 }, /workers must be/],
    [{ model: "ar(1)", criterion: "bic" }, /range of models/],
    [{ model: "ar(1)", period: 12 }, /period guides/],
    [{ optimizer: { minimize() {} } }, /name of a built-in/],
    [{ plugins: ["absent.mjs"] }, /does not exist/],
  ])("%j is refused once, and not for each series", async (options, message) => {
    await expect(collect([{ id: 1, series: draw(1) }], options)).rejects.toThrow(message);
  });
});
