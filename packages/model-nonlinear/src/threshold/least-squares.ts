import { KalmarError, type OwnEstimator, type Values } from "@kalmar/core";
import { moments } from "../sample.ts";
import { completeRows, type Regimes } from "./regimes.ts";
import { RunningRegression } from "./running-regression.ts";

/** One regime's regression, with its fixed coefficients moved to the side of the response. */
interface Design {
  readonly free: readonly string[];
  row(t: number): number[];
}

function designOf(names: readonly string[], values: Float64Array, fixed: Partial<Values>): Design {
  const known = names.map((name) => fixed[name]);
  return {
    free: names.filter((_, lag) => known[lag] === undefined),
    row(t) {
      const row: number[] = [];
      let response = values[t];
      known.forEach((coefficient, lag) => {
        const regressor = lag === 0 ? 1 : values[t - lag];
        if (coefficient === undefined) row.push(regressor);
        else response -= coefficient * regressor;
      });
      row.push(response);
      return row;
    },
  };
}

/** The residual sum of squares of the first 0, 1, 2, … rows; infinite where they do not settle the coefficients. */
function runningSquares(design: Design, rows: readonly number[]): Float64Array {
  const regression = new RunningRegression(design.free.length);
  const squares = new Float64Array(rows.length + 1).fill(Infinity);
  rows.forEach((t, k) => {
    regression.add(design.row(t));
    if (regression.identified) squares[k + 1] = regression.residualSquares;
  });
  return squares;
}

/** The observed value at which a split leaves the least pooled sum of squares, by one sweep from each end. */
function bestThreshold(regimes: Regimes, designs: readonly Design[], values: Float64Array, rows: number[]): number {
  const lever = (t: number): number => values[t - regimes.delay];
  const sorted = rows.toSorted((a, b) => lever(a) - lever(b));
  const [low, high] = [runningSquares(designs[0], sorted), runningSquares(designs[1], sorted.toReversed())];
  const [leastLow, leastHigh] = designs.map(({ free }) =>
    Math.max(Math.ceil(regimes.trim * rows.length), free.length + 1),
  );
  let [best, least] = [Number.NaN, Infinity];
  for (let count = leastLow; count <= rows.length - leastHigh; count++) {
    const squares = low[count] + high[rows.length - count];
    const candidate = lever(sorted[count - 1]);
    if (squares < least && candidate < lever(sorted[count])) [best, least] = [candidate, squares];
  }
  if (least < Infinity) return best;
  throw new KalmarError(
    "degenerate-series",
    "No threshold leaves both regimes enough distinct values to fit. Lower the orders or trim, or use ar(p).",
  );
}

/** Pooled least squares, which is also the maximum of the likelihood given the first values. */
export function estimateRegimes(
  regimes: Regimes,
  values: Float64Array,
  fixed: Partial<Values>,
): ReturnType<OwnEstimator["estimate"]> {
  const rows = completeRows(values, regimes.lags);
  const designs = regimes.names.map((names) => designOf(names, values, fixed));
  const needed = designs[0].free.length + designs[1].free.length + 2;
  if (rows.length < needed) {
    throw new KalmarError(
      "too-few-observations",
      `threshold needs at least ${needed} observations that follow ${regimes.lags} others; the series has ${rows.length}.`,
    );
  }
  const threshold = fixed.threshold ?? bestThreshold(regimes, designs, values, rows);
  const regressions = designs.map(({ free }) => new RunningRegression(free.length));
  for (const t of rows) {
    const side = values[t - regimes.delay] <= threshold ? 0 : 1;
    regressions[side].add(designs[side].row(t));
  }
  const sigma2 = fixed.sigma2 ?? (regressions[0].residualSquares + regressions[1].residualSquares) / rows.length;
  const parameters: Record<string, number> = { ...(fixed as Values), threshold, sigma2 };
  const standardErrors: Record<string, number> = {};
  regressions.forEach((regression, side) => {
    if (!regression.identified) {
      throw new KalmarError(
        "too-few-observations",
        `The threshold ${threshold} leaves the ${["low", "high"][side]} regime too few distinct observations. Move it.`,
      );
    }
    const { coefficients, inverseDiagonal } = regression.solve();
    designs[side].free.forEach((name, i) => {
      parameters[name] = coefficients[i];
      standardErrors[name] = Math.sqrt(sigma2 * inverseDiagonal[i]);
    });
  });
  if (fixed.sigma2 === undefined) {
    if (!(sigma2 > 1e-28 * moments(values, 0).meanSquare)) {
      throw new KalmarError(
        "degenerate-series",
        "The two regimes fit the series exactly, so it has no noise to model.",
      );
    }
    standardErrors.sigma2 = sigma2 * Math.sqrt(2 / rows.length);
  }
  return { parameters, standardErrors };
}
