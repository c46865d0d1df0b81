import { KalmarError, quote, unknownName } from "@kalmar/core";
import { isNumber } from "../cell/number.ts";
import type { Cell, Grid } from "../grid.ts";
import { startsWith } from "./encoding.ts";
import type { Sheet } from "./xlsx/sheets.ts";

/** Whether bytes are a zip archive, as an xlsx workbook is. */
export function isWorkbook(bytes: Uint8Array): boolean {
  return startsWith(bytes, [0x50, 0x4b, 3, 4]);
}

function namedSheet(sheets: readonly Sheet[], wanted: string | number): Sheet {
  const names = sheets.map(({ name }) => name);
  const index = names.findIndex((name) => name.toLowerCase() === String(wanted).toLowerCase());
  const found = sheets[index >= 0 ? index : Number(wanted) - 1];
  if (found) return found;
  throw unknownName("bad-option", "sheet", wanted, names);
}

/** The cells of the one visible sheet that holds numbers. */
function onlyTable(sheets: readonly Sheet[], notes: string[]): Cell[][] {
  const visible = sheets.filter(({ hidden }) => !hidden).map(({ name, read }) => ({ name, rows: read() }));
  const tables = visible.filter(({ rows }) => rows.filter((row) => row.some(isNumber)).length > 1);
  if (tables.length > 1) {
    const names = tables.slice(0, 8).map(({ name }) => quote(name));
    throw new KalmarError("ambiguous-input", `Several sheets hold data (${names.join(", ")}); pick one with --sheet.`);
  }
  const sheet = tables[0] ?? visible.find(({ rows }) => rows.length > 0);
  if (sheet && sheets.length > 1) notes.push(`Read the sheet ${quote(sheet.name)}; --sheet picks another.`);
  return sheet?.rows ?? [];
}

/** One sheet of an xlsx workbook, after its first `skip` rows. Date cells become ISO text. */
export async function readWorkbook(
  bytes: Uint8Array,
  sheet: string | number | undefined,
  skip: number,
  notes: string[],
): Promise<Grid> {
  const { sheets, from1904 } = (await import("./xlsx/sheets.ts")).openWorkbook(bytes);
  const all = sheet === undefined ? onlyTable(sheets, notes) : namedSheet(sheets, sheet).read();
  const rows: (Cell[] | undefined)[] = all.slice(skip);
  // A table need not start in column A.
  const margin = rows.reduce(
    (least, row) => Math.min(least, row?.findIndex((cell) => cell !== undefined) ?? least),
    Infinity,
  );
  return {
    rows: rows.length,
    from1904,
    fields: (row) => Math.max(0, (rows[row]?.length ?? 0) - margin),
    cell: (row, column) => rows[row]?.[column + margin] ?? "",
    place: (row) => `row ${row + skip + 1}`,
  };
}
