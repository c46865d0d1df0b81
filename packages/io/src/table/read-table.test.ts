import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { read, refusalOf } from "../fixtures/reading.ts";
import { parseSeries, readTable } from "./index.ts";

const data = (path) => readFileSync(new URL(`../../../../test/reference/data/${path}`, import.meta.url));
const clean = { time: ["2020-01-13", "2020-01-14", "2020-01-16", "2020-01-17"], values: [1234.5, -2.25, 0, 40] };
const lines = (row = (time, value, _index) => `${time},${value}`) =>
  clean.time.map((time, i) => `${row(time, clean.values[i], i)}\n`).join("");
const csv = `date,y\n${lines()}`;
const comma = (value) => String(value).replace(".", ",");
const records = clean.time.map((date, i) => ({ date, y: clean.values[i] }));
const json = JSON.stringify(records, null, 1);

describe("the result equals the clean file's", () => {
  test.each([
    ["a byte-order mark", `\ufeff${csv}`],
    ["UTF-16", Buffer.from(`\ufeff${csv}`, "utf16le")],
    ["UTF-16, high byte first", Buffer.from(`\ufeff${csv}`, "utf16le").swap16()],
    ["UTF-16 with no mark", Buffer.from(csv, "utf16le")],
    ["an ArrayBuffer", new TextEncoder().encode(csv).buffer],
    ["Windows line ends", csv.replaceAll("\n", "\r\n")],
    ["old Mac line ends", csv.replaceAll("\n", "\r")],
    ["doubled returns", csv.replaceAll("\n", "\r\r\n")],
    ["no last line end", csv.trim()],
    ["a DOS end mark", `${csv}\x1a`],
    ["tabs", csv.replaceAll(",", "\t")],
    ["bars", csv.replaceAll(",", "|")],
    ["padding", csv.replaceAll(",", " ,  ")],
    ["a delimiter at each line's end", csv.replaceAll("\n", ",\n")],
    ["quotes", `"date","y"\n${lines((time, value) => `"${time}","${value}"`)}`],
    ["Excel's sep line", `sep=:\n${csv.replaceAll(",", ":")}`],
    ["semicolons and decimal commas", `date;y\n${lines((time, value) => `${time};${comma(value)}`)}`],
    ["decimal commas in quotes", `date,y\n${lines((time, value) => `${time},"${comma(value)}"`)}`],
    ["thousands commas", csv.replace("1234.5", '"1,234.5"')],
    ["thousands points", lines((time, value) => `${time};${comma(value)}`).replace("1234", "1.234")],
    ["thousands spaces", lines((time, value) => `${time};${comma(value)}`).replace("1234", "1\u202f234")],
    ["no header", lines()],
    ["whitespace and comments", `# Flow\n#\n${lines((time, value) => `  ${time}   ${value} # read by eye`)}# end\n`],
    ["prose above a whitespace table", `Daily flow at the weir\n${lines().replaceAll(",", " ")}`],
    ["units in a whitespace header", `% date flow (m3/s)\n${lines().replaceAll(",", " ")}`],
    ["titles", `Flow,\nStation,1234\n,\n\n${csv}`],
    ["a row of units", csv.replace("\n", "\nYYYY-MM-DD,m/s\n")],
    ["a header of three rows", `Price,Close,High\nTicker,ABC,ABC\nDate,,\n${lines((t, y) => `${t},${y},9`)}`],
    ["blank rows", csv.replace("-2.25\n", "-2.25\n\n,\n  \n")],
    ["a total and a footnote", `${csv}Total,1272.25\n\nSource: the weir\n`],
    ["R's row names", `"","date","y"\n${lines((time, value, i) => `"${i + 1}","${time}",${value}`)}`],
    ["R's write.table", `"date" "y"\n${lines((time, value, i) => `"${i + 1}" ${time} ${value}`)}`],
    ["pandas' index", `,date,y\n${lines((time, value, i) => `${3 * i},${time},${value}`)}`],
    ["pandas' index twice", `,Unnamed: 0,date,y\n${lines((time, value, i) => `${i},${i},${time},${value}`)}`],
    ["pandas' dates as the index", `,0\n${lines()}`],
    ["an id column", `id,date,y\n${lines((time, value, i) => `${i + 1},${time},${value}`)}`],
    ["the date second", `y,date\n${lines((time, value) => `${value},${time}`)}`],
    ["a column of words", `date,site,y\n${lines((time, value) => `${time},"North, ""upper""\nend",${value}`)}`],
    ["a stray zero byte in unused text", `date,y,site\n${lines((t, y, i) => `${t},${y},North${i ? "" : "\0"}`)}`],
    ["rows in reverse", `date,y\n${lines().trim().split("\n").reverse().join("\n")}`],
    ["Markdown", `| date | y |\n|---|---|\n${lines((time, value) => `| ${time} | ${value} |`)}`],
    ["JSON records", json],
    ["JSON rows", JSON.stringify([["date", "y"], ...records.map(Object.values)])],
    ["JSON columns", JSON.stringify({ date: clean.time, y: clean.values })],
    ["the library's own JSON", JSON.stringify({ values: clean.values, time: clean.time })],
    ["JSON lines", records.map((record) => JSON.stringify(record)).join("\r\n")],
    ["JSON keyed by date", JSON.stringify({ y: Object.fromEntries(records.map(Object.values)) })],
    ["pandas' split JSON", JSON.stringify({ columns: ["y"], index: clean.time, data: clean.values.map((y) => [y]) })],
    ["JSON in a wrapper", JSON.stringify({ status: "ok", result: { unit: "m", rows: records } })],
    ["JSON with a comment and a last comma", `// exported\n${json.replace("}\n]", "},\n]")}`],
    ["JSON in a fence", `\`\`\`json\n${json}\n\`\`\`\n`],
  ])("%s", async (_, contents) => {
    expect(await read(contents)).toMatchObject({ ...clean, errors: undefined });
  });

  const ozone = String(data("open/ozone.csv"))
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split(","));
  test.each(["de.csv", "gaps.csv", "rownames.csv", "shuffled.csv", "titled.csv", "utf16.txt"])(
    "ozone-%s",
    async (name) => {
      const { time, values } = await read(data(`made/ozone-${name}`));
      const present = time.flatMap((date, i) => (Number.isNaN(values[i]) ? [] : [[date, String(values[i])]]));
      expect(present).toEqual(ozone);
    },
  );
});

