// Each row of docs/limits.md is tried just past the number that the page gives. Workbooks are in workbook.test.ts.
import { readFileSync } from "node:fs";
import { series } from "@kalmar/core";
import { ar, car, fit, forecast, periodic, seasonal, simulate, smooth, sum } from "@kalmar/library";
import { describe, expect, test, vi } from "vitest";
import { refusalOf } from "./fixtures/reading.ts";
import { FILE_LIMITS, load, parseModel, parseModels, readModelFile, readTable, splitTable } from "./index.ts";

const page = readFileSync(new URL("../../../docs/limits.md", import.meta.url), "utf8");
const stated = new Map(
  Array.from(page.matchAll(/^\| (.+) \| ([\d,]+) \|$/gm), ([, what, limit]) => [what, +limit.replaceAll(",", "")]),
);

/** So many bytes of a pattern, after a start. */
function bytes(length, pattern, start = "") {
  const buffer = Buffer.alloc(length, pattern);
  buffer.write(start);
  return buffer;
}

const short = [3, 1, 4, 1, 5, 9, 2, 6];
const known = { model: ar(1), parameters: { ar1: 0.5, sigma2: 1, mean: 0 }, series: series(short) };
const seasons = { model: seasonal(1001), parameters: { seasonalVariance: 1 } };

const PAST = {
  "Rows in a series, or points on its grid": [
    (n) => series(new Uint8Array(n)),
    (n) => readTable(bytes(2 * n + 2000, "1\n"), { encoding: "utf-8" }),
  ],
  "States in a model, all its terms together": [(n) => fit(sum(seasonal(n), ar(1)), Array(250).fill(short).flat())],
  "Order of a discrete model, or harmonics of a period": [(n) => ar(n), (n) => periodic(1e4, n)],
  "Order of a continuous model": [(n) => car(n)],
  "Steps of a forecast or a simulation": [(steps) => forecast(known, { steps }), (steps) => simulate(known, { steps })],
  "Numbers in one result, or in a smoother's history": [
    (n) => simulate(known, { steps: 1e6, paths: Math.ceil(n / 1e6) }),
    (n) => smooth({ ...seasons, series: series(new Float64Array(Math.ceil(n / 1e5))) }, { states: true }),
  ],
  "Bytes of delimited text, as UTF-8": [(n) => readTable(new Uint8Array(n))],
  "Cells of delimited text": [(n) => readTable(bytes(n + 4, ",", "1,2\n"), { delimiter: ",", encoding: "utf-8" })],
  Columns: [(n) => readTable("1,".repeat(n)), (n) => readTable(JSON.stringify([Array(n).fill(1)]))],
  "Bytes in one cell": [(n) => readTable(`y\n${"1".repeat(n)}\n`)],
  "Bytes of JSON": [(n) => readTable(bytes(n, " ", "[1"), { encoding: "utf-8" })],
  "Items in JSON, or cells in its table": [
    (n) => readTable(bytes(n + 1, ",", "[1"), { encoding: "utf-8" }),
    (n) => readTable(JSON.stringify(Array.from({ length: Math.ceil(Math.sqrt(n)) }, (_, i) => ({ [`k${i}`]: 1 })))),
  ],
  "Characters in a model file or a saved fit": [(n) => readModelFile("{".repeat(n)), (n) => load("{".repeat(n))],
  "Characters in a formula": [(n) => parseModel("ar(1)".padEnd(n))],
  "Depth of brackets": [(n) => parseModel(`${"(".repeat(n)}noise${")".repeat(n)}`)],
  "Operators and words": [(n) => parseModel(`ar(${"+".repeat(n)}1)`)],
  "Models that a formula's ranges stand for": [(n) => parseModels(`ar(1:${n})`)],
};

describe("the page of limits", () => {
  test.each(Object.entries(PAST))("%s", async (what, attempts) => {
    const limit = stated.get(what);
    for (const attempt of attempts) {
      expect(await refusalOf(() => attempt(limit + 1))).toMatch(new RegExp(`^limit-exceeded.*limit is ${limit}\\b`));
    }
  });

  test("a long table is held to its number of series", async () => {
    const table = await readTable("id,y\na,1\nb,2\nc,3\n");
    // Ten million ids would take too long, so the limit is lowered.
    const limit = vi.spyOn(FILE_LIMITS, "groups", "get").mockReturnValue(2);
    expect(await refusalOf(() => splitTable(table, "id"))).toMatch(/^limit-exceeded.*groups is 3/);
    limit.mockRestore();
  });

  test("has no other rows than these and the workbook's", () => {
    expect(Object.fromEntries([...stated].filter(([what]) => !(what in PAST)))).toEqual({
      "Bytes of a workbook, once unpacked": FILE_LIMITS.workbookBytes,
      "Cells in a sheet": FILE_LIMITS.sheetCells,
      "Series in a long table": FILE_LIMITS.groups,
    });
  });
});
