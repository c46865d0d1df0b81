import fc from "fast-check";
import { expect, test } from "vitest";
import { read } from "../fixtures/reading.ts";
import { toCsv } from "./csv.ts";
import { terminalText } from "./terminal.ts";

test("numbers come back with every digit, and missing ones stay missing", async () => {
  const columns = fc.array(fc.oneof(fc.double({ noDefaultInfinity: true }), fc.constant(Number.NaN)));
  const survives = async (rest) => {
    const values = [1, ...rest.map((value) => value + 0)];
    expect((await read(toCsv({ y: values }))).values).toEqual(values);
    expect((await read(toCsv({ t: values.map((_, i) => i), y: values }))).values).toEqual(values);
  };
  await fc.assert(fc.asyncProperty(columns, survives), { seed: 1, numRuns: 200 });
});

test.each([
  ["=1+1", "'=1+1"],
  ["+A1", "'+A1"],
  ["-2+3", "'-2+3"],
  ["@SUM(A1)", "'@SUM(A1)"],
  [" =1", "' =1"],
  ["\t=1", "'\\u0009=1"],
  ['=A("b","c")', `"'=A(""b"",""c"")"`],
  ["a;=1", '"a;=1"'],
  ["\u001b[2J", "\\u001b[2J"],
  ["-2.5", "-2.5"],
])("%j stays text, as a name and as a cell", (text, written) => {
  expect(toCsv([[text, [text]]])).toBe(`${written}\n${written}\n`);
});

test("a long table loses no row between its pieces", () => {
  const y = Array.from({ length: 9000 }, (_, i) => i);
  expect(toCsv({ y })).toBe(`y\n${y.join("\n")}\n`);
});

test("columns of different lengths are refused", () => {
  expect(() => toCsv({ a: [1], b: [1, 2] })).toThrow(/"b" must be a list as long/);
});

test("a terminal is sent no control code, and no change of direction", () => {
  expect(terminalText("é\u001b]0;x\u0007\u009b\r\u202e\n")).toBe("é\\u001b]0;x\\u0007\\u009b\\u000d\\u202e\\u000a");
  expect(terminalText("a\nb", { multiline: true })).toBe("a\nb");
});
