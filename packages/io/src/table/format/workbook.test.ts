import { readFileSync } from "node:fs";
import fc from "fast-check";
import { strToU8, unzipSync, zipSync } from "fflate";
import { afterEach, describe, expect, test, vi } from "vitest";
import { read, refusalOf } from "../../fixtures/reading.ts";
import { readTable } from "../index.ts";
import { FILE_LIMITS } from "../options.ts";

const fixture = (path) => readFileSync(new URL(path, import.meta.url));

/** A workbook whose sheets are lists of rows; a cell is a number, a text, or its own XML. */
function workbook(sheets, settings = "", level = 6) {
  const cell = (value) => {
    if (typeof value === "number") return `<c><v>${value}</v></c>`;
    return value.startsWith("<") ? value : `<c t="inlineStr"><is><t>${value}</t></is></c>`;
  };
  const row = (cells) => (typeof cells === "string" ? cells : `<row>${cells.map(cell).join("")}</row>`);
  const names = Object.keys(sheets);
  const each = (write) => names.map(write).join("");
  const state = (name) => (name === "Hidden" ? "hidden" : "visible");
  const parts = {
    "xl/workbook.xml": `<x:workbook>${settings}${each((name, i) => `<x:sheet name="${name}" state="${state(name)}" r:id="r${i}"/>`)}</x:workbook>`,
    "xl/_rels/workbook.xml.rels": `<all>${each((_, i) => `<Relationship Id="r${i}" Type="a/worksheet" Target="${i}.xml"/>`)}</all>`,
    "xl/sharedStrings.xml": "<sst><si><r><t>R&amp;</t></r><r><t>D</t></r><rPh><t>ar</t></rPh></si></sst>",
    "xl/styles.xml": `<styles><numFmts><numFmt numFmtId="164" formatCode="[Red]0.0 &quot;days&quot;"/></numFmts>
      <cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="20"/><xf numFmtId="164"/></cellXfs></styles>`,
    ...Object.fromEntries(names.map((name, i) => [`xl/${i}.xml`, `<sheet>${sheets[name].map(row).join("")}</sheet>`])),
  };
  return zipSync(Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)])), { level });
}

const styled = (style, value) => `<c s="${style}"><v>${value}</v></c>`;
const table = (...values) => [["t", "y"], ...values.map((value, i) => [i + 1, value])];

afterEach(() => vi.unstubAllEnvs());

describe("cells", () => {
  // Written by openpyxl, with a title, a margin, a side note and a second sheet; and by XlsxWriter, counting from 1904.
  test.each(["ozone-openpyxl.xlsx", "ozone-1904.xlsx"])("%s equals the CSV", async (name) => {
    const { time, values } = await read(fixture("../../../../../test/reference/data/open/ozone.csv"));
    expect(await read(fixture(`../../fixtures/${name}`))).toMatchObject({ time, values });
  });

  test("dates do not depend on the machine's zone, or on the rounding of a fraction of a day", async () => {
    vi.stubEnv("TZ", "Asia/Tokyo");
    const rows = [
      [styled(1, 59), 1],
      [styled(1, 43831.0416666666), 2],
      ['<c t="d"><v>2020-01-01T02:00:00</v></c>', 3],
    ];
    expect((await read(workbook({ A: rows }))).time).toEqual([
      "1900-02-28T00:00:00Z",
      "2020-01-01T01:00:00Z",
      "2020-01-01T02:00:00Z",
    ]);
  });

  test("a time of day joins its date, and a unit in a format makes no date", async () => {
    const rows = [[styled(1, 43831), styled(2, 0.5), styled(3, 7)]];
    expect(await read(workbook({ A: rows }))).toMatchObject({ time: ["2020-01-01T12:00:00"], values: [7] });
  });

  test("day numbers with no format count from the workbook's own year", async () => {
    const bytes = workbook(
      {
        A: [
          ["date", "y"],
          [42369, 1],
        ],
      },
      '<workbookPr date1904="1"/>',
    );
    expect((await read(bytes)).time).toEqual(["2020-01-01"]);
  });

  test("shared text is joined and decoded", async () => {
    expect((await readTable(workbook({ A: [['<c t="s"><v>0</v></c>'], [1]] }))).columns).toEqual(["R&D"]);
  });

  test("a formula gives its result, text gives its number, and #N/A is missing", async () => {
    const rows = table("<c><f>1-1</f><v>0</v></c>", "2,5", '<c t="e"><v>#N/A</v></c>', "<c/>");
    expect((await read(workbook({ A: rows }))).values).toEqual([0, 2.5, Number.NaN, Number.NaN]);
  });

  test("an error, and a formula that was never computed, are bad cells", async () => {
    const rows = table(1, '<c t="e"><v>#DIV/0!</v></c>', "<c><f>B2</f><v/></c>", "<c><f>B2*2</f><v>0</v></c>");
    expect(await refusalOf(() => read(workbook({ A: rows }, '<calcPr fullCalcOnLoad="1"/>')))).toMatch(
      /row 3, column "y": "#DIV\/0!".*row 4.*"=B2".*row 5.*"=B2\*2"/,
    );
  });

  test("a stray cell in the far corner is noted, and the space before it is not filled", async () => {
    const rows = [...table(5, 6, 7, 8, 9), '<row r="1048576"><c r="XFD1048576" t="str"><v>note</v></c></row>'];
    expect(await read(workbook({ A: rows }))).toMatchObject({
      values: [5, 6, 7, 8, 9],
      notes: expect.stringMatching(/1048576/),
    });
  });
});

