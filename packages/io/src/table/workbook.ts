import { checkLimit, KalmarError, quote, unknownName } from "@kalmar/core";
import { startsWith } from "./encoding.ts";
import { type Cell, type Grid, gridOf } from "./grid.ts";
import { isNumber } from "./number.ts";
import { FILE_LIMITS } from "./options.ts";

interface Sheet {
  readonly name: string;
  readonly rows: Cell[][];
}

/** Whether bytes are a zip archive, as an xlsx workbook is. */
export function isWorkbook(bytes: Uint8Array): boolean {
  return startsWith(bytes, [0x50, 0x4b, 3, 4]);
}

/** The size that a zip archive declares for its contents, from the directory at its end. */
function unpackedSize(bytes: Uint8Array): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let end = bytes.length - 22;
  while (end >= 0 && view.getUint32(end, true) !== 0x06054b50) end--;
  let size = 0;
  let at = end < 0 ? bytes.length : view.getUint32(end + 16, true);
  while (at + 46 <= bytes.length && view.getUint32(at, true) === 0x02014b50) {
    // A Zip64 entry keeps its size elsewhere; XML packs to about a tenth.
    const declared = view.getUint32(at + 24, true);
    size += declared < 0xffffffff ? declared : Math.min(view.getUint32(at + 20, true), bytes.length) * 10;
    at += 46 + view.getUint16(at + 28, true) + view.getUint16(at + 30, true) + view.getUint16(at + 32, true);
  }
  return size;
}

function toCell(value: unknown): Cell {
  if (typeof value === "number") return value;
  if (!(value instanceof Date)) return String(value ?? "").trim();
  if (Number.isNaN(value.getTime())) return "an invalid date";
  // A date cell is a fraction of days, which can fall a millisecond short of the time that was typed.
  const text = new Date(value.getTime() + Number(value.getUTCMilliseconds() % 10 === 9)).toISOString().slice(0, -1);
  return text.startsWith("1899-12-30") ? text.slice(11) : text.replace("T00:00:00.000", "");
}

async function readSheets(bytes: Uint8Array): Promise<Sheet[]> {
  checkLimit("The workbook's unpacked size in bytes", unpackedSize(bytes), FILE_LIMITS.documentBytes);
  const { default: readXlsx } = await import("read-excel-file/universal");
  try {
    const sheets = await readXlsx(new Uint8Array(bytes).buffer);
    return sheets.map(({ sheet, data }) => ({ name: sheet, rows: data.map((row) => row.map(toCell)) }));
  } catch (error) {
    const reason = quote(error instanceof Error ? error.message : error);
    throw new KalmarError(
      "bad-file",
      `The file is a zip archive but no readable xlsx workbook (${reason}); save it as CSV.`,
    );
  }
}

function chooseSheet(
  sheets: readonly Sheet[],
  wanted: string | number | undefined,
  notes: string[],
): Sheet | undefined {
  if (wanted !== undefined) {
    const name = String(wanted).toLowerCase();
    const found = sheets.find((sheet) => sheet.name.toLowerCase() === name) ?? sheets[Number(name) - 1];
    if (found) return found;
    throw unknownName(
      "bad-option",
      "sheet",
      wanted,
      sheets.map((sheet) => sheet.name),
    );
  }
  const tables = sheets.filter(({ rows }) => rows.filter((row) => row.some(isNumber)).length > 1);
  if (tables.length > 1) {
    const names = tables.slice(0, 8).map(({ name }) => quote(name));
    throw new KalmarError("ambiguous-input", `Several sheets hold data (${names.join(", ")}); pick one with --sheet.`);
  }
  const sheet = tables[0] ?? sheets.find(({ rows }) => rows.length > 0);
  if (sheet && sheets.length > 1) notes.push(`Read the sheet ${quote(sheet.name)}; --sheet picks another.`);
  return sheet;
}

/** One sheet of an xlsx workbook, after its first `skip` rows. Date cells become ISO text. */
export async function readWorkbook(
  bytes: Uint8Array,
  sheet: string | number | undefined,
  skip: number,
  notes: string[],
): Promise<Grid> {
  const rows = chooseSheet(await readSheets(bytes), sheet, notes)?.rows.slice(skip) ?? [];
  // A table need not start in column A.
  let margin = 0;
  while (margin < (rows[0]?.length ?? 0) && rows.every((row) => row[margin] === "")) margin++;
  return gridOf(margin === 0 ? rows : rows.map((row) => row.slice(margin)), skip + 1);
}
