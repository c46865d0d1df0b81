import { cpSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { resolve } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { allCommands, COMMANDS } from "./commands/index.ts";
import { kalmar, words } from "./fixtures/kalmar.ts";
import { scratchFolder } from "./fixtures/scratch.ts";
import { flagName } from "./flag.ts";

const root = resolve(import.meta.dirname, "../../..");
const commands = await allCommands();
const manual = readdirSync(`${root}/docs`)
  .filter((page) => page.endsWith(".md"))
  .map((page) => readFileSync(`${root}/docs/${page}`, "utf8"))
  .join();
const file = scratchFolder();

beforeAll(() => {
  cpSync(`${root}/examples/data`, file("."), { recursive: true });
  symlinkSync(file("lh.csv"), file("link.csv"));
  const before = process.cwd();
  process.chdir(file("."));
  return () => process.chdir(before);
});

test.each([[[]], [["--help"]], [["help"]], [["help", "--help"]]])(
  "kalmar %j lists every command, with examples",
  async (args) => {
    const { status, stdout } = await kalmar(...args);
    expect(status).toBe(0);
    for (const name of Object.keys(COMMANDS)) expect(stdout).toMatch(new RegExp(`^  ${name} `, "m"));
    expect(stdout).toContain("Examples:\n  kalmar fit");
  },
);

test("--version is the package's", async () => {
  const { version } = JSON.parse(readFileSync(`${root}/package.json`, "utf8"));
  expect((await kalmar("--version")).stdout).toBe(`${version}\n`);
});

describe.each(commands)("$name", ({ name, flags, examples }) => {
  const names = Object.keys(flags).map(flagName);

  test("--help shows every flag, and an example", async () => {
    const { status, stdout } = await kalmar(name, "--help");
    expect(status).toBe(0);
    for (const text of [...names, `kalmar ${name} `, ...examples]) expect(stdout).toContain(text);
    expect((await kalmar("help", name)).stdout).toBe(stdout);
  });

  test("the manual names it and every flag", () => {
    expect(readFileSync(`${root}/docs/command-line.md`, "utf8")).toContain(`| \`${name}\` `);
    // A page may describe a flag as the library's option of the same name.
    const named = (key) => new RegExp(`${flagName(key)}(?![\\w-])|\`${key}\\b`).test(manual);
    expect(Object.keys(flags).filter((key) => !named(key))).toEqual([]);
  });

  // These two need threads or a server, and have tests of their own.
  if (name === "batch" || name === "worker") return;
  test.each(examples)("%s", async (example) => {
    const { status, stdout, stderr } = await kalmar(...words(example).slice(1));
    expect(status, stderr).toBe(0);
    expect(stdout).toMatch(/\d/);
    expect(stdout).not.toMatch(/NaN|undefined|\[object/);
  });
});

test.each([
  ["fot lh.csv", /Unknown command "fot". Did you mean "fit"/],
  ["constructor", /Unknown command "constructor"/],
  ["lh.csv --model ar(1)", /Begin with a command/],
  ["fit", /FILE/],
  ["smooth", /smooth needs a FILE/],
  ["fit absent.csv --model ar(1)", /"absent.csv": there is no such file/],
  ["fit . --model ar(1)", /it is a folder/],
  ["fit lh.csv --modle ar(1)", /"--modle". Did you mean "--model"/],
  ["fit lh.csv --steps 3", /fit has no --steps; it belongs to .*forecast/],
  ["fit lh.csv --json=yes", /--json takes no value/],
  ["fit lh.csv --model", /--model needs a value/],
  ["fit lh.csv --model --json", /--model needs a value, but --json follows/],
  ["fit lh.csv --model ar(1) + noise()", /Put a formula in quotes/],
  ["fit lh.csv --model ar(1) --model ar(2)", /--model is given twice/],
  ["fit lh.csv --model ar(1:3)", /3 models.*select/],
  ["fit lh.csv --model ar(1) --json --csv", /--json or --csv/],
  ["fit lh.csv --model ar(1) --restarts many", /--restarts takes a number; got "many"/],
  ["fit lh.csv --model ar(1) --fix ar1", /NAME=NUMBER/],
  ["fit lh.csv --model ar(1) --fix ar1=", /--fix ar1 takes a number/],
  ["fit lh.csv --model ar(1) --fix ar1=0.1 --fix ar1=0.2", /"ar1" twice/],
  ["fit lh.csv --model ar(1) --fix ar2=0.1", /"ar2". Did you mean "ar1"/],
  ["fit lh.csv --model ar(1) --method berg", /"berg". Did you mean "burg"/],
  ["fit lh.csv --model ar(1) --transform sqrt", /log, or a Box-Cox power/],
  ["fit lh.csv --model ar(1) --value hormon", /Did you mean "hormone"/],
  ["fit lh.csv --model ar(1) --period 4", /--period/],
  ["fit lh.csv --fix ar1=0.5", /--fix needs --model/],
  ["fit lh.csv --model ar(1) --plugin absent.mjs", /"absent.mjs" does not exist/],
  ["fit lh.csv --model ar(1) --save lh.csv", /would overwrite "lh.csv"/],
  ["fit lh.csv --model ar(1) --save link.csv", /would overwrite "link.csv"/],
  ["fit lh.csv --model own.json+noise() --save own.json", /would overwrite "own.json", which is also given as --model/],
  ["forecast lh.csv --input-model x=own.json --save own.json", /also given as --input-model/],
  ["fit lh.csv --model ar(1) --save absent/fit.json", /no such folder/],
  ["fit lh.csv --model ar(1) --save .", /is a folder/],
  ["fit --load lh.csv", /saved fit/],
  ["forecast lh.csv --model ar(1) --steps 0", /steps.* at least 1/],
  ["forecast lh.csv --model ar(1) --steps 1e12", /limit/],
  ["forecast lh.csv --model ar(1) --steps 2 --at 50", /--steps or --at/],
  ["forecast lh.csv --model ar(1) --at 1:1e12", /limit/],
  ["forecast lh.csv --model ar(1) --at 60:50", /ranges that rise/],
  ["forecast lh.csv --model ar(1) --at 2020-01-01", /not dates/],
  ["forecast ozone.csv --model car(1) --at 160", /takes dates/],
  ["forecast lh.csv --model ar(1) --level 95", /between 0 and 1/],
  ["forecast lh.csv --model ar(1) --future lh.csv", /reads none/],
  ["forecast huron.csv --model ar(1)+regression(since1920)", /since1920/],
  ["forecast lh.csv --model ar(1) --last 3 --steps 2", /--steps goes beyond the data/],
  ["forecast lh.csv --model ar(1) --origin moving", /--origin needs --last/],
  ["fit lh.csv --model ar(1) --order-statistics", /czar/],
  ["select lh.csv", /select needs --model/],
  ["select lh.csv --model ar(1:2) --criterion bick", /Did you mean "bic"/],
  ["filter lh.csv --model ar(1) --form squareroot", /Did you mean "square-root"/],
  ["simulate --model noise() --fix noiseVariance=1,mean=0", /needs --steps or --at/],
  ["simulate --steps 5", /needs a FILE to fit, or --load, or --model/],
  ["simulate --model ar(1) --fix ar1=0.5,mean=0 --steps 5", /sigma2/],
  ["segment nile.csv --window 1900", /two times/],
  ["segment nile.csv --window a:b", /so --window takes a number/],
  ["segment ozone.csv --candidates 3:9", /so --candidates takes dates/],
])("kalmar %s is refused in a line or two", async (line, message) => {
  const { status, stdout, stderr } = await kalmar(...words(line));
  expect(stderr).toMatch(message);
  expect(stderr).toMatch(/^kalmar: .+\n(.+\n)?$/);
  expect(stderr).not.toContain("KALMAR_DEBUG");
  expect({ status, stdout }).toEqual({ status: 1, stdout: "" });
});

test("a sheet's name stays text, though it looks like a number", async () => {
  const { stderr } = await kalmar("acf", `${root}/packages/io/src/fixtures/ozone-openpyxl.xlsx`, "--sheet", "03");
  expect(stderr).toContain('Unknown sheet "03"');
});
