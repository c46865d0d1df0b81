// Whittle's criterion, as a problem for the same search that maximises the exact likelihood.
import {
  type Moments,
  meanNames,
  momentsOf,
  noMean,
  own,
  ratesOf,
  type System,
  signalAutocovariance,
  systemOf,
  type Task,
  type Values,
} from "@kalmar/core";
import { type Problem, unlessInvalid, variancesOf } from "@kalmar/estimate-mle";
import { expectation } from "./ordinates.ts";
import { type Sample, sampleOf } from "./sample.ts";

/** The criterion with what its standard errors need. */
export interface WhittleProblem extends Problem {
  readonly sample: Sample;
  /** Whether the series is taken as it is, and not differenced. */
  readonly stationary: boolean;
  /** The model's moments, those of its differences for an ARIMA. */
  moments(values: Values): Moments;
  /** The periodogram that the model expects. */
  expected(values: Values): Float64Array;
}

/** The system of the differenced series. */
export function differencedSystem(system: System): System {
  const parts = system.parts.length === 1 ? [{ ...system.parts[0], differencing: undefined }] : system.parts;
  return {
    ...system,
    parts,
    stationary: parts.every(({ initial, differencing }) => initial === "stationary" && !differencing),
  };
}

/** The first of `samples` that gives a valid model, with its matrices. */
export function firstValid({ model, context }: Task, samples: Iterable<Values>): [Values, System] {
  let first: Values | undefined;
  for (const sample of samples) {
    first ??= sample;
    const system = unlessInvalid(() => systemOf(model, sample, context));
    if (system) return [sample, system];
  }
  return [first ?? {}, systemOf(model, first ?? {}, context)];
}

/** −Σ (log E + I / E) over the frequencies, where I is the periodogram and E its mean under the model. */
export function whittleProblem(task: Task, samples: Iterable<Values>): WhittleProblem {
  const { model, context, fixed, supervisor } = task;
  const [first, system] = firstValid(task, samples);
  const [meanName] = meanNames(model, 1);
  if (!system.stationary && own(fixed, meanName) !== undefined) throw noMean(model, meanName);
  const sample = sampleOf(task, system.stationary ? own(fixed, meanName) : 0, system.parts[0]?.differencing);
  const { lags, ordinates, used, mean } = sample;
  const { variances, scaled } = variancesOf(task);
  const solved = system.stationary && own(fixed, meanName) === undefined ? [meanName] : [];
  const size = ordinates.observations;
  const expect = expectation(ordinates);
  const moments = (values: Values): Moments =>
    momentsOf(differencedSystem(systemOf(model, values, context, false)), context.step);
  const expectedOf = (found: Moments): Float64Array =>
    expect(signalAutocovariance(found, lags.spacing, lags.count + 1), found.whiteVariance);

  /** The fastest oscillation as a share of the Nyquist frequency. */
  const reach = (found: Moments): number => {
    const signals = context.onGrid ? found.signals.filter(({ continuous }) => continuous) : [];
    return Math.max(0, ...ratesOf({ ...found, signals }).map(({ imaginary }) => (imaginary * context.step) / Math.PI));
  };
  const chosen =
    Object.keys({ ...task.start, ...fixed }).length > 0 && (unlessInvalid(() => reach(moments(first))) ?? 0) >= 1;

  const evaluate = (values: Values): { value: number; scale: number; expected: Float64Array } | undefined => {
    const found = moments(values);
    if (!chosen && reach(found) >= 1) return undefined;
    const expected = expectedOf(found);
    let logarithms = 0;
    let ratios = 0;
    for (const j of used) {
      logarithms += Math.log(expected[j] / size);
      ratios += ordinates.power[j] / expected[j];
    }
    const scale = scaled ? ratios / used.length : 1;
    // Each real degree of freedom counts a half, however finely the frequencies are spaced.
    const value = (-size / 2) * (Math.log(2 * Math.PI * scale) + (logarithms + ratios / scale) / used.length);
    return Number.isFinite(value) ? { value, scale, expected } : undefined;
  };
  return {
    task,
    solved,
    variances,
    scaled,
    size,
    cost: 120 * lags.count,
    sample,
    stationary: system.stationary,
    moments,
    expected: (values) => expectedOf(moments(values)),
    value(values) {
      const value = unlessInvalid(() => evaluate(values))?.value ?? -Infinity;
      supervisor.tick(model, value);
      return value;
    },
    linearise: () => undefined,
    solve(values, final) {
      const found = final ? evaluate(values) : unlessInvalid(() => evaluate(values));
      if (!found) return undefined;
      const parameters = { ...values, ...(solved.length > 0 && { [meanName]: mean }) };
      for (const name of variances) parameters[name] *= found.scale;
      const covariance = (): number[][] => solved.map(() => [(found.scale * found.expected[0]) / size ** 2]);
      return { value: found.value, observations: size, engine: "js", exact: false, parameters, covariance };
    },
    atAlias: (values) => !chosen && reach(moments(values)) > 0.998,
  };
}
