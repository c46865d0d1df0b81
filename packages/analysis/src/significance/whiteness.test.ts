import { indices, seededRandom } from "@kalmar/numerics";
import { expect, test } from "vitest";
import { at, column, expectNear, expectRefusal, whiteNoise } from "../fixtures/data.ts";
import { kolmogorovTail } from "./kolmogorov.ts";
import { whiteness } from "./whiteness.ts";

const check = (columns, fitted = 0) =>
  whiteness(
    { channels: columns.map((_, c) => `y${c}`) },
    columns.map((values) => Float64Array.from(values)),
    { lags: 10, level: 0.95, used: { residuals: () => fitted, squares: () => 0 } },
  );
const numbers = ({ statistic, df, pValue }) => [statistic, df, pValue];
const changes = (values) => values.slice(1).map((x, t) => x - values[t]);
const lh = check([column("lh")]);

test("the portmanteau tests are R's, at each lag", () => {
  // Box.test(lh, 10, "Ljung"); Box.test(lh, 10); Box.test(lh, 3, "Ljung"); Box.test((lh - mean(lh))^2, 10, "Ljung")
  expectNear(numbers(lh.ljungBox), [25.3509303605, 10, 0.00471855659526]);
  expectNear(numbers(lh.boxPierce), [23.0948095261, 10, 0.0104019788971]);
  expectNear(
    numbers(lh.ljungBox.byLag).map((each) => each[3]),
    [19.7561001945, 3, 0.000190687707546],
  );
  expectNear(numbers(lh.squaredLjungBox), [19.8197398826, 10, 0.0310044918665]);
});

test("a lag with no degree of freedom left has no p-value, and at the last lag a warning", () => {
  expect(Array.from(check([column("lh")], 2).ljungBox.byLag.pValue, Number.isNaN).lastIndexOf(true)).toBe(2);
  expect(check([column("lh")], 10).warnings).toEqual([expect.stringContaining("more lags")]);
});

test("Jarque-Bera and the QQ points are R's", () => {
  // tseries::jarque.bera.test(lh); sort(qqnorm(lh)$x)[c(1, 20)]
  expectNear(numbers(lh.jarqueBera), [1.75666101588, 2, 0.415475966824]);
  expectNear(at(lh.qq.theoretical, 0, 19), [-2.31099133826, -0.237202109329]);
  expect(at(lh.qq.sample, 0, 47)).toEqual([1.4, 3.5]);
});

test("Kolmogorov's law is exact up to 100 values, and within 0.0003 beyond", () => {
  // 1 - .Call(stats:::C_pKolmogorov2x, d, n)
  const small = [
    [0.7, 1],
    [0.6, 2],
    [0.3, 5],
    [0.274, 10],
    [0.1, 100],
  ].map(([d, n]) => kolmogorovTail(d, n));
  expectNear(small, [0.6, 0.32, 0.664, 0.371520384543, 0.252692757006]);
  const large = [
    [0.05, 101],
    [0.08, 101],
    [0.135, 101],
    [0.04, 1000],
  ].map(([d, n]) => kolmogorovTail(d, n));
  expectNear(large, [0.951366290745, 0.511973563052, 0.0457026341481, 0.0793395549754], 3e-4);
});

test("the cumulative periodogram's test is R's", () => {
  // q <- (n - 1) %/% 2; I <- Mod(fft(x))[1 + 1:q]^2; ks.test((cumsum(I) / sum(I))[-q], "punif", exact = TRUE)
  const { statistic, pValue } = check([changes(column("nile"))]).cumulativePeriodogram;
  expectNear([statistic, pValue], [0.274798735198, 0.00107533804048]);
  expectNear([lh.cumulativePeriodogram.statistic, lh.cumulativePeriodogram.pValue], [0.465354395126, 6.93223005205e-5]);
});

test("the cumulative periodogram leaves its band exactly when its test rejects", () => {
  const outcomes = indices(150).map((seed) => {
    const { cumulative, lower, upper, pValue } = check([whiteNoise(25, seed)]).cumulativePeriodogram;
    expect(cumulative.some((share, i) => share < lower[i] || share > upper[i])).toBe(pValue < 0.05);
    return pValue < 0.05;
  });
  expect(new Set(outcomes).size).toBe(2);
});

test("with half the values missing, Ljung-Box keeps the mean of its chi-squared law", () => {
  const random = seededRandom(1);
  const gappy = () => indices(240).map(() => (random.uniform() < 0.5 ? Number.NaN : random.normal()));
  const mean = indices(200).reduce((total) => total + check([gappy()]).ljungBox.statistic / 200, 0);
  // Its standard error is √(20 / 200). Ignoring the gaps would give about 20.
  expect(Math.abs(mean - 10)).toBeLessThan(1);
});

test("several channels get Hosking's joint test", () => {
  // statsmodels: VAR(sales.diff()).fit(0).test_whiteness(10, adjusted=True)
  const { ljungBox, channels } = check([changes(column("sales", "sales")), changes(column("sales", "lead"))]);
  expectNear([ljungBox.statistic, ljungBox.df], [213.4800821234807, 40]);
  expect(Object.keys(channels)).toEqual(["y0", "y1"]);
});

test("residuals that only alternate fail the tests with no NaN, and constant ones are refused", () => {
  const found = check([indices(40).map((t) => (-1) ** t)]);
  expect([found.ljungBox, found.cumulativePeriodogram].map(({ pValue }) => pValue < 1e-6)).toEqual([true, true]);
  expect(found.squaredLjungBox.statistic).toBe(0);
  expectRefusal(() => check([indices(40).map(() => 0)]), "degenerate-series", /constant/);
});
