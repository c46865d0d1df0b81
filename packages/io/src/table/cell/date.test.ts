import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { read, refusalOf } from "../../fixtures/reading.ts";
import { parseSeries, readTable, splitTable } from "../index.ts";
import { dateParser, midnightOf, parseDate } from "./date.ts";

const file = (dates) =>
  `date;y\n${dates
    .split("|")
    .map((date, i) => `${date};${i}\n`)
    .join("")}`;
const timesOf = async (dates, options?) => (await read(file(dates), options)).time.join("|");
const hoursOf = async (dates, options?) =>
  Array.from((await parseSeries(file(dates), options)).series.time, (days) => Math.round(24 * days));

afterEach(() => vi.unstubAllEnvs());

test("midnight agrees with the language's calendar", () => {
  const days = fc.tuple(
    fc.integer({ min: 100, max: 9999 }),
    fc.integer({ min: 1, max: 12 }),
    fc.integer({ min: 1, max: 31 }),
  );
  const agrees = ([year, month, day]) => {
    const date = new Date(Date.UTC(year, month - 1, day));
    expect(midnightOf(year, month, day)).toBe(date.getUTCDate() === day ? date.getTime() : Number.NaN);
  };
  fc.assert(fc.property(days, agrees), { seed: 1, numRuns: 3000 });
});

describe.each(["UTC", "America/Los_Angeles", "Australia/Lord_Howe"])("on a machine in %s", (zone) => {
  test.each([
    ["2020-03-23", "2020-03-23|2020/3/23|2020.03.23|20200323|23/03/2020|3/23/2020|23.3.20|23-03-2020|43913"],
    ["2020-03-23", "23 Mar 2020|23-MAR-20|23MAR2020|March 23rd, 2020|Mon, 23 Mar 2020|23. März 2020|2020年3月23日"],
    ["2020-03-23", "23 de marzo de 2020|2020-W13|2020-03-23/2020-03-29|2020-03-23 00:00:00"],
    ["2020-03-01", "2020-03|2020M03|2020/03|03/2020|03.2020|202003|Mar 2020|March-20|2020 Mar|mars 2020"],
    ["2020-07-01", "2020Q3|2020-Q3|2020 q3|Q3 2020|3Q20|2020H2"],
    ["2020-03-08T02:30:00", "2020-03-08T02:30|2020-03-08 02:30:00.000|8 March 2020 2:30 am|20200308T0230|202003080230"],
    ["2020-03-23T14:00:00", "3/23/2020 2:00:00 PM|3/23/2020 2 PM|23.03.2020 14.00|2020-03-23 14|2020032314"],
    ["2020-03-24", "2020-03-23 24:00|3/24/2020 12:00 AM"],
  ])("%s has many spellings: %s", async (iso, spellings) => {
    vi.stubEnv("TZ", zone);
    for (const spelling of spellings.split("|")) expect(await timesOf(spelling), spelling).toBe(iso);
  });

  test.each([
    "2020-03-23T14:00:00+05:30",
    "2020-03-23 14:00+0530",
    "2020-03-23T08:30:00.000000000Z",
    "2020-03-23 03:30:00-05",
    "23 Mar 2020 09:30 CET",
    "Mon Mar 23 08:30:00 UTC 2020",
    "2020-03-23T09:30+01:00[Europe/Paris]",
    "Mon Mar 23 2020 09:30:00 GMT+0100 (Central European Standard Time)",
  ])("%s keeps its offset", async (spelling) => {
    vi.stubEnv("TZ", zone);
    expect(await timesOf(`${spelling}|2020-03-23T09:01Z`)).toBe("2020-03-23T08:30:00Z|2020-03-23T09:01:00Z");
  });
});

describe("the column settles what one date cannot", () => {
  test.each([
    ["01/02/2020|13/02/2020", "2020-02-01|2020-02-13"],
    ["01/02/2020|01/13/2020", "2020-01-02|2020-01-13"],
    ["01.02.2020|03.05.2020", "2020-02-01|2020-05-03"],
    ["01/11/2020|01/12/2020|01/01/2021", "2020-11-01|2020-12-01|2021-01-01"],
    ["11/01/2020|12/01/2020|01/01/2021", "2020-11-01|2020-12-01|2021-01-01"],
    ["Dec-99|Jan-00", "1999-12-01|2000-01-01"],
    ["Dec-49|Jan-50", "1949-12-01|1950-01-01"],
    ["1871.1|1871.12|1872.01", "1871-10-01|1871-12-01|1872-01-01"],
    ["1949|1949.25|1950", "1949|1949.25|1950"],
    ["2020.01|2020.02|2020.03", "2020.01|2020.02|2020.03"],
    ["12:00|12:00:30|1:00 pm", "43200|43230|46800"],
  ])("%s", async (dates, times) => {
    expect(await timesOf(dates)).toBe(times);
  });

  test.each([
    ["01/02/2020|02/03/2020|03/05/2020", /^ambiguous-input.*day.*month.*--date-order/],
    ["01/01/2020|01/02/2020|01/03/2020", /^ambiguous-input.*--date-order/],
    ["20-03-01|20-03-02|20-03-03", /^ambiguous-input.*year.*ymd/],
    ["Jan-20|Jan-21", /^ambiguous-input.*four digits/],
    ["23:00|00:00", /^ambiguous-input.*line 3/],
    ["2020-01-01T10:00+01:00|2020-01-01T11:00", /^ambiguous-input.*--time-zone/],
    ["13/01/2020|14/01/2020|01/15/2020", /line 4.*"01\/15\/2020" is not a date/],
    ["2021-02-28|2021-02-29", /line 3.*not a date/],
    ["2021-02-28 10:00|2021-02-28 25:00|2021-02-28 10:60", /2 bad cells/],
  ])("%s is refused", async (dates, message) => {
    expect(await refusalOf(() => timesOf(dates))).toMatch(message);
  });

  test("dateOrder settles the rest", async () => {
    const orders = await Promise.all(["dmy", "mdy", "ymd"].map((dateOrder) => timesOf("01/02/03", { dateOrder })));
    expect(orders).toEqual(["2003-02-01", "2003-01-02", "2001-02-03"]);
  });

  test.each([
    ["31/01/2020|29/02/2020|31/03/2020|30/04/2020", "months"],
    ["2019-06-30|2019-09-30|2019-12-31|2020-03-31", "quarters"],
    ["2019Q3|2019Q4|2020Q1|2020Q2", "quarters"],
  ])("%s count in %s", async (dates, unit) => {
    expect((await parseSeries(file(dates))).series).toMatchObject({
      time: Float64Array.of(0, 1, 2, 3),
      calendar: { unit },
    });
  });
});

