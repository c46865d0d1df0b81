import { expect, test } from "vitest";
import { kalmar } from "../fixtures/kalmar.ts";

const LH = "examples/data/lh.csv";
const SALES = ["examples/data/sales.csv", "--model", "arima(0,1,1) + drift() + transfer(lead, delay=3, denominator=1)"];
const json = async (...args) => JSON.parse((await kalmar(...args, "--json")).stdout);

test("backtest prints a row for each step, and pools them only in the readable table", async () => {
  const args = ["backtest", LH, "--model", "ar(1)", "--steps", "2", "--initial", "40"];
  expect((await kalmar(...args)).stdout).toMatch(/8 origins from 40 to 47[\s\S]*^all +15 /m);
  expect((await kalmar(...args, "--csv")).stdout).toMatch(/^step,count,bias,.*\n1,8,.*\n2,7,.*\n$/);
});

test("--input-model widens the intervals once the delay has passed", async () => {
  const { sd } = await json("forecast", ...SALES, "--steps", "4", "--input-model", "lead=arima(0,1,1)");
  expect(sd[3]).toBeGreaterThan(4 * sd[2]);
  const { stderr } = await kalmar("forecast", ...SALES, "--input-model", "arima(0,1,1, seasonal=[0,1,1,4])");
  expect(stderr).toContain("COLUMN=FORMULA");
});

// R 4.2: the log-likelihoods are -27.092 and -29.379.
test("--against and --properties go under details", async () => {
  const { details, parameters } = await json("fit", LH, "--model", "ar(3)", "--against", "ar(1)", "--properties", "1");
  expect(details.likelihoodRatio).toMatchObject({ against: "ar(1)", statistic: expect.closeTo(4.574, 2), df: 2 });
  expect(details.properties.impulseResponse).toEqual([1, parameters.ar1]);
});

test("--regressors goes with a chosen model only", async () => {
  const args = ["fit", "examples/data/huron.csv", "--regressors", "since1920"];
  expect((await json(...args)).model).toContain("regression(since1920)");
  expect((await kalmar(...args, "--model", "ar(1)")).stderr).toContain("regression(");
});
