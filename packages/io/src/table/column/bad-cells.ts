import { KalmarError, quote } from "@kalmar/core";
import type { Body } from "../table.ts";

const SHOWN_CELLS = 5;

/** Gathers bad cells, so that one message reports several. */
export function badCells(body: Body): {
  add(row: number, column: number, fault: string, text?: string): void;
  refuse(): void;
} {
  const shown: string[] = [];
  let count = 0;
  return {
    add(row, column, fault, text) {
      if (count++ >= SHOWN_CELLS) return;
      const cell = quote(text ?? body.cell(row, column));
      shown.push(`${body.place(row)}, column ${quote(body.columns[column])}: ${cell} ${fault}`);
    },
    refuse() {
      if (count === 0) return;
      const more = count > SHOWN_CELLS ? `; and ${count - SHOWN_CELLS} more` : "";
      throw new KalmarError(
        "bad-file",
        `${count === 1 ? "A bad cell at" : `${count} bad cells:`} ${shown.join("; ")}${more}.\n` +
          "Correct the file, or use --missing for a spelling of missing, --skip for a title, " +
          "or --time and --value for other columns (--time none counts the rows).",
      );
    },
  };
}
