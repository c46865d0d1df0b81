// Makes the record that users get from what an estimator found.
import { KalmarError } from "../error.ts";
import { Likelihood } from "../likelihood/likelihood.ts";
import { claimName } from "../model/model.ts";
import { byName, type Values } from "../model/parameter.ts";
import { localValues, meanNames } from "../model/values.ts";
import type { Series, SeriesColumns, SeriesInput } from "../series/series.ts";
import { showTime } from "../series/timeline.ts";
import { systemOf } from "../system/system.ts";
import type { Estimate, Task } from "./estimator.ts";
import { once, withLazyFields } from "./lazy.ts";
import { predictorOf, predictorRows } from "./predictor.ts";
import { checkedSystem, checkSpecified, isFit, rowsFor } from "./setting.ts";
import { advance } from "./state.ts";
import type { FilterState, Fit, Transform } from "./types.ts";

/** A fit without what follows from the rest. */
export type FitFields<Name extends string = string> = Omit<Fit<Name>, "aic" | "aicc" | "bic" | "timeUnit" | "state">;

const UNWRITTEN = ["series", "state", "context", "calendar", "toJSON"];

function toJSON(this: Record<string, unknown>): unknown {
  return Object.fromEntries(Object.keys(this).flatMap((key) => (UNWRITTEN.includes(key) ? [] : [[key, this[key]]])));
}

/** The state is worked out when it is first needed: most fits of a selection never are. */
function completed<Name extends string>(fields: FitFields<Name>, findState: () => FilterState): Fit<Name> {
  const { model, parameters, standardErrors, covariance, estimated, method, transform, logLikelihood, observations } =
    fields;
  const { converged, warnings, details, engine, context, calendar, series } = fields;
  const k = estimated.length;
  const aic = 2 * k - 2 * logLikelihood;
  const fit = {
    model,
    parameters,
    standardErrors,
    logLikelihood,
    aic,
    aicc: k === 0 ? aic : observations > k + 1 ? aic + (2 * k * (k + 1)) / (observations - k - 1) : Infinity,
    bic: k === 0 ? aic : k * Math.log(observations) - 2 * logLikelihood,
    observations,
    converged,
    warnings,
    details,
    engine,
    method,
    estimated,
    covariance,
    transform,
    timeUnit: calendar?.unit,
    context,
    calendar,
    series,
    toJSON,
  };
  return withLazyFields(fit, { state: once(findState) });
}

/** A fit from its saved fields. */
export function restoreFit(fields: FitFields & { readonly state: FilterState }): Fit {
  return completed(fields, () => fields.state);
}

/** A fit with other details or warnings. Unlike a spread, it leaves the last state to be worked out on demand. */
export function annotateFit<Name extends string>(
  fit: Fit<Name>,
  notes: Partial<Pick<Fit, "details" | "warnings" | "converged">>,
): Fit<Name> {
  const fields = Object.keys(fit).flatMap((key) => (key === "state" ? [] : [[key, fit[key as keyof Fit]]]));
  return completed({ ...Object.fromEntries(fields), ...notes } as FitFields<Name>, () => fit.state);
}

function exactLikelihood({ model, series, context }: Task, parameters: Values): NonNullable<Estimate["likelihood"]> {
  const predictor = predictorOf(model);
  if (!predictor)
    return new Likelihood(checkedSystem(model, parameters, context), series, context).evaluate(parameters);
  const { logLikelihood, observations } = predictor.run(parameters, predictorRows(model, series, context).values, {});
  return { value: logLikelihood, observations, engine: "js" };
}

/** The details of every part. The second of a key gains `_2`. */
function detailsOf({ model, context }: Task, parameters: Values): Record<string, unknown> {
  const taken = new Set<string>();
  const entries = model.parts.flatMap((part) =>
    Object.entries(part.definition.details?.(localValues(part, parameters), context) ?? {}),
  );
  return Object.fromEntries(entries.map(([key, detail]) => [claimName(taken, key), detail]));
}