describe("sheets", () => {
  test.each([{ delimiter: ";" }, { encoding: "latin1" }])("%o, which is for text, is noted", async (options) => {
    const { values, notes } = await read(workbook({ Data: table(3, 4) }), options);
    expect(values).toEqual([3, 4]);
    expect(notes).toMatch(/has no effect on a workbook/);
  });

  test("the one visible sheet with data is read", async () => {
    expect((await read(workbook({ About: [["Sales"]], Hidden: table(1, 2), Data: table(3, 4) }))).values).toEqual([
      3, 4,
    ]);
  });

  test("several need the option, which takes a name or a number", async () => {
    const bytes = workbook({ North: table(1, 2), South: table(3, 4) });
    expect(await refusalOf(() => read(bytes))).toMatch(/^ambiguous-input.*"North", "South".*--sheet/);
    for (const sheet of ["south", 2]) expect((await read(bytes, { sheet })).values).toEqual([3, 4]);
    expect(await refusalOf(() => read(bytes, { sheet: "Suoth" }))).toMatch(/Did you mean "South"/);
  });
});

describe("unsound workbooks", () => {
  test("another kind of archive is named as such", async () => {
    expect(await refusalOf(() => read(zipSync({ "a.csv": strToU8("1\n2\n") })))).toMatch(/zip archive.*Unpack/);
  });

  test("one that unpacks beyond the limit is refused first", async () => {
    // The size is checked for plausibility against the packed one, so the sheet is stored unpacked.
    const bytes = Buffer.from(workbook({ A: table(1, 2) }, "", 0));
    bytes.writeUInt32LE(FILE_LIMITS.workbookBytes + 1, bytes.lastIndexOf("PK\x01\x02") + 24);
    expect(await refusalOf(() => read(bytes))).toMatch(/^limit-exceeded.*unpacked/);
  });

  test("so is a sheet of too many cells", async () => {
    const rows = Array(Math.ceil(FILE_LIMITS.sheetCells / 16_384)).fill(['<c r="XFD1"><v>1</v></c>']);
    expect(await refusalOf(() => read(workbook({ A: rows })))).toMatch(/^limit-exceeded.*cells/);
  });

  test("a changed digit fails the checksum", async () => {
    const bytes = Buffer.from(workbook({ A: table(1234, 2) }, "", 0));
    expect((await read(bytes)).values).toEqual([1234, 2]);
    bytes.write("9", bytes.indexOf("1234"));
    expect(await refusalOf(() => read(bytes))).toMatch(/^bad-file.*damaged: "xl\/0.xml" fails its checksum/);
  });

  test("one that has lost its styles is refused, since its dates would be numbers", async () => {
    const { "xl/styles.xml": _, ...rest } = unzipSync(fixture("../../fixtures/ozone-1904.xlsx"));
    expect(await refusalOf(() => read(zipSync(rest)))).toMatch(/damaged: its styles are absent/);
  });

  test("no damaged byte changes a value", async () => {
    const sound = workbook({ A: table(1.5, 22, 333) });
    for (let at = 0; at < sound.length; at++) {
      const outcome = await read(sound.with(at, sound[at] ^ 4)).catch((error) => error);
      if (outcome.name !== "KalmarError") expect(outcome.values).toEqual([1.5, 22, 333]);
    }
  });

  test("damaged bytes or XML end in a series or a KalmarError", async () => {
    const sound = workbook({ A: table(1, 2, 3) });
    const damaged = fc.tuple(fc.nat(sound.length - 1), fc.nat(255)).map(([at, byte]) => sound.with(at, byte));
    const piece = fc.constantFrom(
      ...`<row>|</row>|<row r="0">|<row r="1e9">|<c>|<c s="1">|<c s="2" r="B2">|<c t="s">|<c r="1">|</c>|<v>1e99</v>|<v>-7e5</v>|<v>3</v>|<v>x</v>|<f/>|&#0;|<`.split(
        "|",
      ),
    );
    const garbled = fc
      .array(piece, { maxLength: 6 })
      .map((pieces) => workbook({ A: [`<row><c s="1">${pieces.join("")}</c></row>`] }));
    await fc.assert(
      fc.asyncProperty(fc.oneof(damaged, garbled), async (bytes) => void (await refusalOf(() => read(bytes)))),
      { seed: 1, numRuns: 800 },
    );
  });
});
