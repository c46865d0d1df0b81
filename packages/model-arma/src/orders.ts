import { checkLimit, checkWhole, KalmarError, LIMITS, quote } from "@kalmar/core";
import { convolve, filled } from "@kalmar/numerics";

/** An order, which takes every lag up to it, or a list of chosen lags. */
export type Lags = number | readonly number[];

/** The parameters of an ARIMA model. */
export type ArimaName = `${"ar" | "ma" | "sar" | "sma"}${number}` | "sigma2";

/** One of the four polynomials of a seasonal ARMA model: 1 + sign · Σ value · B^(lag · spacing). */
export interface Factor {
  readonly stem: "ar" | "ma" | "sar" | "sma";
  readonly sign: 1 | -1;
  readonly spacing: number;
  readonly lags: readonly number[];
  readonly names: readonly ArimaName[];
}

/** The shape of a seasonal ARIMA model. */
export interface Orders {
  readonly ar: Factor;
  readonly ma: Factor;
  readonly sar: Factor;
  readonly sma: Factor;
  /** (1 − B)ᵈ (1 − Bˢ)ᴰ. */
  readonly differencing: readonly number[];
}

/** More differences than this lose most of a number's digits. */
const MOST_DIFFERENCES = 8;

function readLags(what: string, given: unknown): number[] {
  if (!Array.isArray(given)) return filled(checkWhole(what, given, 0, LIMITS.order)).map((_, i) => i + 1);
  const lags = given.map((lag) => checkWhole(`A lag of ${what}`, lag, 1, LIMITS.order)).sort((a, b) => a - b);
  const repeated = lags.find((lag, i) => lag === lags[i - 1]);
  if (repeated !== undefined) throw new KalmarError("bad-option", `${what} has the lag ${repeated} twice.`);
  return lags;
}

/** The factor with these lags. */
export function factorOf(stem: Factor["stem"], lags: readonly number[], spacing: number): Factor {
  const names = lags.map((lag) => `${stem}${lag}` as const);
  return { stem, sign: stem.endsWith("ar") ? -1 : 1, spacing, lags, names };
}

/** The highest lag of a factor, in its own spacing. */
export function degreeOf({ lags }: Factor): number {
  return lags.at(-1) ?? 0;
}

/** Whether a factor has every lag up to its highest. */
export function isFull(factor: Factor): boolean {
  return degreeOf(factor) === factor.lags.length;
}

/** A factor's order or lags, as a formula writes them. */
export function lagsInFormula(factor: Factor): string {
  return isFull(factor) ? String(degreeOf(factor)) : `[${factor.lags.join(", ")}]`;
}

/** The factors that have any lag. */
export function factorsOf({ ar, ma, sar, sma }: Orders): Factor[] {
  return [ar, ma, sar, sma].filter((factor) => factor.lags.length > 0);
}

/** Checks the orders that a user gave to the model function `owner`. */
export function readOrders(owner: string, p: Lags, d: number, q: Lags, seasonal: unknown = [0, 0, 0, 2]): Orders {
  if (!Array.isArray(seasonal) || seasonal.length !== 4) {
    const found = Array.isArray(seasonal) ? `${seasonal.length} entries` : quote(seasonal);
    throw new KalmarError("bad-option", `seasonal must be [P, D, Q, period], such as [0, 1, 1, 12]; got ${found}.`);
  }
  const period = checkWhole("The seasonal period", seasonal[3], 2, LIMITS.states);
  const ar = factorOf("ar", readLags(`${owner}'s p`, p), 1);
  const ma = factorOf("ma", readLags(`${owner}'s q`, q), 1);
  const sar = factorOf("sar", readLags("The seasonal P", seasonal[0]), period);
  const sma = factorOf("sma", readLags("The seasonal Q", seasonal[2]), period);
  const spacings = [
    ...filled(checkWhole(`${owner}'s d`, d, 0, MOST_DIFFERENCES), 1),
    ...filled(checkWhole("The seasonal D", seasonal[1], 0, MOST_DIFFERENCES), period),
  ];
  const states = Math.max(degreeOf(ar) + period * degreeOf(sar), degreeOf(ma) + period * degreeOf(sma) + 1);
  checkLimit(`The number of states in this ${owner} model`, states + d + period * seasonal[1], LIMITS.states);
  const differencing = spacings.reduce((f, spacing) => convolve([1, ...filled(spacing - 1), -1], f), [1]);
  return { ar, ma, sar, sma, differencing };
}
