import { checkChoice, checkOptions, type Estimator, KalmarError, type SeriesInput } from "@kalmar/core";
import {
  type AutoregressionMethod,
  type Autoregressions,
  autoregressionEstimator,
  type CentringOptions,
  everyOrder,
  hasGaps,
  latticeSolution,
  type Pass,
  perfectlyPredictable,
  rowsNeeded,
  type Sample,
  tooFewRows,
} from "@kalmar/estimate-levinson";
import { type ErrorSums, lattice, unbrokenRuns } from "./lattice.ts";

const RULES = {
  // Minimises the forward and backward errors together.
  burg: ({ forward, backward, cross }: ErrorSums) => (2 * cross) / (forward + backward),
  // Their correlation.
  parcor: ({ forward, backward, cross }: ErrorSums) => cross / Math.sqrt(forward) / Math.sqrt(backward),
  // The regression of the forward error on the backward one, which alone of the three can pass 1.
  "partial-regression": ({ backward, cross }: ErrorSums) => cross / backward,
};

type Rule = keyof typeof RULES;
const NAMES = Object.keys(RULES) as Rule[];

/** The options of `burg`. */
export interface BurgOptions extends CentringOptions {
  /** How a partial correlation is made from the forward and backward errors. `"burg"` when left out. */
  readonly method?: "burg" | "parcor" | "partial-regression";
}

function latticePass(name: Rule, { columns, complete }: Sample, highest: number): Pass {
  const runs = unbrokenRuns(columns[0]);
  let latest = 0;
  const found = lattice(runs, highest, (sums) => {
    latest = RULES[name](sums);
    return latest;
  });
  return (order) => {
    const broken = runs.length > 1;
    const rows = broken ? runs.reduce((total, run) => total + Math.max(0, run.length - order), 0) : complete;
    if (rows < rowsNeeded(order, 1)) {
      throw tooFewRows(order, 1, rows, broken ? `rows that follow ${order} others with no gap` : "rows");
    }
    const reached = found.variances.length;
    if (order < reached) return { ...latticeSolution(found, order, rows), needsExactLikelihood: broken };
    if (!(Math.abs(latest) > 1 + 1e-9)) throw perfectlyPredictable(reached);
    throw new KalmarError(
      "not-stationary",
      `The ${name} estimate is not stationary from order ${reached}, whose partial correlation is ` +
        `${latest.toPrecision(5)}. Difference the series, or use "burg", which is always stationary.`,
    );
  };
}

function latticeMethod(name: Rule): AutoregressionMethod {
  return {
    name,
    refusal: ({ channels }) => (channels.length > 1 ? "it takes one channel" : undefined),
    pass: (sample, highest) => latticePass(name, sample, highest),
  };
}

/** The methods `"burg"`, `"parcor"` and `"partial-regression"` of `fit` and `select`. They accept gaps. */
export const burgEstimator: Estimator = autoregressionEstimator(NAMES.map(latticeMethod));

/**
 * Burg's estimates of every order up to `order`, or those of Kitagawa's two other partial-correlation estimators.
 *
 * @example
 * burg(values, 20).best.coefficients
 * burg(values, 20, { method: "parcor" }).partialCorrelations
 */
export function burg(series: SeriesInput, order: number, options: BurgOptions = {}): Autoregressions {
  checkOptions("burg", options, ["method", "mean"]);
  const method: AutoregressionMethod = {
    ...latticeMethod(checkChoice("burg method", options.method ?? "burg", NAMES)),
    // Across gaps each order has rows of its own, so only an exact likelihood compares them.
    refusal: (data) => (hasGaps(data) ? "its AIC needs a series with no gaps or missing values" : undefined),
  };
  return everyOrder("burg", method, series, order, { mean: options.mean });
}
