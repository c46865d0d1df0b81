import { describe, expect, test } from "vitest";
import { kalmar } from "../fixtures/kalmar.ts";
import { scratchFolder } from "../fixtures/scratch.ts";
import { barText } from "../progress-bar.ts";

const scratch = scratchFolder();
const file = (name: string, ...lines: string[]) => scratch(name, `${lines.join("\n")}\n`);

// Interleaved and out of order, with a typing error in one series and ids that only look like numbers and formulas.
const shops = file(
  "shops.csv",
  "day,shop,sold",
  ...["2,007,3", "1,=A1,10", "1,typo,5", "1,007,1", "2,typo,6x", "2,=A1,14", "3,007,5", "3,=A1,12", "4,007,3"],
);
const batch = (...args: string[]) => kalmar("batch", shops, "--by", "shop", "--workers", "1", "--model", ...args);

describe.concurrent("kalmar batch", () => {
  test("--json is an array in the file's order, in which a bad series has only its error", async () => {
    const { status, stdout, stderr } = await batch("noise()", "--steps", "2", "--json");
    const results = JSON.parse(stdout);
    expect(status).toBe(0);
    expect(results.map(Object.keys)).toEqual([
      ["id", "fit", "forecast"],
      ["id", "fit", "forecast"],
      ["id", "error"],
    ]);
    const near = (value: number) => expect.closeTo(value, 8);
    expect(results).toMatchObject([
      { id: "007", fit: { model: "noise()", parameters: { noiseVariance: near(2) } }, forecast: { time: [5, 6] } },
      { id: "=A1", forecast: { mean: [near(12), near(12)] } },
      { id: "typo", error: expect.stringMatching(/line 6.*"6x"/) },
    ]);
    expect(stderr).toMatch(/"typo": A bad cell[\s\S]*1 of 3 series failed/);
  });

  test("--csv is one long table, whose ids stay text", async () => {
    const lines = (await batch("noise()", "--fix", "mean=3,noiseVariance=4", "--steps", "1", "--csv")).stdout.split(
      "\n",
    );
    expect(lines).toEqual([
      "id,model,time,mean,sd,lower,upper,error",
      expect.stringMatching(/^007,noise\(\),5,3,2,-0\.91992\d*,6\.91992\d*,$/),
      expect.stringMatching(/^'=A1,noise\(\),4,3,2,/),
      expect.stringMatching(/^typo,,,,,,,"A bad cell/),
      "",
    ]);
  });

  test("with no steps, it prints the coefficients", async () => {
    expect((await batch("noise()", "--steps", "0")).stdout).toMatch(
      /^007:\n[\s\S]*noiseVariance +2\b[\s\S]*typo: failed/,
    );
  });

  test.each([
    ["as they come", ["id,price", "b,10", "a,1", "b,20", "a,2"]],
    ["in order of time", ["id,t,price", "b,5,20", "a,4,1", "b,4,10", "a,5,2"]],
    ["from among other times", ["id,t,price", "a,3,9", "a,4,1", "a,5,2", "a,6,9", "b,4,10", "b,5,20"]],
  ])("--future gives each series its own inputs, %s", async (name, lines) => {
    const rows = ["a", "b", "c"].flatMap((id) => [1, 2, 3].map((t) => `${id},${t},${t * t},${t}`));
    const data = file(`data ${name}.csv`, "id,t,sold,price", ...rows);
    const future = file(`prices ${name}.csv`, ...lines);
    const model = ["--model", "regression(price) + noise()", "--fix", "price=2,mean=1,noiseVariance=1"];
    const { stdout } = await kalmar(
      "batch",
      data,
      "--by",
      "id",
      ...model,
      "--future",
      future,
      "--steps",
      "2",
      "--json",
    );
    const found = JSON.parse(stdout).map(({ forecast, error }) => forecast?.mean ?? error);
    expect(found).toEqual([[3, 5], [21, 41], expect.stringContaining("price")]);
  });

  test("--future goes by each series' own dates, and a month that it lacks costs that series alone", async () => {
    const rows = ["a", "b"].flatMap((id) => [1, 2, 3].map((t) => `${id},2020-0${t}-01,${t * t},${t}`));
    const data = file("dated.csv", "id,date,sold,price", ...rows);
    const future = file("months.csv", "id,year,month,price", "a,2020,5,2", "a,2020,4,1", "b,2020,4,1", "b,2020,6,2");
    const model = ["--model", "regression(price) + noise()", "--fix", "price=2,mean=1,noiseVariance=1"];
    const flags = ["--by", "id", "--future", future, "--steps", "2", "--json"];
    const [a, b] = JSON.parse((await kalmar("batch", data, ...model, ...flags)).stdout);
    expect(a.forecast.mean).toEqual([3, 5]);
    expect(b.error).toMatch(/has 2020-06-01 where the forecast has 2020-05-01/);
  });

  test("it fails when every series does", async () => {
    const { status, stderr } = await kalmar(
      "batch",
      file("bad.csv", "id,t,y", "a,1,", "a,2,"),
      "--by",
      "id",
      "--value",
      "y",
    );
    expect([status, stderr]).toEqual([1, expect.stringMatching(/no observations[\s\S]*Every series failed/)]);
  });

  test.each([
    [["batch", shops], /needs --by/],
    [["batch", shops, "--by", "shops"], /Did you mean "shop"/],
    [["batch", shops, "--by", "shop", "--json", "--csv"], /not both/],
    [["batch", shops, "--by", "shop", "--queue", "queue"], /address is redis:/],
    [["worker"], /needs --queue/],
  ])("%j is refused before any output", async (args, message) => {
    expect(await kalmar(...args)).toEqual({ status: 1, stdout: "", stderr: expect.stringMatching(message) });
  });
});

test("the bar shows the share that is done and the time that is left", () => {
  expect(barText(250, 2, 1000, 60)).toBe("[######------------------] 250/1000, 2 failed, 3 min left");
});