describe("encodings", () => {
  test("what is not UTF-8 is Windows-1252, and a note says so", async () => {
    const table = await readTable(Buffer.from("t;Gr\xf6\xdfe \x80\n1;2\n", "latin1"));
    expect(table).toMatchObject({ columns: ["t", "Größe €"], notes: [expect.stringContaining("--encoding")] });
  });

  test("another code page can be named", async () => {
    const table = await readTable(Buffer.from("t;\xf6\xe5\xed\xe0\n1;2\n", "latin1"), { encoding: "windows-1251" });
    expect(table.columns).toEqual(["t", "цена"]);
  });

  test("characters of several bytes do not shift the cells after them", async () => {
    const rows = Array.from({ length: 3000 }, (_, i) => `${i},${i % 700 === 0 ? "温度" : "a"},${i / 8}`);
    expect((await read(`t,site,y\n${rows.join("\n")}`)).values).toEqual(rows.map((_, i) => i / 8));
  });
});

describe("one column", () => {
  test.each([
    ["y\n1,5\n2,5\n0,25\n", [1.5, 2.5, 0.25]],
    ["y\n1\n\n3\n4\n\n\n", [1, Number.NaN, 3, 4]],
    ['y\n1\n3\n""\n', [1, 3, Number.NaN]],
    ["NA\n2\n3\n", [Number.NaN, 2, 3]],
    ["y\n\n1\n\n2\n\n3\n", [1, 2, 3]],
    ["3, 1, NA, 2", [3, 1, Number.NaN, 2]],
    ['"","x"\n"1",3\n"2",1\n', [3, 1]],
    [",0\n0,3\n1,1\n", [3, 1]],
    ["y,remark\n3,checked\n1,checked\n2,\n", [3, 1, 2]],
    ["[3, null, NaN]", [3, Number.NaN, Number.NaN]],
  ])("%j has its rows counted", async (text, values) => {
    expect(await read(text)).toMatchObject({ time: values.map((_, i) => i + 1), values });
    expect((await parseSeries(text)).counted).toBe(true);
  });
});

