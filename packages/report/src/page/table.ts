import { digitsFor, formatNumber } from "@kalmar/io";
import { escaped } from "../draw/markup.ts";

/** A cell. A number that is `NaN`, or nothing, is left blank. */
export type Cell = number | string | undefined;

/** A column, of one quantity unless it has `digits`, the significant digits of each of its numbers. */
export type TableColumn = readonly [name: string, cells: ArrayLike<Cell>, digits?: number];

/** A table of a page. */
export interface Table {
  readonly title: string;
  readonly columns: readonly TableColumn[];
  readonly caption?: string;
  /** Whether it takes the whole width of a page. */
  readonly wide?: boolean;
}

/** A longer table shows half as many rows from each end. */
const MOST_ROWS = 200;

/** A log-likelihood or a criterion, of which only differences matter. */
export function scoreText(value: number | undefined): string {
  return value !== undefined && Number.isFinite(value) ? value.toFixed(2) : "";
}

/** A p-value, to the digits that mean something. */
export function probabilityText(value: number): string {
  return Number.isNaN(value) ? "" : value < 1e-4 ? "< 0.0001" : formatNumber(value, 2);
}

/** Writes numbers of one quantity to the same decimal, so that their points line up. */
function sameDecimals(numbers: readonly number[]): (value: number) => string {
  const digits = digitsFor(numbers) - 1;
  const size = Math.floor(Math.log10(Math.max(0, ...numbers.map(Math.abs))));
  if (size < -3 || size > 14 || numbers.every(Number.isInteger)) return (value) => formatNumber(value, digits);
  return (value) => value.toFixed(Math.max(0, digits - 1 - size));
}

function columnHtml([name, cells, digits]: TableColumn, rows: readonly number[]): { head: string; body: string[] } {
  const shown = rows.map((row) => cells[row]);
  const numbers = shown.filter((cell): cell is number => Number.isFinite(cell));
  const write = digits === undefined ? sameDecimals(numbers) : (value: number): string => formatNumber(value, digits);
  const texts = shown.map((cell) =>
    typeof cell === "number" ? (Number.isNaN(cell) ? "" : write(cell)) : (cell ?? ""),
  );
  const numeric = texts.some((text) => /^(< )?-?[\d.]+(e[-+]\d+)?$/.test(text));
  const style = numeric ? ' class="number"' : texts.some((text) => text.length > 50) ? ' class="prose"' : "";
  return {
    head: `<th scope="col"${style}>${escaped(name)}</th>`,
    body: texts.map((text) => `<td${style}>${escaped(text)}</td>`),
  };
}

/** A table as a section of a page. */
export function tableHtml({ title, columns, caption, wide }: Table): string {
  const count = columns[0][1].length;
  const hidden = Math.max(0, count - MOST_ROWS);
  const rows = Array.from({ length: count - hidden }, (_, i) => (i < MOST_ROWS / 2 ? i : i + hidden));
  const filled = columns.filter(([, cells]) => rows.some((row) => cells[row] || cells[row] === 0));
  const drawn = filled.map((column) => columnHtml(column, rows));
  const lines = rows.map((_, i) => `<tr>${drawn.map(({ body }) => body[i]).join("")}</tr>`);
  if (hidden > 0)
    lines.splice(MOST_ROWS / 2, 0, `<tr><td colspan="${filled.length}">… ${hidden} more rows …</td></tr>`);
  const cut = hidden > 0 ? `The first and last ${MOST_ROWS / 2} of ${count} rows.` : "";
  const note = [caption, cut].filter(Boolean).join(" ");
  return (
    `<section${wide ? ' class="wide"' : ""}><h2>${escaped(title)}</h2>` +
    `<div class="scroll" tabindex="0"><table><thead><tr>${drawn.map(({ head }) => head).join("")}</tr></thead>\n` +
    `<tbody>${lines.join("\n")}</tbody></table></div>${note && `<p>${escaped(note)}</p>`}</section>`
  );
}