describe("a date in several columns", () => {
  test.each([
    ["Year,Month,y\n2020,Mar,5\n2020,Apr,6\n", ["2020-03-01", "2020-04-01"]],
    ["Month,Year,y\n3,2020,5\n4,2020,6\n", ["2020-03-01", "2020-04-01"]],
    ["year,quarter,y\n2020,4,5\n2021,Q1,6\n", ["2020-10-01", "2021-01-01"]],
    ["date y\nMar 2020 5\nApr 2020 6\n", ["2020-03-01", "2020-04-01"]],
    ["No,year,month,day,hour,y\n1,2020,3,1,0,5\n2,2020,3,1,1,6\n", ["2020-03-01T00:00:00Z", "2020-03-01T01:00:00Z"]],
    ["Date;Time;y\n01.03.2020;00:00;5\n01.03.2020;01:00;6\n", ["2020-03-01T00:00:00Z", "2020-03-01T01:00:00Z"]],
    ["time y\n2020-03-01 00:00 5\n2020-03-01 01:00 6\n", ["2020-03-01T00:00:00Z", "2020-03-01T01:00:00Z"]],
  ])("%j", async (text, time) => {
    expect(await read(text)).toMatchObject({ time, values: [5, 6] });
  });
});

test("a time zone beside plain numbers is noted", async () => {
  expect((await read(file("1|2|3"), { timeZone: "Europe/Berlin" })).notes).toMatch(/--time-zone has no effect/);
});

describe("across a clock change", () => {
  const berlin = { timeZone: "Europe/Berlin" };
  const autumn = "2020-10-25 01:00|2020-10-25 02:00|2020-10-25 02:00|2020-10-25 03:00";

  test("hours with offsets stay an hour apart", async () => {
    expect(await hoursOf("2020-10-25T02:00+02:00|2020-10-25T02:00+01:00|2020-10-25T03:00+01:00")).toEqual([0, 1, 2]);
  });

  test("midnights stay a day apart", async () => {
    expect(await hoursOf("2020-03-29T00:00+01:00|2020-03-30T00:00+02:00")).toEqual([0, 24]);
    expect(await hoursOf("2020-03-28T23:00Z|2020-03-29T22:00Z", berlin)).toEqual([0, 24]);
  });

  test("a zone tells the repeated hour's passes apart, with the rows in either direction", async () => {
    expect(await hoursOf(autumn, berlin)).toEqual([0, 1, 2, 3]);
    const reversed = autumn.split("|").reverse().join("|");
    expect(await hoursOf(reversed, berlin)).toEqual([0, 1, 2, 3]);
    expect((await read(file(reversed), berlin)).values).toEqual([3, 2, 1, 0]);
  });

  test("a zone holds for dates that are written as numbers", async () => {
    expect(await hoursOf("2020102501|2020102502|2020102502|2020102503", berlin)).toEqual([0, 1, 2, 3]);
  });

  test("each series of a long table has both passes", async () => {
    const rows = autumn.split("|").flatMap((time) => [`a,${time},1`, `b,${time},2`]);
    const groups = splitTable(await readTable(`id,time,y\n${rows.join("\n")}`, berlin), "id");
    const hours = [...groups].map(({ series }) =>
      [...series.time].map((days) => Math.round(24 * (days - series.time[0]))),
    );
    expect(hours).toEqual(Array(2).fill([0, 1, 2, 3]));
  });

  test("with no zone, a note asks for one", async () => {
    expect((await read(file(autumn))).notes).toMatch(/line 4.*--time-zone/);
  });

  test("a zone closes the spring's gap, and has no time inside it", async () => {
    expect(await hoursOf("2020-03-29 01:00|2020-03-29 03:00", berlin)).toEqual([0, 1]);
    expect(await refusalOf(() => hoursOf("2020-03-29 02:30", berlin))).toMatch(/not a date/);
  });
});

test("the parser that remembers agrees with the plain one", () => {
  const pick = (words) => fc.constantFrom(...words.split("|"));
  const texts = fc
    .tuple(
      pick("2020-03-23|23.03.2020|3/4/20|Mar 23, 2020|20200323|Mon Mar 23|Mar-20|x"),
      pick(" |T|_|, | at "),
      pick("0|09|12|13|24|25|0930"),
      pick("|:00|:30|:60|:5|:30:15|:30:15.25|:30:15,5|:00:60|.30"),
      pick("| pm|AM|Z|+05:30| +0100| CET| UTC 2020|5"),
    )
    .map((parts) => parts.join(""));
  const remembering = dateParser();
  fc.assert(
    fc.property(texts, (text) => void expect(remembering(text)).toEqual(parseDate(text))),
    { seed: 1, numRuns: 8000 },
  );
});
