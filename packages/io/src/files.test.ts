import {
  lstatSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test } from "vitest";
import { readBytes, readText, writeWhole } from "./files.ts";
import { FILE_LIMITS } from "./table/options.ts";

let folder: string;
let path: string;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "kalmar-"));
  path = join(folder, "fit.json");
  writeFileSync(path, "old");
});
afterEach(() => rmSync(folder, { recursive: true }));

test("a file is replaced whole", async () => {
  await writeWhole(path, ["ne", "w"]);
  expect([readFileSync(path, "utf8"), readdirSync(folder)]).toEqual(["new", ["fit.json"]]);
});

test("a write that fails half-way leaves the old file, and nothing else", async () => {
  function* failing() {
    yield "half";
    throw new Error("stopped");
  }
  await expect(writeWhole(path, failing())).rejects.toThrow("stopped");
  expect([readFileSync(path, "utf8"), readdirSync(folder)]).toEqual(["old", ["fit.json"]]);
});

test.skipIf(process.platform === "win32")("a link stays a link", async () => {
  const link = join(folder, "link.json");
  symlinkSync(path, link);
  await writeWhole(link, "new");
  expect([lstatSync(link).isSymbolicLink(), readFileSync(path, "utf8")]).toEqual([true, "new"]);
});

test("text is decoded from UTF-16 too", async () => {
  writeFileSync(path, '\ufeff{"é": 1}', "utf16le");
  expect(await readText(path, 100)).toBe('{"é": 1}');
});

test("the system's errors are put in words", async () => {
  await expect(readBytes(join(folder, "absent"))).rejects.toThrow(/Cannot read.*no such file/);
  await expect(readBytes(folder)).rejects.toThrow(/it is a folder/);
  await expect(writeWhole(join(folder, "absent", "a"), "")).rejects.toThrow(/Cannot write.*no such file or folder/);
});

test("a file beyond the limit is refused unread", async () => {
  truncateSync(path, FILE_LIMITS.bytes + 1);
  await expect(readBytes(path)).rejects.toMatchObject({ code: "limit-exceeded" });
});
