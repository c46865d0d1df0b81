import { KalmarError, quote } from "@kalmar/core";
import { isValue, kindOf } from "../cell/kind.ts";
import { isMissing, isNumber } from "../cell/number.ts";
import { commonest, spread } from "../grid.ts";
import type { DecimalMark } from "../options.ts";
import { BLANKS, firstLines, NO_DELIMITER } from "./delimited.ts";

const NAMED = new Map(
  Object.entries({ tab: "\t", "\\t": "\t", space: BLANKS, none: NO_DELIMITER, comma: ",", semicolon: ";", pipe: "|" }),
);

/** How well one delimiter explains a sample of lines. */
interface Trial {
  readonly delimiter: string;
  /** The usual number of fields. */
  readonly width: number;
  /** Whether every line has that number. */
  readonly even: boolean;
  /** The share of cells that come out as numbers or dates. */
  readonly share: number;
}

/** The delimiter that an option spells. */
export function namedDelimiter(name: string): string {
  const delimiter = NAMED.get(name) ?? (/^[\t !$-/:-@[-`{-~]$/.test(name) ? name : undefined);
  if (delimiter !== undefined) return delimiter;
  throw new KalmarError(
    "bad-option",
    `--delimiter must be one punctuation mark, tab, space or none; got ${quote(name)}.`,
  );
}

/** A line's fields, roughly: quoted text is reduced so that it holds no delimiter but keeps its kind. */
function split(line: string, delimiter: string): string[] {
  const masked = line.replace(
    /"([^"]*)"/g,
    (_, inner: string) => ({ text: "x", missing: "NA" })[kindOf(inner.trim()) as string] ?? "0",
  );
  const fields =
    delimiter === BLANKS
      ? masked
          .replace(/\s#\s.*/, "")
          .trim()
          .split(/[ \t]+/)
      : masked.split(delimiter);
  return fields.map((field) => field.trim());
}

function tryDelimiter(lines: readonly string[], delimiter: string): Trial {
  const rows = lines.map((line) => split(line, delimiter));
  const width = commonest(rows.map((row) => row.length));
  const kinds = width > 1 ? rows.flatMap((row) => row.slice(0, 12).map(kindOf)) : [];
  const share = kinds.filter(isValue).length / (kinds.filter((kind) => kind !== "missing").length || 1);
  return { delimiter, width, even: rows.every((row) => row.length === width), share };
}

/** The fields of the line above the first one with a value, if there is such a line. */
function headerUnder(lines: readonly string[], delimiter: string): string[] | undefined {
  const first = lines.findIndex((line) => isValue(kindOf(split(line, delimiter).find((field) => field !== "") ?? "")));
  if (first === 0) return undefined;
  return split(lines[first < 0 ? 0 : first - 1], delimiter);
}

/** Whether lines such as `2,5` or `1 200`, each of which reads as one number, are a single column. */
function isOneColumn(lines: readonly string[], trial: Trial, decimal: DecimalMark | undefined): boolean {
  if (trial.delimiter === "," && decimal === ",") return true;
  // This is how pandas heads a series that has no name.
  if (lines[0] === ",0") return false;
  const others = lines.filter((line) => !isNumber(line.trim())).map((line) => split(line, trial.delimiter));
  if (others.some(([first, second = "x"]) => isNumber(first) && kindOf(second) !== "text")) return false;
  const header = headerUnder(lines, trial.delimiter);
  if (header && header.length > 1 && (trial.delimiter !== BLANKS || trial.even)) return false;
  const numbers = lines.filter((line) => isNumber(line.trim()));
  const leading = numbers.map((line) => Number(split(line, trial.delimiter)[0]));
  const counts = leading.length > 2 && leading.every((value, i) => value === leading[0] + i);
  if (!trial.even || others.some((row) => row.length === 1 && isMissing(row[0])) || (header && !counts)) return true;
  if (trial.delimiter === BLANKS || leading.every((value, i) => i === 0 || value > leading[i - 1])) return false;
  throw new KalmarError(
    "ambiguous-input",
    `${quote(numbers[0])} could be two columns or one number. Say which with --delimiter comma or --delimiter none.`,
  );
}

/** The delimiter of UTF-8 text: the one under which its first lines come out as even rows of numbers and dates. */
export function findDelimiter(bytes: Uint8Array, decimal: DecimalMark | undefined): string {
  const lines = firstLines(bytes, 200);
  // Titles come first and footnotes last, so the sample is from between them.
  const body = spread(lines.slice(lines.length >> 1, lines.length > 12 ? -3 : undefined), 16);
  const trials = ["\t", ";", "|", ",", BLANKS]
    .filter((delimiter) => body.some((line) => line.includes(delimiter) || (delimiter === BLANKS && /\t/.test(line))))
    .map((delimiter) => tryDelimiter(body, delimiter))
    .filter((trial) => trial.width > 1);
  const plain = trials.find(({ delimiter, width, even, share }) => {
    if (delimiter === BLANKS || !even) return false;
    return share === 1 || (share > 0 && headerUnder(lines, delimiter)?.length === width);
  });
  const merit = (trial: Trial): number => trial.share + (trial.even ? 0.01 : 0);
  const best = plain ?? trials.sort((a, b) => merit(b) - merit(a))[0];
  if (best === undefined) return NO_DELIMITER;
  const wholeNumbers = body.filter((line) => isNumber(line.trim())).length;
  if (best.delimiter === "\t" || wholeNumbers === 0) return best.delimiter;
  const fitsOne = body.every((line) => isNumber(line.trim()) || split(line, best.delimiter).length === 1);
  return fitsOne && isOneColumn(lines, best, decimal) ? NO_DELIMITER : best.delimiter;
}
