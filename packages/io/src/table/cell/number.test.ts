import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { read, refusalOf } from "../../fixtures/reading.ts";
import { parseNumber } from "./number.ts";

describe("one number", () => {
  test("is rounded as the language rounds it, under either mark", () => {
    const digits = (most) => fc.string({ unit: fc.constantFrom(..."0123456789"), minLength: 1, maxLength: most });
    const texts = fc.oneof(
      fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
      fc.tuple(fc.constantFrom("", "-", "+"), digits(10), digits(10)).map(([sign, a, b]) => `${sign}${a}.${b}`),
    );
    fc.assert(
      fc.property(texts, (text) => {
        expect([parseNumber(text, "."), parseNumber(text.replace(".", ","), ",")]).toEqual([+text, +text]);
      }),
      { seed: 1, numRuns: 5000 },
    );
  });

  test.each([
    ["1,234,567.5", 1234567.5],
    ["12,34,567", 1234567],
    ["1'234.5", 1234.5],
    ["−2.5", -2.5],
    ["(2.5)", -2.5],
    ["2.5-", -2.5],
    ["-$1,200", -1200],
    ["3 €", 3],
    ["5%", 5],
    ["1.5D+03", 1500],
    ["１２.５", 12.5],
    [".5", 0.5],
    ["5.", 5],
    ["0e0", 0],
  ])("%s is %d", (text, value) => {
    expect(parseNumber(text, ".")).toBe(value);
  });

  test.each(["", "-", ".", "1e", "e5", "0x10", "0b1", "1_000", "1,23", "0,123", "1.2.3", "1 2", "--1", "-1-", "3 kg"])(
    "%j is none",
    (text) => {
      expect(parseNumber(text, ".")).toBeNaN();
    },
  );
});

describe("a column's decimal mark", () => {
  test.each([
    ["t;y\n1;1.234\n2;2,5\n", [1234, 2.5]],
    ["t;y\n1;1,234\n2;2.5\n", [1234, 2.5]],
    ["t;y\n1;1,234\n2;2,345\n", [1.234, 2.345]],
    ["t;y\n1;963\n2;1.120\n", [963, 1120]],
    ["t\ty\n0,5\t1,234\n1,5\t2,345\n", [1.234, 2.345]],
    ['t,y\n1,"1,234"\n2,"2,345"\n', [1234, 2345]],
    ["t,y\n1,1.234\n2,2.345\n", [1.234, 2.345]],
  ])("%j has %j", async (text, values) => {
    expect((await read(text)).values).toEqual(values);
  });

  test.each(["t\ty\n1\t1,234\n2\t2,345\n", "t;y\n1;1.234\n2;2.345\n"])("%j needs the option", async (text) => {
    expect(await refusalOf(() => read(text))).toMatch(/^ambiguous-input.*line 2.*--decimal/);
    const readings = [await read(text, { decimal: "." }), await read(text, { decimal: "," })];
    expect(readings.map(({ values }) => values[0]).sort()).toEqual([1.234, 1234]);
  });
});

describe("missing values", () => {
  const spellings = ["", " ", '""', "NA", "n/a", "NaN", "null", "None", "#N/A", "<NA>", "\\N", ".", "-", "?", ":"];

  test.each(spellings)("%j is missing, in the first row or the last", async (text) => {
    expect((await read(`t,y\n1,${text}\n2,5\n3,${text}\n`)).values).toEqual([Number.NaN, 5, Number.NaN]);
  });

  test("further spellings match as text or as numbers, but never a time", async () => {
    expect(await read("t,y\n0,0.0\n1,Off\n2,5\n", { missing: [0, "off"] })).toMatchObject({
      time: [0, 1, 2],
      values: [Number.NaN, Number.NaN, 5],
    });
  });
});
