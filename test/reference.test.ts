// Runs the command line on the reference cases, whose values come from published tables, other programs and dense
// algebra. Each case names its source.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { kalmar } from "../packages/cli/src/fixtures/kalmar.ts";

const reference = join(import.meta.dirname, "reference");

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
  matches: (actual, wanted, _, path) =>
    expect(typeof actual === "string" ? actual : JSON.stringify(actual), path).toMatch(new RegExp(wanted, "i")),
};

/** `expected` has the shape of the output, down to objects whose keys are rules. */
function check(actual, expected, path) {
  const rules = Object.keys(RULES).filter((rule) => rule in expected);
  for (const rule of rules) RULES[rule](actual, expected[rule], expected, path);
  if (rules.length > 0) return;
  for (const [key, inner] of Object.entries(expected)) check(actual?.[key], inner, `${path}.${key}`);
}

beforeAll(() => {
  const before = process.cwd();
  process.chdir(reference);
  return () => process.chdir(before);
});

describe.each(readdirSync(join(reference, "cases")))("%s", (file) => {
  const cases = JSON.parse(readFileSync(join(reference, "cases", file), "utf8"));
  test.each(cases.map((item) => [item.name, item]))("%s", async (_, item) => {
    const { status, stdout, stderr } = await kalmar(...item.args, "--json");
    expect(stderr).not.toContain("KALMAR_DEBUG");
    expect(status, stderr).toBe(item.fails ? 1 : 0);
    if (item.fails) expect(stderr).toMatch(new RegExp(item.fails, "is"));
    else check(JSON.parse(stdout), item.expect, "result");
  });
});
