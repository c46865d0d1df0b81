import { expect, test } from "vitest";
import { kalmar } from "../fixtures/kalmar.ts";

const run = (command, file, ...flags) => kalmar(command, `examples/data/${file}.csv`, ...flags);
const rows = ({ stdout }) =>
  stdout
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));

test("acf transforms and differences first", async () => {
  const { stdout } = await run(
    "acf",
    "airline",
    "--transform",
    "log",
    "--difference",
    "1,12",
    "--lags",
    "12",
    "--json",
  );
  // acf(diff(diff(log(AirPassengers)), 12), 12)$acf[c(2, 13)]
  const { acf } = JSON.parse(stdout);
  expect([acf[1], acf[12]]).toEqual([expect.closeTo(-0.341123798298, 10), expect.closeTo(-0.38661285965, 10)]);
});

test("acf's CSV has both halves of a cross-correlation", async () => {
  const table = rows(await run("acf", "sales", "--value", "sales,lead", "--difference", "1", "--lags", "4", "--csv"));
  expect(table[0].slice(-2)).toEqual(["sales~lead.ccf", "lead~sales.ccf"]);
  // ccf(diff(BJsales), diff(BJsales.lead)) at lags 3 and −3
  expect(table[4].slice(-2).map(Number)).toEqual([
    expect.closeTo(0.720070408309, 10),
    expect.closeTo(0.0546389332509, 10),
  ]);
});

test("spectrum names the peak in the data's unit, by either method", async () => {
  for (const method of ["fourier", "lomb-scargle"]) {
    const { stdout } = await run("spectrum", "deaths", "--value", "male", "--method", method);
    expect(stdout).toMatch(/period (12|12\.0\d*|11\.9\d*) months/);
  }
});

test("spectrum refuses the flags of the kind that it is not giving", async () => {
  expect((await run("spectrum", "lh", "--at", "0.1")).stderr).toContain("--at needs --model");
  expect((await run("spectrum", "lh", "--model", "ar(1)", "--taper", "0.1")).stderr).toContain(
    "--taper is for the spectrum of the data",
  );
});

test("decompose's CSV has parts that add up to the values", async () => {
  const [header, ...table] = rows(await run("decompose", "earnings", "--seasonal-window", "periodic", "--csv"));
  expect(header).toEqual(["time", "values", "trend", "seasonal", "remainder", "adjusted"]);
  for (const [, value, trend, seasonal, remainder] of table.map((row) => row.map(Number)))
    expect(trend + seasonal + remainder).toBeCloseTo(value, 10);
});

test("diagnose says what its tests find", async () => {
  expect((await run("diagnose", "lynx-log10", "--model", "ar(1)")).stdout).toMatch(/^Ljung-Box .* correlation$/m);
});
