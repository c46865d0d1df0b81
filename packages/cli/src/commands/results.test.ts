// What the commands print, on models simple enough to work by hand.
import { describe, expect, test } from "vitest";
import { kalmar, kalmarJson, words } from "../fixtures/kalmar.ts";
import { scratchFolder } from "../fixtures/scratch.ts";

const file = scratchFolder();
const three = file("three.csv", "t,y\n1,2\n2,4\n3,8\n");
const HALF = "--model ar(1) --fix ar1=0.5,sigma2=1,mean=0";
const near = (...values) => values.map((value) => expect.closeTo(value, 6));

async function csv(line) {
  const { status, stdout, stderr } = await kalmar(...words(line), "--csv");
  expect(status, stderr).toBe(0);
  const [names, ...rows] = stdout
    .trim()
    .split("\n")
    .map((row) => row.split(","));
  const cell = (text) => (Number.isNaN(Number(text)) ? text : Number(text));
  return Object.fromEntries(names.map((name, i) => [name, rows.map((row) => cell(row[i]))]));
}

describe("forecast", () => {
  test("gives the mean, its spread and the interval of --level", async () => {
    const [sd, z] = [Math.sqrt(1.25), 1.2815515655];
    expect(await csv(`forecast ${three} ${HALF} --steps 2 --level 0.8`)).toEqual({
      time: [4, 5],
      mean: near(4, 2),
      sd: near(1, sd),
      lower: near(4 - z, 2 - z * sd),
      upper: near(4 + z, 2 + z * sd),
    });
  });

  test("--last forecasts the data's own end, from one origin or a moving one", async () => {
    const line = `forecast ${three} ${HALF} --last 2`;
    expect(await csv(line)).toMatchObject({ time: [2, 3], observed: [4, 8], mean: near(1, 0.5) });
    expect((await csv(`${line} --origin moving`)).mean).toEqual(near(1, 2));
  });

  test("--at takes lists and ranges", async () => {
    const { time, mean } = await csv(`forecast ${three} ${HALF} --at 4,5:2:7`);
    expect({ time, mean }).toEqual({ time: [4, 5, 7], mean: near(4, 2, 0.5) });
  });

  test("dates go on in the data's own calendar", async () => {
    const { time } = await csv("forecast examples/data/earnings.csv --model level() --steps 2");
    expect(time).toEqual(["1981-01-01", "1981-04-01"]);
  });

  test("--future gives the inputs, and a step for each of its rows", async () => {
    const data = file("inputs.csv", "t,y,price\n1,2,1\n2,4,2\n3,6,3\n");
    const model = "--model regression(price)+noise() --fix price=2,mean=1,noiseVariance=1";
    const line = `forecast ${data} ${model} --future ${file("prices.csv", "Price\n10\n20\n")}`;
    expect((await csv(line)).mean).toEqual(near(21, 41));
    expect((await csv(`${line} --steps 1`)).mean).toEqual(near(21));
    await expect(kalmarJson(`${line} --steps 3`)).rejects.toThrow(/price|2 rows/);
  });

  test("a note or an error about --future names it", async () => {
    const data = file("short.csv", "t,y,price\n1,2,1\n2,4,2\n");
    const model = ["--model", "regression(price)+noise()", "--fix", "price=2,mean=1,noiseVariance=1"];
    const said = async (rows) => (await kalmar("forecast", data, ...model, "--future", file("p.csv", rows))).stderr;
    expect(await said("price\n1\n#2\n-999\n")).toMatch(/^note: In --future: .*line 3.*\nnote: In --future: .*-999/);
    expect(await said("price\n1\n2x\n3\n")).toMatch(/^kalmar: In --future: A bad cell at line 3/);
  });

  describe("--future with times of its own", () => {
    const data = file("dated.csv", "month,y,sale\n2020-01,1,FALSE\n2020-02,3,TRUE\n2020-03,1,FALSE\n");
    const model = "--model regression(sale)+noise() --fix sale=2,mean=1,noiseVariance=1";
    const line = (rows) => `forecast ${data} ${model} --future ${file("plan.csv", `month,sale\n${rows}`)}`;
    const PLAN = "2020-05,FALSE\n2020-03,FALSE\n2020-04,TRUE\n";

    test("gives each time its own row, and passes over the past", async () => {
      expect(await csv(line(PLAN))).toMatchObject({ time: ["2020-04-01", "2020-05-01"], mean: near(3, 1) });
      expect(await csv(`${line(PLAN)} --steps 1`)).toMatchObject({ time: ["2020-04-01"], mean: near(3) });
      expect(await csv(`${line(PLAN)} --at 2020-05-01`)).toMatchObject({ time: ["2020-05-01"], mean: near(1) });
    });

    test.each([
      [PLAN, "--steps 3", /2 times after the data's last, 2020-03-01, and needs 3/],
      [PLAN, "--at 2020-06-01", /does not have 2020-06-01/],
      ["2020-04,TRUE\n2020-04,FALSE\n", "", /has 2020-04-01 twice/],
      ["1,TRUE\n2,FALSE\n", "", /has numbers, but the data have dates/],
    ])("is refused when its rows are not the forecast's: %j %s", async (rows, flags, message) => {
      await expect(kalmarJson(`${line(rows)} ${flags}`)).rejects.toThrow(message);
    });
  });

  test("each channel has columns of its own", async () => {
    const columns = await csv("forecast examples/data/deaths.csv --value male,female --model varma(1,0) --steps 1");
    expect(Object.keys(columns)).toEqual(expect.arrayContaining(["time", "male.mean", "female.upper"]));
  });
});

test("fit adds the model's autocovariance to its details", async () => {
  const { details } = await kalmarJson(`fit ${three} ${HALF} --autocovariance 2`);
  expect(details.autocovariance.autocovariance).toEqual(near(4 / 3, 2 / 3, 1 / 3));
});

test("smooth gives a random walk's steps as its disturbances", async () => {
  const { stateDisturbance1 } = await csv(`smooth ${three} --model level() --fix levelVariance=1 --disturbances`);
  expect(stateDisturbance1.slice(0, 2)).toEqual(near(2, 4));
});

test("filter gives the one-step predictions and the standardised residuals", async () => {
  const { mean, residuals } = await csv(`filter ${three} ${HALF}`);
  expect({ mean, residuals }).toEqual({ mean: near(0, 1, 2), residuals: near(Math.sqrt(3), 3, 6) });
});

test("smooth bridges a gap in a random walk", async () => {
  const { time, mean, sd, level } = await csv(`smooth ${three} --model level() --fix levelVariance=1 --at 2.5`);
  expect({ time, mean, sd, level }).toEqual({ time: [2.5], mean: near(6), sd: near(0.5), level: near(6) });
});

describe("simulate", () => {
  test("needs no data, and repeats itself for a seed", async () => {
    const [first, again, other] = await Promise.all(
      [7, 7, 8].map((n) => csv(`simulate ${HALF} --steps 5 --seed ${n}`)),
    );
    expect(first.time).toEqual([1, 2, 3, 4, 5]);
    expect(again).toEqual(first);
    expect(other).not.toEqual(first);
  });

  test("paths given the data scatter about the forecast", async () => {
    const { time, ...paths } = await csv(`simulate ${three} ${HALF} --conditional --steps 1 --paths 400`);
    const values = Object.values(paths).flat();
    expect([time, values.length]).toEqual([[4], 400]);
    expect(Math.abs(values.reduce((a, b) => a + b) / 400 - 4)).toBeLessThan(4 / Math.sqrt(400));
  });
});

describe("select", () => {
  // R 4.2: arima(lh, c(p, 0, q)) has AIC 64.76 for (1,0), 64.18 for (3,0) and 65.52 for (1,1).
  test("lists the candidates of all its formulas in order, and saves the best", async () => {
    const saved = file("best.json");
    const models = "--model ar(1:2:3) --model arma(1,1)";
    const { model, aic } = await csv(`select examples/data/lh.csv ${models} --criterion aic --save ${saved}`);
    expect(model.slice(0, 2)).toEqual(["ar(1)", "ar(3)"]);
    expect(aic.slice(0, 2)).toEqual([64.76, 64.18].map((value) => expect.closeTo(value, 2)));
    expect((await kalmarJson(`fit --load ${saved}`)).model).toBe("ar(3)");
  });

  test("lists a candidate that cannot be fitted, with its reason", async () => {
    const models = ["--model", "car(1)", "--model", "car(1) + noise()"];
    const { status, stdout } = await kalmar("select", "examples/data/mcycle.csv", ...models);
    expect(status).toBe(0);
    expect(stdout).toMatch(/^car\(1\) was not fitted: .*noise/m);
  });
});

test("segment finds where the variance jumps", async () => {
  const values = Array.from({ length: 200 }, (_, i) => (i < 120 ? 1 : 100) * (((i * i * 7919) % 101) - 50));
  const data = file("jump.csv", values.join("\n"));
  const { changePoint } = await kalmarJson(`segment ${data} --order 1 --candidates 80:160 --unscored 0`);
  expect(changePoint).toBe(121);
});
