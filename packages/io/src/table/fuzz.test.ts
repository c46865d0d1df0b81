import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { read, refusalOf } from "../fixtures/reading.ts";
import { readTable, splitTable } from "./index.ts";

const settings = { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? 1500) };
const pick = (words) => fc.constantFrom(...words.split("¦"));
const joined = (part, maxLength, between = "") => fc.array(part, { maxLength }).map((parts) => parts.join(between));

const cell = pick(
  '¦ ¦0¦1¦2¦-3¦2.5¦1,5¦1.234¦1e999¦NA¦x¦date¦year¦month¦day¦err¦id¦Total¦(m)¦---¦#¦# t y¦"¦""¦"a¦__proto__¦\0¦é¦Jan¦Q1¦12:00¦2020¦202003¦2020-01-01¦01/02/03¦13.1.2020¦2020-10-25 02:00¦2020-01-01T00:00+01:00',
);
const tables = fc
  .tuple(pick(",¦;¦\t¦ ¦|"), pick("\n¦\r\n¦\r"))
  .chain(([delimiter, end]) => joined(joined(cell, 4, delimiter), 8, end));
const date = joined(pick("0¦1¦01¦12¦13¦31¦99¦0000¦2020¦9999¦-¦-¦/¦/¦.¦:¦ ¦T¦Z¦+¦Q¦W¦M¦jan¦pm¦utc¦24:00¦+99:99¦年"), 8);
const dates = joined(
  date.map((text) => `${text};1`),
  4,
  "\n",
).map((rows) => `date;y\n${rows}`);
const key = pick("time¦values¦errors¦inputs¦columns¦data¦index¦__proto__¦2020-01-01¦1¦");
const { document } = fc.letrec((tie) => ({
  document: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(0, 1.5, null, true, "x", "2020-01-01"),
    fc.array(tie("document"), { maxLength: 3 }),
    fc.dictionary(key, tie("document"), { maxKeys: 3 }),
  ),
}));
const options = fc.oneof(
  fc.constant({}),
  fc.record(
    {
      header: fc.boolean(),
      skip: fc.nat(2),
      delimiter: pick("space¦none¦,¦tab"),
      dateOrder: pick("dmy¦ymd"),
      timeZone: pick("Europe/Berlin"),
      time: fc.constantFrom(1, 2, false, "1,2"),
      value: fc.constantFrom(1, 2, "2,3"),
    },
    { requiredKeys: [] },
  ),
);

describe("any file ends in a sound series or a KalmarError", () => {
  test.each([
    ["bytes", fc.uint8Array({ maxLength: 60 })],
    ["tables", tables],
    ["dates", dates],
    ["JSON", document.map((value) => JSON.stringify(value))],
  ])("random %s", async (_, files) => {
    const ends = async (contents, given) => {
      await refusalOf(async () => {
        const { time, values } = await read(contents, given);
        expect(time.every((t) => typeof t === "string" || Number.isFinite(t))).toBe(true);
        expect(values.some(Number.isFinite) && !values.some((y) => Math.abs(y) === Infinity)).toBe(true);
      });
      await refusalOf(async () => [...splitTable(await readTable(contents), 1)]);
    };
    await fc.assert(fc.asyncProperty(files, options, ends), settings);
  });
});

test("a sound table is read right or refused as ambiguous, however it is dressed", async () => {
  const dress = fc.record({
    values: fc.array(fc.option(fc.integer({ min: -3e6, max: 3e6 }), { freq: 8 }), { minLength: 3, maxLength: 30 }),
    decimals: fc.nat(4),
    marks: fc.constantFrom(",.", ";.", ";,", "\t.", "\t,", " .", "|."),
    time: pick("none¦count¦fraction¦iso¦dotted"),
    headed: fc.boolean(),
    title: pick("¦¦# made up\n¦Monthly report of the station\n\n"),
    end: pick("\n¦\r\n"),
  });
  const reads = async ({ values, decimals, marks: [delimiter, mark], time, headed, title, end }) => {
    // Lines such as 1,5 whose whole parts keep rising are two columns, so the last value repeats the first.
    const numbers = [1, ...values, 1].map((value) => (value === null ? Number.NaN : value / 10 ** decimals));
    const written = (x, digits) => (Number.isNaN(x) ? "NA" : x.toFixed(digits).replace(".", mark));
    const iso = (i) => new Date(Date.UTC(2020, 0, 13 + i)).toISOString().slice(0, 10);
    const times = {
      none: () => [],
      count: (i) => [i + 1],
      fraction: (i) => [written(i * 0.75, 2)],
      iso: (i) => [iso(i)],
      dotted: (i) => [iso(i).split("-").reverse().join(".")],
    };
    const rows = numbers.map((x, i) => [...times[time](i), written(x, decimals)].join(delimiter));
    const header = headed ? [time === "none" ? "flow" : `when${delimiter}flow`] : [];
    const text = (title + [...header, ...rows].join("\n")).replaceAll("\n", end);
    const refusal = await refusalOf(async () => expect((await read(text)).values, text).toEqual(numbers));
    expect(refusal, text).toMatch(/^$|^ambiguous-input/);
  };
  await fc.assert(fc.asyncProperty(dress, reads), settings);
});
