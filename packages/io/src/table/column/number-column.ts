import { KalmarError, quote } from "@kalmar/core";
import { isMissing, parseNumber } from "../cell/number.ts";
import type { DecimalMark } from "../options.ts";
import type { Body } from "../table.ts";

/** Marks a cell that could not be read. No cell may be infinite, so this takes no room from the data. */
export const UNREADABLE = Infinity;

const ENOUGH_VOTES = 25;
const COMMON_FILL_VALUES = [-99.99, -999, -999.9, -999.99, -9999, -99999];
const TRUTH = new Map([
  ["true", 1],
  ["false", 0],
]);

/** What a column's cells say about the decimal mark. */
interface Evidence {
  /** The mark that most cells demand, if any cell demands one. */
  readonly mark?: DecimalMark;
  /** The first row that reads differently under each mark, as 1,234 does. */
  readonly doubtfulRow?: number;
  /** Whether it has both 963 and 1,120: what writes no decimals in the one would write no last zero in the other. */
  readonly grouped: boolean;
}

function weigh(body: Body, column: number, rows: number): Evidence {
  let [points, commas] = [0, 0];
  let [hundreds, lastZero] = [false, false];
  let doubtfulRow: number | undefined;
  for (let row = 0; row < rows && points + commas < ENOUGH_VOTES; row++) {
    const cell = body.cell(row, column);
    if (typeof cell === "number") continue;
    if (!cell.includes(".") && !cell.includes(",")) {
      hundreds ||= cell.length === 3 && Number(cell) >= 100;
      continue;
    }
    const [point, comma] = [!Number.isNaN(parseNumber(cell, ".")), !Number.isNaN(parseNumber(cell, ","))];
    if (point && comma) {
      doubtfulRow ??= row;
      lastZero ||= cell.endsWith("0");
    } else if (point) points++;
    else if (comma) commas++;
  }
  // A lone "2,4" among 1.234 and 2.345 is a slip, and must not turn them into thousands.
  const outvoted = doubtfulRow !== undefined && commas === 1 && points === 0 && body.delimiter !== ";" && rows > 10;
  const mark = points + commas === 0 ? undefined : commas > points && !outvoted ? "," : ".";
  return { mark, doubtfulRow, grouped: hundreds && lastZero };
}

/** The decimal mark of a column: by its own cells, then by the other columns, then by the custom of the delimiter. */
function findMark(body: Body, column: number, notes: string[]): DecimalMark {
  const { mark, doubtfulRow, grouped } = weigh(body, column, body.rows);
  if (mark === "," && body.columns.length === 1 && /\S,\S/.test(body.labels[0])) {
    throw new KalmarError(
      "ambiguous-input",
      `The only column is named ${quote(body.labels[0])}, as if whole rows were in quotes. ` +
        'Remove those quotes, or give --decimal "," if its commas are decimal marks.',
    );
  }
  if (mark !== undefined || doubtfulRow === undefined) return mark ?? ".";
  const example = String(body.cell(doubtfulRow, column));
  const written = example.includes(",") ? "," : ".";
  if (written === "." && body.delimiter === ",") return ".";
  for (let other = 0; other < Math.min(body.columns.length, 50); other++) {
    const found =
      other === column || body.kind(other) !== "number"
        ? undefined
        : weigh(body, other, Math.min(body.rows, 1000)).mark;
    if (found) return found;
  }
  const semicolons = body.delimiter === ";";
  if (written === "." && !semicolons && !grouped) return ".";
  const where = `${quote(example)} in column ${quote(body.columns[column])}`;
  let chosen: DecimalMark | undefined;
  if (written === ",") chosen = grouped || body.delimiter === "," ? "." : semicolons ? "," : undefined;
  else if (grouped && semicolons) chosen = ",";
  if (chosen) {
    notes.push(`Read ${where} as ${parseNumber(example, chosen)}; --decimal sets the decimal mark.`);
    return chosen;
  }
  throw new KalmarError(
    "ambiguous-input",
    `${where} (${body.place(doubtfulRow)}) could be ${parseNumber(example, ".")} or ${parseNumber(example, ",")}. ` +
      'Give the decimal mark: --decimal "." or --decimal ",".',
  );
}

/** What a column is used for. In an input, true is 1 and false is 0; in times, no number stands for a missing one. */
export type Use = "time" | "value" | "input";

/** A column as numbers: `NaN` where missing, `UNREADABLE` where bad. */
export function readNumbers(body: Body, column: number, notes: string[], use: Use): Float64Array {
  const mark = body.options.decimal ?? findMark(body, column, notes);
  const spellings = [body.options.missing ?? []].flat().map((spelling) => String(spelling).toLowerCase());
  const fills = use === "time" ? [] : spellings.map((spelling) => Number(spelling.replace(",", ".") || Number.NaN));
  const values = new Float64Array(body.rows);
  let suspect: number | undefined;
  let percents = 0;
  let present = 0;
  for (let row = 0; row < values.length; row++) {
    const cell = body.cell(row, column);
    let value = typeof cell === "number" ? cell : parseNumber(cell, mark);
    if (!Number.isFinite(value)) {
      const text = String(cell).toLowerCase();
      const missing = isMissing(cell) || spellings.includes(text);
      value = missing ? Number.NaN : ((use === "input" ? TRUTH.get(text) : undefined) ?? UNREADABLE);
    } else if (fills.length > 0 && fills.includes(value)) value = Number.NaN;
    else {
      present++;
      if (value < -99 && COMMON_FILL_VALUES.includes(value)) suspect ??= row;
      if (typeof cell === "string" && cell.charCodeAt(cell.length - 1) === 37) percents++;
    }
    values[row] = value;
  }
  const name = quote(body.columns[column]);
  if (suspect !== undefined && use !== "time") {
    const fill = values[suspect];
    notes.push(`Column ${name} has ${fill} on ${body.place(suspect)}; if that means missing, give --missing=${fill}.`);
  }
  if (percents > 0) notes.push(`Column ${name} has % on ${percents} of ${present} values; 5% is read as 5.`);
  return values;
}
