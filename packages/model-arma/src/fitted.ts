import { byName, defineModel, KalmarError, type Model, pick, type Specified, type Values } from "@kalmar/core";
import { convolve } from "@kalmar/numerics";
import { type ArimaName, factorsOf, type Orders } from "./orders.ts";
import { harveyForm, lagPolynomials } from "./polynomials.ts";
import { rootsWithin } from "./region.ts";
import { type LagRoots, lagRoots } from "./roots.ts";

/** What the ARIMA term of a model implies at given values. */
export interface ArimaTerm {
  /** The ARMA model of the differenced series, with no parameter left. */
  readonly stationary: Model<never>;
  /** The response of the series itself to one unit of ε, from lag 0 to `lags`. */
  impulseResponse(lags: number): Float64Array;
  roots(): LagRoots;
  /** Whether every factor's roots have a modulus above this. */
  rootsBeyond(modulus: number): boolean;
}

/** The ARIMA term of a model whose other terms, if any, are fixed effects. */
export function arimaTerm({ model, parameters, context }: Specified): ArimaTerm {
  const random = model.parts.filter(({ definition }) => definition.stateSpace || !definition.effects);
  const orders = random.length === 1 && (random[0].definition.family?.arima as Orders | undefined);
  if (!orders) {
    throw new KalmarError(
      "unsupported",
      `${model.formula} is not one ar, arma or arima model, with or without inputs. ` +
        "spectrum and autocovariance take any stationary model.",
    );
  }
  const { localNames, names } = random[0];
  const values: Values<ArimaName> = byName(localNames as ArimaName[], (i) => parameters[names[i]]);
  const { ar, ma, differencing } = lagPolynomials(orders, values);
  return {
    stationary: defineModel({
      name: random[0].definition.name,
      formula: random[0].definition.formula,
      parameters: {},
      stateSpace: () => harveyForm({ ar, ma, differencing: [1] }, values.sigma2),
    }),
    impulseResponse(lags) {
      // ar(B) differencing(B) ψ(B) = ma(B)
      const a = convolve(differencing, ar);
      const psi = new Float64Array(lags + 1);
      for (let k = 0; k <= lags; k++) {
        psi[k] = ma[k] ?? 0;
        for (let i = 1; i < a.length && i <= k; i++) psi[k] -= a[i] * psi[k - i];
      }
      return psi;
    },
    roots: () => lagRoots(orders, values, context?.step ?? 1),
    rootsBeyond: (modulus) =>
      factorsOf(orders).every((factor) => rootsWithin(factor, pick(values, factor.names), 1 / modulus)),
  };
}
