import {
  type Autoregression,
  byName,
  checkOptions,
  defineModel,
  KalmarError,
  type Model,
  positive,
  real,
  type Series,
} from "@kalmar/core";
import { type ArimaName, factorsOf, isFull, type Lags, lagsInFormula, type Orders, readOrders } from "./orders.ts";
import { harveyForm, lagPolynomials } from "./polynomials.ts";
import { regionOf } from "./region.ts";
import { arimaRestart, smallerModels } from "./restart.ts";
import { lagRoots, rootWarnings } from "./roots.ts";
import { arimaStarts } from "./start.ts";

/** The options of `arima`. */
export interface ArimaOptions {
  /** The seasonal orders and the period, in steps of the grid. */
  readonly seasonal?: readonly [P: Lags, D: number, Q: Lags, period: number];
}

/** Writes a model's formula at any plain orders. */
type Formula = (p: string, q: string) => string;

function checkOneChannel(formula: string, channels: number): void {
  if (channels === 1) return;
  throw new KalmarError(
    "bad-model",
    `${formula} describes one value column, and the series has ${channels}. Pick one, or use varma(p, q).`,
  );
}

function checkDifferences(formula: string, { differencing }: Orders, { values, missing }: Series): void {
  const [lost, present] = [differencing.length - 1, values.length - missing];
  if (present > lost) return;
  throw new KalmarError(
    "too-few-observations",
    `The differencing of ${formula} takes up ${lost} observations, and the series has only ${present}.`,
  );
}

function autoregressionOf(formula: string, orders: Orders): Autoregression<ArimaName> | undefined {
  const { ar, differencing } = orders;
  if (differencing.length > 1 || !isFull(ar) || factorsOf(orders).some((factor) => factor !== ar)) return undefined;
  return {
    order: ar.lags.length,
    parameters(coefficients, covariance) {
      checkOneChannel(formula, covariance.length);
      return { ...byName(ar.names, (i) => coefficients[i][0][0]), sigma2: covariance[0][0] };
    },
  };
}

function arimaModel(name: string, formulaAt: Formula, orders: Orders): Model<ArimaName> {
  const formula = formulaAt(lagsInFormula(orders.ar), lagsInFormula(orders.ma));
  const factors = factorsOf(orders);
  const names = factors.flatMap((factor) => factor.names);
  const has = (stem: string): boolean => factors.some((factor) => factor.stem === stem);
  const mixed = (has("ar") && has("ma")) || (has("sar") && has("sma"));
  const seed = (smaller: Orders): Model => arimaModel(name, formulaAt, smaller);
  return defineModel<ArimaName>({
    name,
    formula,
    parameters: { ...byName(names, () => real()), sigma2: positive() },
    blocks: factors.map(regionOf),
    scale: "sigma2",
    stateSpace(values, { channels }) {
      checkOneChannel(formula, channels.length);
      return harveyForm(lagPolynomials(orders, values), values.sigma2);
    },
    start(series, context) {
      checkOneChannel(formula, series.channels.length);
      checkDifferences(formula, orders, series);
      return arimaStarts(orders, series, context);
    },
    restart: mixed ? (random) => arimaRestart(orders, random) : undefined,
    nested: mixed ? () => smallerModels(orders, seed) : undefined,
    autoregression: autoregressionOf(formula, orders),
    details: (values, { step }) => ({ roots: lagRoots(orders, values, step) }),
    warnings: (values) => rootWarnings(orders, values),
    family: { arima: orders },
  });
}

/**
 * The autoregression (1 − Σ arᵢ Bⁱ)(y − mean) = ε, where ε has the variance `sigma2`.
 * A list in place of the order chooses the lags.
 *
 * @example
 * fit(ar(2), values).parameters.ar1
 * fit(ar([1, 12]), values).parameters.ar12
 */
export function ar(p: Lags): Model<`ar${number}` | "sigma2"> {
  const orders = readOrders("ar", p, 0, 0);
  return arimaModel("ar", (p) => `ar(${p})`, orders) as Model<`ar${number}` | "sigma2">;
}

/**
 * The ARMA model (1 − Σ arᵢ Bⁱ)(y − mean) = (1 + Σ maᵢ Bⁱ) ε, with R's signs. Estimates are stationary and invertible.
 *
 * @example
 * fit(arma(1, 1), values).parameters.ma1
 */
export function arma(p: Lags, q: Lags): Model<`${"ar" | "ma"}${number}` | "sigma2"> {
  const orders = readOrders("arma", p, 0, q);
  const formula: Formula = (p, q) => `arma(${p}, ${q})`;
  return arimaModel("arma", formula, orders) as Model<`${"ar" | "ma"}${number}` | "sigma2">;
}

/**
 * The seasonal ARIMA model ar(B) sar(Bˢ) (1 − B)ᵈ (1 − Bˢ)ᴰ y = ma(B) sma(Bˢ) ε. It has a `mean` only without
 * differencing; add `drift()` for a constant in the differences.
 *
 * @example
 * fit(arima(0, 1, 1, { seasonal: [0, 1, 1, 12] }), passengers, { transform: "log" })
 */
export function arima(p: Lags, d: number, q: Lags, options: ArimaOptions = {}): Model<ArimaName> {
  checkOptions("arima", options, ["seasonal"]);
  const { seasonal } = options;
  const orders = readOrders("arima", p, d, q, seasonal);
  const { sar, sma } = orders;
  const season = seasonal
    ? `, seasonal=[${lagsInFormula(sar)}, ${seasonal[1]}, ${lagsInFormula(sma)}, ${seasonal[3]}]`
    : "";
  return arimaModel("arima", (p, q) => `arima(${p}, ${d}, ${q}${season})`, orders);
}
