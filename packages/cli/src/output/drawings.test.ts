import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { COMMANDS } from "../commands/index.ts";
import { kalmar } from "../fixtures/kalmar.ts";

const folder = mkdtempSync(join(tmpdir(), "kalmar-drawings-"));
afterAll(() => rmSync(folder, { recursive: true }));

const LH = ["examples/data/lh.csv", "--model", "ar(1)"];
const RUNS = {
  fit: [LH, "One-step predictions"],
  select: [["examples/data/lh.csv", "--model", "ar(1:3)"], "AICc by order"],
  forecast: [LH, "Forecast"],
  backtest: [[...LH, "--initial", "44"], "Accuracy by horizon"],
  smooth: [LH, "Smoothed signal"],
  filter: [LH, "One-step predictions"],
  simulate: [["--model", "ar(1)", "--fix", "ar1=0.5,sigma2=1,mean=0", "--steps", "20"], "Simulation"],
  spectrum: [LH, "Spectrum of the model"],
  diagnose: [LH, "Standardised residuals"],
  acf: [["examples/data/lh.csv"], "Autocorrelation"],
  decompose: [["examples/data/airline.csv"], "Decomposition"],
  segment: [["examples/data/nile.csv", "--order", "2", "--span", "25"], "Segments"],
};

test("every analysis is tried here", () => {
  expect(Object.keys(RUNS).sort()).toEqual(
    Object.keys(COMMANDS)
      .filter((name) => !/^(batch|worker)$/.test(name))
      .sort(),
  );
});

test.each(Object.entries(RUNS))(
  "%s writes its page and its main plot, and prints as ever",
  async (name, [args, title]) => {
    const [page, plot] = [join(folder, `${name}.html`), join(folder, `${name}.svg`)];
    const drawn = await kalmar(name, ...args, "--report", page, "--plot", plot);
    expect(drawn).toEqual({ ...(await kalmar(name, ...args)), status: 0 });
    expect(readFileSync(page, "utf8")).toMatch(new RegExp(`^<!doctype html>.*<h2>${title}</h2>`, "s"));
    expect(readFileSync(plot, "utf8")).toMatch(new RegExp(`^<svg [^>]*aria-label="${title}"`));
  },
);

test("rows that follow a saved fit are drawn after its own", async () => {
  const [saved, plot] = [join(folder, "saved.json"), join(folder, "more.svg")];
  await kalmar("fit", ...LH, "--save", saved);
  await kalmar("forecast", LH[0], "--load", saved, "--steps", "10", "--plot", plot);
  const ticks = /x-axis tick label.*?<\/g>/s
    .exec(readFileSync(plot, "utf8"))[0]
    .match(/(?<=>)\d+(?=<)/g)
    .map(Number);
  expect(Math.min(...ticks)).toBeGreaterThan(48);
  expect(Math.max(...ticks)).toBeGreaterThan(96);
});

test.each([
  ["--plot", "plot.png", /writes SVG; name a .svg file/],
  ["--report", "report.svg", /writes HTML/],
  ["--report", "absent/report.html", /no such folder/],
])("%s %s is refused before the work", async (flag, name, message) => {
  const { status, stdout, stderr } = await kalmar("fit", ...LH, flag, join(folder, name));
  expect([status, stdout, existsSync(join(folder, name))]).toEqual([1, "", false]);
  expect(stderr).toMatch(message);
});

test("a plot that cannot be drawn does not cost the result", async () => {
  const saved = join(folder, "level.json");
  await kalmar("fit", "examples/data/nile.csv", "--model", "level() + noise()", "--save", saved);
  const { status, stdout, stderr } = await kalmar("fit", "--load", saved, "--plot", join(folder, "none.svg"));
  expect([status, stdout, stderr]).toEqual([
    1,
    expect.stringContaining("levelVariance"),
    expect.stringContaining("need the data"),
  ]);
});
