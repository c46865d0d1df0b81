import {
  byName,
  checkLimit,
  checkOptions,
  defineModel,
  inputColumn,
  KalmarError,
  LIMITS,
  type Model,
  nameInFormula,
  positive,
  quote,
  real,
} from "@kalmar/core";
import { diagonal, meanSquare, zeros } from "@kalmar/numerics";
import { changeVariance } from "./variation.ts";

/** The options of `regression`. */
export interface RegressionOptions {
  /** Let each coefficient wander as Brownian motion, gaining `<column>Variance` per unit of time. */
  readonly drifting?: boolean;
}

function inFormula(columns: readonly string[]): string {
  return columns.map(nameInFormula).join(", ");
}

function fixedRegression(names: readonly string[]): Model {
  return defineModel({
    name: "regression",
    formula: `regression(${inFormula(names)})`,
    parameters: byName(names, () => real()),
    effects: {
      names,
      inputs: names,
      columns: (_, { inputs }) => ({ columns: names.map((name) => inputColumn(inputs, name)) }),
    },
  });
}

function driftingRegression(columns: readonly string[]): Model {
  const names = columns.map((column) => `${column}Variance`);
  const still = zeros(columns.length);
  return defineModel({
    name: "regression",
    formula: `regression(${inFormula(columns)}, drifting=true)`,
    parameters: byName(names, () => positive()),
    scale: names,
    stateSpace: (variances) => ({
      drift: still,
      diffusion: diagonal(names.map((name) => variances[name])),
      observation: (step) => [columns.map((column) => step.input(column))],
      initial: "diffuse",
    }),
    start(series, { meanGap }) {
      const size = (0.02 * changeVariance(series)) / (meanGap * columns.length);
      return byName(names, (i) => size / (meanSquare(inputColumn(series.inputs, columns[i])) || 1));
    },
  });
}

/**
 * Fixed effects of the named input columns. Each coefficient is a parameter with its column's name.
 *
 * @example
 * fit(sum(ar(2), regression("price")), { values, inputs: { price } }).parameters.price
 */
export function regression<Column extends string>(
  ...columns: [...Column[], Column] | [...Column[], { readonly drifting?: false }]
): Model<Column>;
/**
 * A regression whose coefficients drift. They are its states, in the order of the columns.
 *
 * @example
 * sum(level(), regression("price", { drifting: true }), noise())
 */
export function regression<Column extends string>(
  ...columns: [...Column[], { readonly drifting: true }]
): Model<`${Column}Variance`>;
/** A regression on columns, or with options, that are known only at run time. */
export function regression(...columns: (string | RegressionOptions)[]): Model;
export function regression(...given: (string | RegressionOptions)[]): Model {
  const last = given.at(-1);
  const options = typeof last === "object" && !Array.isArray(last) ? last : undefined;
  if (options !== undefined) checkOptions("regression", options, ["drifting"]);
  const { drifting = false } = options ?? {};
  if (typeof drifting !== "boolean") {
    throw new KalmarError("bad-option", `drifting must be true or false; got ${quote(drifting)}.`);
  }
  checkLimit("The number of regressors", given.length, LIMITS.states);
  const columns = (options ? given.slice(0, -1) : given).map((column, i) => {
    if (typeof column !== "string" || column === "") {
      throw new KalmarError("bad-option", `regression takes the names of input columns; got ${quote(column)}.`);
    }
    if (given.indexOf(column) < i) throw new KalmarError("collinear", `regression names ${quote(column)} twice.`);
    return column;
  });
  if (columns.length === 0) {
    throw new KalmarError("bad-option", 'regression needs the name of an input column, as in regression("price").');
  }
  return drifting ? driftingRegression(columns) : fixedRegression(columns);
}

/**
 * A straight line, zero at the first time, that rises by `drift` per unit of time.
 *
 * @example
 * sum(arima(0, 1, 1), drift())
 */
export function drift(): Model<"drift"> {
  return defineModel({
    name: "drift",
    parameters: { drift: real() },
    family: { timePowers: { drift: -1 } },
    effects: {
      names: ["drift"],
      inputs: [],
      columns: (_, { time }, { origin }) => ({ columns: [time.map((t) => t - origin)] }),
    },
  });
}
