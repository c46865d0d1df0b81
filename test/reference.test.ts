// Runs the built command on the reference cases, whose values come from published tables, other programs and dense
// algebra. Each case names its source.
import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";

const root = join(import.meta.dirname, "..");
const reference = join(root, "test/reference");

function expectNear(actual, wanted, rule, path) {
  if (Array.isArray(wanted)) {
    expect(actual, path).toHaveLength(wanted.length);
    for (const [i, each] of wanted.entries()) expectNear(actual[i], each, rule, `${path}[${i}]`);
    return;
  }
  expect(actual, path).toBeTypeOf("number");
  const tolerance = (rule.within ?? 0) + (rule.relative ?? 0) * Math.abs(wanted);
  expect(Math.abs(actual - wanted), `${path} is ${actual}, not ${wanted}`).toBeLessThanOrEqual(tolerance);
}

const RULES = {
  near: expectNear,
  atLeast: (actual, wanted, _, path) => expect(actual, path).toBeGreaterThanOrEqual(wanted),
  atMost: (actual, wanted, _, path) => expect(actual, path).toBeLessThanOrEqual(wanted),
  equals: (actual, wanted, _, path) => expect(actual, path).toEqual(wanted),
  matches: (actual, wanted, _, path) => expect(actual, path).toMatch(new RegExp(wanted, "i")),
};

/** `expected` has the shape of the output, down to objects whose keys are rules. */
function check(actual, expected, path) {
  const rules = Object.keys(RULES).filter((rule) => rule in expected);
  for (const rule of rules) RULES[rule](actual, expected[rule], expected, path);
  if (rules.length > 0) return;
  for (const [key, inner] of Object.entries(expected)) check(actual?.[key], inner, `${path}.${key}`);
}

beforeAll(() => void execFileSync(process.execPath, [join(root, "scripts/set-up.mjs")]), 300_000);

describe.each(readdirSync(join(reference, "cases")))("%s", (file) => {
  test.each(JSON.parse(readFileSync(join(reference, "cases", file), "utf8")))("$name", (item) => {
    const { status, stdout, stderr } = spawnSync(
      process.execPath,
      [join(root, "bin/kalmar.js"), ...item.args, "--json"],
      {
        cwd: reference,
        encoding: "utf8",
        timeout: 100_000,
        maxBuffer: 2 ** 28,
      },
    );
    expect(stderr).not.toMatch(/^\s+at .*:\d+/m);
    expect(status, stderr).toBe(item.fails ? 1 : 0);
    if (item.fails) expect(stderr).toMatch(new RegExp(item.fails, "is"));
    else check(JSON.parse(stdout), item.expect, "result");
  });
});
