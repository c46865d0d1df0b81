// The built command as a process of its own: its streams, its exit status and its plug-ins.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { kalmarJson, words } from "../packages/cli/src/fixtures/kalmar.ts";
import { scratchFolder } from "../packages/cli/src/fixtures/scratch.ts";

const root = join(import.meta.dirname, "..");
const command = join(root, "bin/kalmar.js");
const file = scratchFolder();
const ozone = readFileSync(join(root, "examples/data/ozone.csv"), "utf8");
/** R 4.2's arima(ozone, c(1, 0, 0)) on the daily grid, which is the same model as car(1). */
const OZONE_LOG_LIKELIHOOD = -551.8606;

function kalmar(line, options = {}) {
  return spawnSync(process.execPath, [command, ...words(line)], { cwd: file("."), encoding: "utf8", ...options });
}

beforeAll(() => {
  execFileSync(process.execPath, [join(root, "scripts/set-up.mjs")]);
  file("ozone.csv", ozone);
}, 300_000);

test("- reads standard input", () => {
  const { logLikelihood, engine } = JSON.parse(kalmar("fit - --model car(1) --json", { input: ozone }).stdout);
  expect(logLikelihood).toBeCloseTo(OZONE_LOG_LIKELIHOOD, 3);
  expect(engine).toBe("wasm");
});

// The build puts leaner parts in the place of some of its libraries'. These need eigenvalues and special functions.
test.each([
  "fit --model carma(3,1)+noise()",
  "diagnose --model arma(2,1)",
  "fit --model garch(1,1,distribution=student)",
])("the build gives the same bits as the source for %s", async (start) => {
  const line = `${start} "${join(root, "examples/data/lynx-log10.csv")}"`;
  expect(JSON.parse(kalmar(`${line} --json`).stdout)).toEqual(await kalmarJson(line));
});

test("empty standard input is an error, with status 1", () => {
  expect(kalmar("fit - --model car(1)", { input: "" })).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(/^kalmar: .*(empty|no data).*\n$/),
  });
});

const LONG = "simulate --model ar(1) --fix ar1=0.5,sigma2=1,mean=0 --steps 100000 --csv";

test("long output arrives whole through a pipe", () => {
  const rows = kalmar(LONG, { maxBuffer: 2 ** 26 }).stdout.split("\n");
  expect(rows).toHaveLength(100_002);
  expect(rows.at(-2)).toMatch(/^100000,-?\d/);
});

test("a reader that goes away ends the command quietly", async () => {
  const child = spawn(process.execPath, [command, ...words(LONG)]);
  const complaints = child.stderr.toArray();
  await once(child.stdout, "data");
  child.stdout.destroy();
  expect(await once(child, "close")).toEqual([0, null]);
  expect(await complaints).toEqual([]);
});

test("the machine's time zone and locale change nothing", () => {
  const line = "forecast ozone.csv --model car(1) --steps 40";
  const abroad = kalmar(line, { env: { ...process.env, TZ: "Pacific/Auckland", LC_ALL: "de_DE.UTF-8" } });
  expect(abroad.stdout).toContain("1973-10-01");
  expect(abroad.stdout).toBe(kalmar(line, { env: { ...process.env, TZ: "UTC", LC_ALL: "C" } }).stdout);
});

describe("a plug-in, in a folder where Kalmar is not installed", () => {
  const decay = (stateSpace) => `
    import { defineModel, positive } from "kalmar";
    export const decay = defineModel({
      name: "decay",
      parameters: { rate: positive(), variance: positive() },
      stateSpace: ({ rate, variance }) => ${stateSpace},
    });`;

  test("names a model that is fitted, saved and loaded", () => {
    file("decay.mjs", decay("({ drift: [[-rate]], diffusion: [[2 * rate * variance]], observation: [[1]] })"));
    const fitted = kalmar("fit ozone.csv --plugin decay.mjs --model decay() --save decay.json --json");
    expect(JSON.parse(fitted.stdout).logLikelihood).toBeCloseTo(OZONE_LOG_LIKELIHOOD, 3);

    const direct = kalmar("forecast ozone.csv --plugin decay.mjs --model decay() --csv");
    expect(direct.stdout).toContain("1973-10-01");
    expect(kalmar("forecast --load decay.json --plugin decay.mjs --csv").stdout).toBe(direct.stdout);
    expect(kalmar("forecast --load decay.json").stderr).toMatch(/decay.*--plugin/);
  });

  test.each([
    ["does not parse", "export const = 1", /failed to load/],
    ["exports no model", "export const answer = 42", /exports no model/],
    ["throws while it is fitted", decay("undefinedName"), /undefinedName/],
  ])("that %s gets a short error", (_, text, message) => {
    const { status, stderr } = kalmar(`fit ozone.csv --plugin ${file("faulty.mjs", text)} --model decay()`);
    expect(stderr).toMatch(message);
    expect(stderr).toMatch(/^kalmar: .+\n(.+\n)?$/);
    expect(status).toBe(1);
  });
});