/** The fit of a task. `original` is its series before any transform. */
export function assembleFit(task: Task, estimate: Estimate, original: Series, transform?: Transform): Fit {
  const { model, series, context, fixed, method } = task;
  const means = meanNames(model, series.channels.length).filter((name) => Object.hasOwn(estimate.parameters, name));
  const names = [...model.parameterNames, ...means];
  const parameters = byName(names, (i) => estimate.parameters[names[i]]);
  const { value, observations, engine } = estimate.likelihood ?? exactLikelihood(task, parameters);
  if (!Number.isFinite(value)) {
    const cause = "it leaves no variance for some value, or lies too near to a unit root for double precision";
    throw new KalmarError("singular", `At these values ${model.formula} gives the data no likelihood: ${cause}.`);
  }
  const estimated = names.filter((name) => !Object.hasOwn(fixed, name));
  const { covariance = { names: [], matrix: [] } } = estimate;
  const withError = names.filter((name) => covariance.names.includes(name));
  const places = withError.map((name) => covariance.names.indexOf(name));
  const doubts = model.parts.flatMap((part) =>
    part.names.some((name) => estimated.includes(name))
      ? (part.definition.warnings?.(localValues(part, parameters), series, context) ?? [])
      : [],
  );

  const setting = { model, parameters, context, transform, calendar: series.calendar };
  // Fewer diffuse steps than diffuse states mean that some state is never identified, which needs a warning now.
  const system = predictorOf(model) ? undefined : systemOf(model, parameters, context, false);
  const diffuse = (system?.parts ?? []).reduce(
    (total, { initial, differencing = [1] }) =>
      total + differencing.length - 1 + (initial === "stationary" ? 0 : initial.diffuse.length),
    0,
  );
  const early = series.values.length - series.missing - observations < diffuse ? advance(setting, series) : undefined;
  const fields = {
    ...setting,
    standardErrors: byName(withError, (i) => Math.sqrt(covariance.matrix[places[i]][places[i]])),
    covariance: { names: withError, matrix: places.map((i) => places.map((j) => covariance.matrix[i][j])) },
    estimated,
    method,
    logLikelihood: value,
    observations,
    converged: estimate.converged,
    warnings: [...new Set([...(estimate.warnings ?? []), ...doubts, ...(early?.warnings ?? [])])],
    details: { ...detailsOf(task, parameters), ...estimate.details },
    engine,
    series: original,
  };
  return completed(fields, () => (early ?? advance(setting, series)).state);
}

/** The input with times that go on from a fit's last row, if it has none of its own. */
function withTimes({ state, context }: Fit, more: SeriesInput): SeriesInput {
  const columns = (
    typeof more === "object" && more !== null && "length" in more ? { values: more } : more
  ) as SeriesColumns;
  if (typeof columns?.values !== "object" || columns.values === null || columns.time != null) return more;
  const length =
    "length" in columns.values ? Number(columns.values.length) : (Object.values(columns.values)[0]?.length ?? 0);
  return { ...columns, time: Float64Array.from({ length }, (_, k) => state.time + (k + 1) * context.step) };
}

/**
 * The fit with further rows taken in, at a cost that does not grow with the history. The parameters stay as they are.
 * Rows with no times follow the last one, a step apart.
 *
 * @example
 * forecast(update(found, [2.4, 2.9]), { steps: 3 })
 */
export function update<Name extends string>(fit: Fit<Name>, more: SeriesInput): Fit<Name> {
  checkSpecified("update", fit);
  if (!isFit(fit)) throw new KalmarError("bad-model", "update takes the result of fit, load or update.");
  const rows = rowsFor(fit, withTimes(fit, more));
  if (rows.time[0] < fit.state.time) {
    const [first, last] = [rows.time[0], fit.state.time].map((time) => showTime(fit, time));
    throw new KalmarError(
      "bad-series",
      `update takes rows that follow the last one, at ${last}; got one at ${first}. Fit again to revise the past.`,
    );
  }
  const { state, logLikelihood, observations } = advance(fit, rows, fit.state);
  if (logLikelihood === -Infinity) {
    throw new KalmarError(
      "singular",
      `${fit.model.formula} leaves no variance for one of the new values. A repeated time needs + noise().`,
    );
  }
  const totals = { logLikelihood: fit.logLikelihood + logLikelihood, observations: fit.observations + observations };
  return completed({ ...fit, ...totals, series: undefined }, () => state);
}
