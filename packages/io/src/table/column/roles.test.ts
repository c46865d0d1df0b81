import { describe, expect, test } from "vitest";
import { read, refusalOf } from "../../fixtures/reading.ts";
import { parseSeries, readTable, splitTable, tableColumn } from "../index.ts";

describe("with no columns named", () => {
  test.each([
    ["1 5 0.1\n2 6 0.2\n", [0.1, 0.2]],
    ["t,y,Flux_Err\n1,5,0.1\n2,6,0.2\n", [0.1, 0.2]],
    ["# mjd mag err\n1 5 0.1\n2 6 0.2\n", [0.1, 0.2]],
    ["A variable star\n\n1 5 0.1\n2 6 0.2\n", [0.1, 0.2]],
    ["1 V 5 0.1\n2 V 6 0.2\n", [0.1, 0.2]],
    ["y,sd\n5,0.1\n6,0.2\n", [0.1, 0.2]],
    ['{"errors": [0.1, 0.2], "values": [5, 6]}', [0.1, 0.2]],
    ["t,y,price\n1,5,0.1\n2,6,0.2\n", undefined],
  ])("%j has the errors %j", async (text, errors) => {
    expect(await read(text)).toMatchObject({ time: [1, 2], values: [5, 6], errors });
  });

  test("other columns of numbers are inputs, and a bad one costs only itself", async () => {
    const { series, notes } = await parseSeries("t,y,price,cost,site\n1,5,2,3,a\n2,6,NA,3x,b\n");
    expect(series.inputs).toEqual({ price: Float64Array.of(2, Number.NaN) });
    expect(notes.join()).toMatch(/"cost" is no input.*line 3/);
  });
});

describe("named columns", () => {
  const text = "Sale,Day,North,South,Err\nTRUE,2,5,7,1\nfalse,1,6,8,2\n";

  test("are found in any case, or by position, and are sorted together", async () => {
    const { series } = await parseSeries(text, { time: "DAY", value: "south,3", error: [5, "err"], inputs: ["sale"] });
    expect(series).toMatchObject({
      time: Float64Array.of(1, 2),
      values: Float64Array.of(8, 6, 7, 5),
      errors: Float64Array.of(2, 2, 1, 1),
      channels: ["south", "North"],
      inputs: { sale: Float64Array.of(0, 1) },
    });
  });

  test("none leaves out the time and the errors", async () => {
    expect(await read("7 5 1\n9 6 1\n", { time: "none", value: 2, error: false })).toMatchObject({
      time: [1, 2],
      errors: undefined,
    });
  });

  test("the library's JSON keeps its inputs", async () => {
    const { series } = await parseSeries('{"inputs": {"x": [3, 4]}, "values": [5, 6]}', { inputs: ["x"] });
    expect(series).toMatchObject({ values: Float64Array.of(5, 6), inputs: { x: Float64Array.of(3, 4) } });
  });

  test.each([
    [{ value: "nort" }, /Did you mean "North"/],
    [{ inputs: ["price"] }, /^missing-input/],
    [{ time: "day", value: "Day" }, /given twice/],
    [{ value: "north", error: 3 }, /given twice/],
    [{ value: "north,south", error: "err" }, /1 columns, but there are 2/],
  ])("%j is refused", async (options, message) => {
    expect(await refusalOf(() => read(text, options))).toMatch(message);
  });

  test("names that differ only in case need the exact one", async () => {
    expect((await read("ab,AB\n1,2\n", { value: "AB" })).values).toEqual([2]);
    expect(await refusalOf(() => read("ab,AB\n1,2\n", { value: "Ab" }))).toMatch(/^ambiguous-input/);
  });

  test("a repeated name gains a number", async () => {
    expect((await readTable("t,y,y,y_2\n1,2,3,4\n")).columns).toEqual(["t", "y", "y_3", "y_2"]);
  });

  test("one column can be had in the file's order", async () => {
    expect(tableColumn(await readTable(text), "north", [])).toEqual(Float64Array.of(5, 6));
  });
});

describe("__proto__ is only a name", () => {
  test.each([
    "t,constructor,__proto__\n1,5,7\n2,6,8\n",
    '[{"t": 1, "constructor": 5, "__proto__": 7}, {"t": 2, "constructor": 6, "__proto__": 8}]',
    '{"t": [1, 2], "constructor": [5, 6], "__proto__": [7, 8]}',
  ])("%j", async (text) => {
    const { series } = await parseSeries(text);
    expect(series.channels).toEqual(["constructor"]);
    expect(Object.entries(series.inputs)).toEqual([["__proto__", Float64Array.of(7, 8)]]);
    expect((await read(text, { value: "__proto__" })).values).toEqual([7, 8]);
  });

  test("a record that lacks such a key does not inherit it", async () => {
    expect((await read('[{"toString": 1}, {}]')).values).toEqual([1, Number.NaN]);
  });
});

describe("a long table", () => {
  const text = "id,date,y\nb,02/01/2020,1\n__proto__,13/01/2020,2\nb,01/01/2020,3\nc,01/01/2020,x\n,01/01/2020,4\n";

  test("splits in order of appearance, with the order of dates settled over all groups", async () => {
    const groups = splitTable(await readTable(text), "ID");
    const [first, second] = groups;
    expect([groups.count, first.id, second.id]).toEqual([4, "b", "__proto__"]);
    expect(first.series).toMatchObject({ time: Float64Array.of(0, 1), values: Float64Array.of(3, 1) });
  });

  test("times of day may start again with each series", async () => {
    const groups = splitTable(await readTable("id,time,y\na,09:00,1\na,10:00,2\nb,09:00,3\nb,10:00,4\n"), "id");
    expect([...groups].map(({ series }) => [...series.time])).toEqual(Array(2).fill([32_400, 36_000]));
  });

  test("a bad cell or an empty id costs only its own group", async () => {
    const errors = [...splitTable(await readTable(text), 1)].map(({ error }) => error?.message);
    expect(errors).toEqual([
      undefined,
      undefined,
      expect.stringMatching(/line 5.*"x"/),
      expect.stringMatching(/line 6/),
    ]);
  });
});
