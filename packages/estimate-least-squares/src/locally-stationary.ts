import { KalmarError } from "@kalmar/core";
import { rowsNeeded, tooFewRows, usableRows } from "@kalmar/estimate-levinson";
import type { Rows } from "@kalmar/numerics";
import { chooseOrder, type Division, describeSegment, firstAtLeast, type Segment } from "./local-model.ts";
import { lagTriangle, pooledTriangle } from "./triangle.ts";

/** The stretch that is still growing. */
interface Stretch {
  readonly first: number;
  readonly R: Rows;
  readonly rows: number;
  readonly aic: number;
}

/**
 * Where the blocks end, as positions in `rows`. A block is `span` grid points after the first `order`. One that
 * gaps leave less than half full grows by another span, and what is left at the end joins the last block.
 */
function blockEnds(rows: Uint32Array, length: number, order: number, span: number): number[] {
  const least = Math.max(rowsNeeded(order, 1), span / 2);
  const ends: number[] = [];
  for (let place = order + span; place <= length; place += span) {
    const end = firstAtLeast(rows, place);
    if (end - (ends.at(-1) ?? 0) >= least) ends.push(end);
  }
  // A final block that only the first `order` points have cut short still stands alone.
  const rest = rows.length - (ends.at(-1) ?? 0);
  if (rest < Math.max(least, span - order)) ends.pop();
  return [...ends, rows.length];
}

/**
 * Ozaki and Tong's locally stationary autoregression, by Kitagawa and Akaike's procedure: each new block starts a
 * segment when a model of its own and the current segment's have a smaller AIC together than one pooled model.
 */
export function locallyStationary(whole: Division, order: number, span: number): Segment[] {
  const { sample, floor } = whole;
  const rows = usableRows(sample, order);
  if (rows.length < rowsNeeded(order, 1)) {
    throw tooFewRows(order, 1, rows.length, `rows that follow ${order} others with no gap`);
  }
  if (span > sample.length) {
    throw new KalmarError(
      "too-few-observations",
      `span is ${span}, but the series has ${sample.length} rows. Use a shorter span.`,
    );
  }
  const stretch = (first: number, R: Rows, count: number): Stretch => ({
    first,
    R,
    rows: count,
    aic: chooseOrder(R, count, floor).aic,
  });
  const stretches: Stretch[] = [];
  let from = 0;
  for (const end of blockEnds(rows, sample.length, order, span)) {
    const block = rows.subarray(from, end);
    const alone = stretch(from === 0 ? 0 : block[0], lagTriangle(sample.columns, order, block), block.length);
    const current = stretches.pop();
    if (current) {
      const pooled = stretch(current.first, pooledTriangle(current.R, alone.R), current.rows + alone.rows);
      stretches.push(...(current.aic + alone.aic < pooled.aic ? [current, alone] : [pooled]));
    } else stretches.push(alone);
    from = end;
  }
  return stretches.map(({ first, R, rows: count }, i) =>
    describeSegment(whole, first, (stretches[i + 1]?.first ?? sample.length) - 1, R, count),
  );
}
