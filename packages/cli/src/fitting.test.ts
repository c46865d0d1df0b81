import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { kalmar, kalmarJson, words } from "./fixtures/kalmar.ts";
import { scratchFolder } from "./fixtures/scratch.ts";

const file = scratchFolder();
const LH = "examples/data/lh.csv";
const near = (values) => values.map((value) => expect.closeTo(value, 9));

describe("fit", () => {
  // R 4.2: arima(lh, c(1, 0, 0)) has ar1 0.5739 (0.1161), log-likelihood -29.38 and AIC 64.76.
  test("prints the coefficients with their standard errors, the log-likelihood and AIC", async () => {
    const { stdout, stderr } = await kalmar("fit", LH, "--model", "ar(1)");
    expect(stdout).toMatch(/^ar1 +0\.5739\d* +0\.116\d$/m);
    expect(stdout).toMatch(/log-likelihood -29\.379 +AIC 64\.758/);
    expect(stdout).toContain("48 observations");
    expect(stderr).toBe("");
  });

  test("marks a fixed parameter, and leaves its standard error out of the CSV", async () => {
    const args = ["fit", LH, "--model", "ar(1)", "--fix", "ar1=0.5"];
    expect((await kalmar(...args)).stdout).toMatch(/^ar1 +0\.5 +fixed$/m);
    expect((await kalmar(...args, "--csv")).stdout).toMatch(/^parameter,estimate,standardError\n(.*\n)*ar1,0\.5,\n/);
  });

  test("shows an estimate on a large pedestal down to its standard error", async () => {
    const { stdout } = await kalmar("fit", "test/reference/data/made/lh-offset.csv", "--model", "ar(1)");
    expect(stdout).toMatch(/^mean +1000000002\.41 /m);
  });

  test("with no model, says on standard error which it chose", async () => {
    const { stdout, stderr } = await kalmar("fit", LH, "--json");
    expect(stderr).toMatch(/^note: /);
    expect(stderr).toContain(JSON.parse(stdout).model);
  });

  test("a time limit gives the best so far, marked unconverged", async () => {
    const { status, stdout, stderr } = await kalmar("fit", LH, "--model", "arma(3,2)", "--time-limit", "1e-9");
    expect(status).toBe(0);
    expect(stdout).toContain("NOT converged");
    expect(stderr).toMatch(/^warning: .*time limit/m);
  });
});

describe("saved fits", () => {
  test.each([
    ["dates", "airline", '--model "arima(0,1,1)" --fix ma1=0.3,sigma2=0.01 --transform log'],
    ["counted rows", "lh", "--model arma(1,1) --fix ar1=0.5,ma1=0.2,sigma2=0.2,mean=2.4"],
    ["a regressor", "huron", "--model level()+regression(since1920) --fix levelVariance=0.5,since1920=-0.02"],
  ])("one that takes in further rows equals a fit to them all, with %s", async (_, name, model) => {
    const whole = `examples/data/${name}.csv`;
    const [header, ...rows] = readFileSync(whole, "utf8").trim().split("\n");
    const [early, late] = [rows.slice(0, 30), rows.slice(30)].map((part, i) =>
      file(`${name}${i}.csv`, [header, ...part].join("\n")),
    );
    const saved = file(`${name}.json`);
    const ahead = name === "huron" ? `--future ${file("future.csv", "since1920\n53\n54\n")}` : "--steps 2";
    await kalmarJson(`fit ${early} ${model} --save ${saved}`);
    await kalmarJson(`fit ${late} --load ${saved} --save ${saved}`);

    const expected = await kalmarJson(`forecast ${whole} ${model} ${ahead}`);
    const { time, mean, sd } = await kalmarJson(`forecast --load ${saved} ${ahead}`);
    expect({ time, mean, sd }).toEqual({ time: expected.time, mean: near(expected.mean), sd: near(expected.sd) });
  });

  test("one smooths its own data as the first run did", async () => {
    const [data, saved] = ["examples/data/nile.csv", file("nile.json")];
    const first = await kalmarJson(`smooth ${data} --model level()+noise() --save ${saved}`);
    expect((await kalmarJson(`smooth ${data} --load ${saved}`)).mean).toEqual(near(first.mean));
  });

  test("a flag that --load would ignore is refused", async () => {
    for (const flag of ["--model ar(2)", "--fix ar1=0", "--transform log"]) {
      const { stderr } = await kalmar(...words(`forecast --load ${file("any.json")} ${flag}`));
      expect(stderr).toContain(`${flag.split(" ")[0]} has no effect beside --load`);
    }
  });
});