describe("nothing is passed over in silence", () => {
  test.each([
    [`Flow\n\n${csv}`, /Skipped line 1 \("Flow"\) above/],
    [`${csv}Total,9\n`, /Skipped line 6 \("Total 9"\) below/],
    [csv.replace("-2.25\n", "-2.25\n#2020-01-15,7\n"), /comment on line 4/],
    [csv.replace("-2.25\n", "-2.25\nNA,NA\n"), /Skipped line 4, with neither/],
    [csv.replace(",-2.25", ""), /Too few fields on line 3/],
    [csv.replace("-2.25", "-999"), /--missing=-999/],
    ['t,y,note\n1,5,"a\n2,3,b\n3,4,c"\n4,2,d\n', /quote that opens on line 2/],
    ["id,t,y\nb,1,2\nb,2,3\n#7,1,2\n#7,2,3\n", /comment on line 4 and 1 more.*in quotes/],
    ["a,b\n3,1\n1,2\n4,3\n", /Sorted.*--time none/],
    ["0\n2.4\n2.1\n", /--header yes/],
    ["ratio\n-\n2.4\n2.1\n", /the - on line 2 as a missing value/],
    ["Year,Jan,Feb,Mar\n1949,1,2,3\n1950,4,5,6\n", /only "Jan" is read/],
  ])("%j", async (text, note) => {
    expect((await read(text)).notes).toMatch(note);
  });

  test("a clean file has no notes", async () => {
    expect((await read(csv)).notes).toBe("");
  });
});

describe("refusals", () => {
  test.each([
    ["t,y\r\n\r\n1,2\r\n2,2.4x\r\n3,#DIV/0!\r\n4,1\r\n", /2 bad.*line 4, column "y": "2.4x".*line 5.*"#DIV\/0!"/],
    [`y\n1\n2\n${"1e999\n".repeat(9)}`, /9 bad cells.*and 4 more/],
    ['t,note,y\n1,"a\nb",2\n2,c,x\n3,d,4\n', /line 4, column "y"/],
    ["2.4x\n2\n3\n", /line 1.*"2.4x"/],
    ["y\noops\n2\n3\n", /line 2.*"oops"/],
    ["y\n2\n3\noops\n", /line 4.*"oops"/],
    ["t,y\n,0\n2,1\n3,2\n", /line 2.*no time/],
    ["t,y,err\n1,2,-1\n2,3,1\n", /line 2, column "err".*standard deviation/],
    ["t,y\n1,1,234\n2,5\n3,6\n", /2 fields, but line 2 has 3/],
    ["1 2 0.1\n2 0.1\n3 4 0.1\n4 5 0.1\n", /3 fields, but line 2 has 2/],
    ['t,y\n1,"2\n2,3\n', /quote that opens on line 2 is never closed/],
    ["1,5\n0,5\n3,25\n", /^ambiguous-input.*--delimiter/],
    ['"t,y"\n"1,5"\n"2,3"\n', /^ambiguous-input.*in quotes/],
    ["", /no data/],
    ["t,y\n", /no data/],
    [",,\n,,\n", /no data/],
    ["t,y\n1,NA\n2,NA\n", /"y" has no observations/],
    ["[1, Infinity]", /item 2.*"Infinity"/],
    ['{"a": [1, 2], "b": [1]}', /"b" has 1 rows/],
    ['{"a": [{"y": 1}], "b": [{"y": 2}]}', /several tables/],
    ['[{"y": 1}', /not valid JSON/],
    ["<!DOCTYPE html>\n<p>404", /HTML/],
    [Uint8Array.of(0x1f, 0x8b, 8, 0), /gzip/],
    [Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0), /\.xls/],
    [Uint8Array.of(137, 80, 78, 71, 13, 10, 26, 10, 0, 0, 0, 13), /binary/],
    [7, /bytes or text/],
  ])("%j", async (contents, message) => {
    expect(await refusalOf(() => read(contents))).toMatch(message);
  });

  test("a header cannot be declared for JSON", async () => {
    expect(await refusalOf(() => read("[[2020, 2021], [1, 2]]", { header: true }))).toMatch(/--header.*JSON/);
  });

  test("options settle what the file does not", async () => {
    expect((await read("1,5\n0,5\n", { delimiter: "none" })).values).toEqual([1.5, 0.5]);
    expect((await read("1,5\n0,6\n", { delimiter: "comma" })).values).toEqual([6, 5]);
    expect((await read("0\n2.4\n", { header: true })).values).toEqual([2.4]);
    expect((await read("2020\nsales\n3\n", { skip: 1 })).values).toEqual([3]);
    expect(await refusalOf(() => read("2020\ny\n3\n4\nx\n", { skip: 1 }))).toMatch(/line 5/);
  });

  test.each([
    [{ delimeter: ";" }, /Did you mean "delimiter"/],
    [{ delimiter: "ab" }, /one punctuation mark/],
    [{ encoding: "klingon" }, /Unknown --encoding/],
    [{ decimal: ";" }, /decimal mark/],
    [{ skip: -1 }, /--skip/],
    [{ sheet: 1 }, /this is text/],
    [{ timeZone: "Mars/Base" }, /Unknown --time-zone/],
  ])("the option %j", async (options, message) => {
    expect(await refusalOf(() => read(Buffer.from(csv), options))).toMatch(message);
  });
});
