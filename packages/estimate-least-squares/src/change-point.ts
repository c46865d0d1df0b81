import { KalmarError, timeAxis } from "@kalmar/core";
import { rowsNeeded, usableRows } from "@kalmar/estimate-levinson";
import type { Rows } from "@kalmar/numerics";
import {
  chooseOrder,
  type Division,
  describeSegment,
  firstAtLeast,
  type LocalChoice,
  type Segment,
  timesAt,
} from "./local-model.ts";
import { absorbRows, lagTriangle, pooledTriangle } from "./triangle.ts";

/** Every candidate for the time at which the earlier model stops holding, with the best of them. */
export interface ChangeSearch {
  readonly time: Float64Array;
  readonly aic: Float64Array;
  readonly posterior: Float64Array;
  /** The position of the least AIC. */
  readonly best: number;
  /** One model for the rows of both segments. */
  readonly pooled: LocalChoice;
  readonly segments: Segment[];
}

/** What to search: the highest order, the rows at the change that neither model scores, and a range of times. */
export interface ChangeQuestion {
  readonly order: number;
  readonly skip: number;
  readonly candidates?: ArrayLike<number>;
}

/** Positions in `rows`, from the first candidate to the last. Each leaves enough rows on both sides. */
function candidateRange(
  whole: Division,
  rows: Uint32Array,
  { order, skip, candidates }: ChangeQuestion,
): [number, number] {
  const least = rowsNeeded(order, 1);
  const scored = rows.length - skip;
  if (scored < 2 * least) {
    throw new KalmarError(
      "too-few-observations",
      `A change point at order ${order} needs at least ${2 * least + skip} rows that follow ${order} others with no gap; ` +
        `the window has ${rows.length}. Use a lower order or a wider window.`,
    );
  }
  if (!candidates) {
    // Near an end, a few rows fit many coefficients too well, and the AIC has false minima.
    const margin = Math.min(Math.max(3 * least, Math.ceil(0.1 * scored)), Math.floor(scored / 2));
    return [margin, scored - margin];
  }
  const time = timesAt(whole, rows);
  const slack = 1e-6 * whole.sample.step;
  const [first, last] = [firstAtLeast(time, candidates[0] - slack), firstAtLeast(time, candidates[1] + slack) - 1];
  if (first >= least && last <= scored - least && first <= last) return [first, last];
  const [earliest, latest] = timeAxis(Float64Array.of(time[least], time[scored - least]), whole.series.calendar).time;
  throw new KalmarError(
    "bad-option",
    `candidates must cover an observation, and lie between ${earliest} and ${latest}, so that order ${order} can be ` +
      "fitted on both sides. Narrow them, or widen the window.",
  );
}

/**
 * Kitagawa's precise change point: the AIC of two autoregressions, one before each candidate and one after it.
 * Each side's triangle gains one row a candidate, so a candidate costs O(order²).
 */
export function searchChange(whole: Division, question: ChangeQuestion): ChangeSearch {
  const { sample, floor } = whole;
  const { order, skip } = question;
  const rows = usableRows(sample, order);
  const scored = rows.length - skip;
  const [first, last] = candidateRange(whole, rows, question);
  const triangle = (from: number, to?: number): Rows => lagTriangle(sample.columns, order, rows.subarray(from, to));
  const aic = new Float64Array(last - first + 1);
  const [growing, receding] = [triangle(0, first), triangle(last + skip)];
  for (let i = 0; i < aic.length; i++) {
    const [early, late] = [first + i, last - i];
    aic[early - first] += chooseOrder(growing, early, floor).aic;
    aic[late - first] += chooseOrder(receding, scored - late, floor).aic;
    absorbRows(growing, sample.columns, rows.subarray(early, early + 1));
    absorbRows(receding, sample.columns, rows.subarray(late + skip - 1, late + skip));
  }

  // With a uniform prior, p(candidate | y) ∝ exp(−AIC / 2).
  const best = aic.reduce((least, value, i) => (value < aic[least] ? i : least), 0);
  const weights = aic.map((value) => Math.exp((aic[best] - value) / 2));
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const split = first + best;
  const [before, after] = [triangle(0, split), triangle(split + skip)];
  return {
    time: timesAt(whole, rows.subarray(first, last + 1)),
    aic,
    posterior: weights.map((weight) => weight / total),
    best,
    pooled: chooseOrder(pooledTriangle(before, after), scored, floor),
    segments: [
      describeSegment(whole, 0, rows[split] - 1, before, split),
      describeSegment(whole, rows[split], sample.length - 1, after, scored - split),
    ],
  };
}
