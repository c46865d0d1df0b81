import { digitsFor, formatNumber, terminalText } from "@kalmar/io";
import type { Block, Column } from "./outcome.ts";

/** On a screen, a longer table shows only its ends. */
const SCREEN_ROWS = 1000;
const END_ROWS = 20;

/** A column's heading and cells, all of one width. Numbers line up on their points. */
function layOut(
  { name, cells, digits, decimals, absent }: Column,
  shown: (row: number) => boolean,
): (row?: number) => string {
  const heading = terminalText(name);
  const numeric = typeof cells[0] === "number";
  const precision = numeric ? (digits ?? digitsFor(cells as ArrayLike<number>)) : 0;
  const written = (row: number): string => {
    const cell = cells[row];
    if (typeof cell === "string") return terminalText(cell);
    if (absent && Number.isNaN(cell)) return absent(row);
    if (decimals !== undefined && Math.abs(cell) < 1e15) return cell.toFixed(decimals);
    return formatNumber(cell, typeof precision === "number" ? precision : precision[row]);
  };
  const point = (cell: string): number => (numeric ? cell.search(/\.|e[-+]|$/) : 0);
  let [before, after] = [0, 0];
  for (let row = 0; row < cells.length; row++) {
    if (!shown(row)) continue;
    const cell = written(row);
    before = Math.max(before, point(cell));
    after = Math.max(after, cell.length - point(cell));
  }
  const width = Math.max(heading.length, before + after);
  return (row) => {
    const cell = row === undefined ? heading : written(row);
    if (!numeric) return cell.padEnd(width);
    return (row === undefined ? cell : cell.padEnd(point(cell) + after)).padStart(width);
  };
}

function* tableLines(columns: readonly Column[], onScreen: boolean): Generator<string> {
  const rows = columns[0]?.cells.length ?? 0;
  const hidden = onScreen && rows > SCREEN_ROWS ? rows - 2 * END_ROWS : 0;
  const shown = (row: number): boolean => row < END_ROWS || row >= END_ROWS + hidden;
  const writers = columns.map((column) => layOut(column, shown));
  const line = (row?: number): string =>
    `${writers
      .map((write) => write(row))
      .join("  ")
      .trimEnd()}\n`;
  yield line();
  for (let row = 0; row < rows; row++) {
    if (shown(row)) yield line(row);
    else if (row === END_ROWS) yield `… ${hidden} more rows; --csv, --json or a pipe gives them all …\n`;
  }
}

/** The readable output, line by line. Lines of text that follow each other form one paragraph. */
export function* textPieces(blocks: readonly Block[], onScreen: boolean): Generator<string> {
  for (const [i, block] of blocks.entries()) {
    if (i > 0 && (typeof block !== "string" || typeof blocks[i - 1] !== "string")) yield "\n";
    if (typeof block === "string") yield `${terminalText(block)}\n`;
    else yield* tableLines(block, onScreen);
  }
}
