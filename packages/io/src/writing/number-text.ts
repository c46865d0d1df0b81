// Numbers as people read them, on a terminal or in a report.

/** A number to some significant digits, with an exponent only when it is very large or small. Missing is `NA`. */
export function formatNumber(value: number, digits = 6): string {
  if (Number.isNaN(value)) return "NA";
  if (!Number.isFinite(value) || (Number.isInteger(value) && Math.abs(value) < 1e15)) return String(value);
  const size = Math.abs(value);
  if (size < 1e-4 || size >= 1e15) return value.toExponential(digits - 1).replace(/\.?0+e/, "e");
  return String(Number(value.toPrecision(Math.max(digits, Math.floor(Math.log10(size)) + 1))));
}

/** A probability as a percentage. */
export function percent(probability: number): string {
  return `${formatNumber(100 * probability, 12)}%`;
}

/** Digits enough to tell a column's values apart, which on a large pedestal is more than the usual six. */
export function digitsFor(cells: ArrayLike<number>): number {
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < cells.length; i++) {
    if (cells[i] < low) low = cells[i];
    if (cells[i] > high) high = cells[i];
  }
  const pedestal = Math.min(Math.abs(low), Math.abs(high)) / (high - low);
  return pedestal > 100 && pedestal < 1e12 ? 4 + Math.floor(Math.log10(pedestal)) : 6;
}
