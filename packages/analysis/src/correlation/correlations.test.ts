import { indices } from "@kalmar/numerics";
import { expect, test } from "vitest";
import { column, expectNear, expectRefusal, whiteNoise } from "../fixtures/data.ts";
import { correlations } from "./correlations.ts";
import { directProducts, transformedProducts } from "./lagged-products.ts";

const changes = (values) => values.slice(1).map((x, t) => x - values[t]);

test.each([
  [100, 100, -99, 99],
  [64, 64, 0, 63],
  [37, 5, -4, 36],
  [20, 20, 15, 40],
  [20, 20, -45, -3],
])("sums by transform are the direct ones, for lengths %i and %i at lags %i to %i", (n, m, first, last) => {
  const [x, y] = [Float64Array.from(whiteNoise(n, 1)), Float64Array.from(whiteNoise(m, 2))];
  expectNear(transformedProducts(x, y, first, last), directProducts(x, y, first, last), 1e-12);
});

test("missing values and absent rows both give R's correlations", () => {
  // acf(presidents, 5, na.action = na.pass); pacf(presidents, 5, na.action = na.pass)
  const values = column("presidents");
  const time = indices(values.length).filter((t) => !Number.isNaN(values[t]));
  for (const input of [values, { time, values: time.map((t) => values[t]) }]) {
    const { acf, pacf } = correlations(input, { lags: 5 });
    expectNear(acf, [1, 0.768374619254, 0.660321241161, 0.48366402004, 0.396737652465, 0.24967478794]);
    expectNear(pacf, [1, 0.768374619254, 0.170707055105, -0.171664119538, 0.0552434615518, -0.133290201264]);
  }
});

test("many lags of a series with gaps begin as few do", () => {
  const values = whiteNoise(2000, 3).map((x, t) => (t % 17 === 0 ? Number.NaN : x));
  expectNear(correlations(values, { lags: 900 }).acf.subarray(0, 21), correlations(values, { lags: 20 }).acf, 1e-13);
});

test("the bands are z / √n and Bartlett's", () => {
  const { band, bartlettBand, lag } = correlations(column("lh"));
  const white = 1.959963984540054 / Math.sqrt(48);
  expectNear([band, ...bartlettBand.subarray(1, 3)], [white, white, white * Math.sqrt(1 + 2 * 0.575524475524 ** 2)]);
  expect(lag.length).toBe(17);
});

test("cross-correlations are R's", () => {
  // ccf(diff(BJsales), diff(BJsales.lead), 4)
  const values = { sales: changes(column("sales", "sales")), lead: changes(column("sales", "lead")) };
  const [pair] = correlations({ values }, { lags: 4 }).pairs;
  expect([pair.channel, pair.other, pair.lag[7]]).toEqual(["sales", "lead", 3]);
  expectNear(
    pair.ccf,
    [
      -0.0295452195939, 0.0546389332509, -0.0584431898769, 0.0969763905122, -0.00317034004626, 0.0709234726944,
      -0.380291495492, 0.720070408309, 0.10448884065,
    ],
  );
});

test("the unit and a pedestal change nothing", () => {
  const values = column("nile");
  for (const change of [(x) => x * 1e-200, (x) => x * 1e200, (x) => x + 1e15])
    expectNear(correlations(values.map(change)).pacf, correlations(values).pacf, 1e-12);
});

test("a lag with no pairs is missing, and a warning says so", () => {
  const { acf, warnings } = correlations(
    whiteNoise(60, 1).map((x, t) => (t % 2 ? Number.NaN : x)),
    { lags: 2 },
  );
  expect(Array.from(acf, Number.isNaN)).toEqual([false, true, false]);
  expect(warnings).toEqual([expect.stringContaining("1 apart")]);
});

test("what has no correlations is refused", () => {
  expectRefusal(() => correlations([0.1, 0.1, 0.1]), "degenerate-series", /constant/);
  expectRefusal(() => correlations([1, null]), "too-few-observations", /1 observation;/);
  expectRefusal(() => correlations([1, 2, 4], { lags: 3 }), "bad-option", /only 2 steps/);
  expectRefusal(() => correlations([1, 2, 4], { lag: 1 }), "bad-option", /"lags"/);
  expectRefusal(() => correlations({ time: [0, 1, 2.5], values: [1, 2, 4] }), "off-grid", /spectrum/);
  expectRefusal(() => correlations({ time: [0, 1, 1], values: [1, 2, 4] }), "repeated-time", /1 is repeated/);
});
