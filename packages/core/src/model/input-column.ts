import { own, unknownName } from "../checks.ts";
import type { Series } from "../series/series.ts";

/** Words that a formula would not read as a column's name. */
const RESERVED = new Set("true false null undefined NaN Infinity and or xor not mod to in end".split(" "));

/** The input column of this name. */
export function inputColumn(inputs: Series["inputs"], name: string): Float64Array {
  const column = own(inputs, name);
  if (!column) throw unknownName("missing-input", "input column", name, Object.keys(inputs));
  return column;
}

/** A column's name as a formula writes it: in quotes, unless it is a plain word. */
export function nameInFormula(name: string): string {
  return /^[A-Za-z]\w*$/.test(name) && !RESERVED.has(name) ? name : JSON.stringify(name);
}
