import { type Fit, gridPlaces, type Model, type Series, sum } from "@kalmar/core";
import { linearFit } from "@kalmar/estimate-least-squares";
import { arima, arimaTerm, type LagRoot } from "@kalmar/model-arma";
import { drift, regression } from "@kalmar/model-structural";
import { countPresent, spreadOver } from "@kalmar/numerics";
import type { Contest } from "./contest.ts";
import { chooseDifferences } from "./differences.ts";
import { type Choice, stepwise } from "./stepwise.ts";

/** A root nearer the unit circle than this makes forecasts fragile, and the criterion's theory fails there. */
const BOUNDARY = 1.01;

/** The gain in AICc that shows a fixed cycle to be real. Fitting one to noise gains under half of this. */
const CYCLE_EVIDENCE = 30;

/** What an ARIMA search knows of its series. */
export interface ArimaSetting {
  /** After any transform. */
  readonly series: Series;
  readonly step: number;
  readonly period: number;
  readonly regressors: readonly string[];
}

/** The values less their least-squares fit by a constant and the regressors. */
function withoutRegressors({ series, regressors }: ArimaSetting): Float64Array {
  if (regressors.length === 0) return series.values;
  const columns = [series.time.map(() => 1), ...regressors.map((name) => series.inputs[name]), series.values];
  const complete = series.time.map((_, k) => +columns.every((column) => !Number.isNaN(column[k])));
  const masked = columns.map((column) => column.map((value, k) => (complete[k] ? value : 0)));
  const found = linearFit(masked.slice(0, -1), masked[masked.length - 1]);
  // Dependent regressors are left for the fit to name.
  if (typeof found === "number") return series.values;
  return found.residuals.map((residual, k) => (complete[k] ? residual : Number.NaN));
}

/** The highest orders that n differenced values can bear. A long season's terms cost many states each. */
function highestOrders(n: number, period: number, differences: number): Choice {
  const seasonal = period < 2 ? 0 : Math.min(period > 60 ? 0 : period > 24 ? 1 : 2, Math.floor(n / (2 * period)));
  const plain = Math.min(5, Math.floor(n / 5), seasonal > 0 ? Math.max(period - 1, 2) : Infinity);
  return [plain, plain, seasonal, seasonal, +(differences === 1)];
}

/** Whether a fit has AR roots on the boundary, and all are cycles that the series shows twice or more. */
function hasFixedCycle(fit: Fit): boolean {
  const { ar = [], sar = [] } = arimaTerm(fit).roots();
  const near = ar.filter(({ modulus }) => modulus < BOUNDARY);
  const isCycle = ({ period = Infinity }: LagRoot): boolean => 2 * period < fit.observations * fit.context.step;
  return near.length > 0 && near.every(isCycle) && sar.every(({ modulus }) => modulus > BOUNDARY);
}

/** Enters the ARIMA models of a stepwise search in a contest, and says in words how it went about it. */
export function searchArima(setting: ArimaSetting, contest: Contest): string {
  const { series, step, period, regressors } = setting;
  const y = spreadOver(gridPlaces(series.time, step), withoutRegressors(setting));
  const { d, D, evidence } = chooseDifferences(y, period);
  const n = countPresent(y) - d - D * period - regressors.length;
  const modelOf = ([p, q, P, Q, drifts]: Choice): Model =>
    sum(
      arima(p, d, q, P + D + Q > 0 ? { seasonal: [P, D, Q, period] } : {}),
      ...(drifts ? [drift()] : []),
      ...(regressors.length > 0 ? [regression(...regressors)] : []),
    );
  let lowestInside = Infinity;
  const onBoundary = (fit: Fit): string | undefined => {
    if (arimaTerm(fit).rootsBeyond(BOUNDARY)) lowestInside = Math.min(lowestInside, fit.aicc);
    else if (!(fit.aicc < lowestInside - CYCLE_EVIDENCE && hasFixedCycle(fit))) {
      return "it has a root within 1% of the unit circle";
    }
    return undefined;
  };
  stepwise(highestOrders(n, period, d + D), Math.max(Math.floor(n / 3), 0), (choice) =>
    contest.enter(modelOf(choice), onBoundary),
  );
  return evidence;
}
