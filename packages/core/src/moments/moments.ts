// The spectrum and autocovariance of any stationary model of one channel, from its matrices.
import {
  applyMatrix,
  type Complex,
  complex,
  dot,
  eigensystem,
  identity,
  modulus,
  multiply,
  type ReadonlyRows,
} from "@kalmar/numerics";
import { KalmarError } from "../error.ts";
import { rowsOf } from "../filter/form.ts";
import { Discretisation } from "../system/discretisation.ts";
import { notStationary, stableRoots, stationaryCovariance } from "../system/stationary.ts";
import type { Subsystem, System } from "../system/system.ts";
import { powerGain } from "./gain.ts";

/** One part of a stationary model that has states. */
export interface Signal {
  readonly continuous: boolean;
  readonly dynamics: ReadonlyRows;
  readonly noise: ReadonlyRows;
  readonly observation: readonly number[];
  /** The covariance of the state with the signal. */
  readonly cross: readonly number[];
}

/** A stationary model as independent signals and white noise. */
export interface Moments {
  readonly signals: readonly Signal[];
  readonly whiteVariance: number;
  /** The time that a step of a discrete signal takes. */
  readonly step: number;
}

/** Why a model has no spectrum, as a clause; nothing if it has one. */
export function withoutMoments({ stationary, channels, parts }: System): string | undefined {
  if (!stationary) return "it is not stationary, so fit a stationary model to the differenced series";
  if (channels > 1) return "it has several channels";
  return parts.some(({ varying }) => varying) ? "its matrices vary with the row" : undefined;
}

function signalOf(part: Subsystem): Signal {
  const [dynamics, noise, [observation]] = [part.dynamics, part.noise, part.observation] as ReadonlyRows[];
  const covariance = stationaryCovariance(part, { index: 0, time: 0, dt: 1, input: () => 0 });
  const cross = applyMatrix(covariance, observation);
  if (!cross.every(Number.isFinite)) throw notStationary(part);
  return { continuous: part.continuous, dynamics, noise, observation, cross };
}

/** The random part of a model: fixed effects and controls only move its mean. */
export function momentsOf(system: System, step: number): Moments {
  const reason = withoutMoments(system);
  if (reason) {
    const code = system.stationary ? "unsupported" : "not-stationary";
    throw new KalmarError(code, `${system.model.formula} has no single spectrum or autocovariance: ${reason}.`);
  }
  const noises = system.parts.map(
    ({ observationNoise }) => (observationNoise as ReadonlyRows | undefined)?.[0][0] ?? 0,
  );
  const whiteVariance = noises.reduce((total, variance) => total + variance, 0);
  return { signals: system.parts.filter(({ size }) => size > 0).map(signalOf), whiteVariance, step };
}

/** Whether the model lives in continuous time, so that its spectrum has no highest frequency. */
export function isContinuous({ signals }: Moments): boolean {
  return signals.length > 0 && signals.every(({ continuous }) => continuous);
}

/** A continuous signal as it is seen every `gap`. */
function sampled(signal: Signal, gap: number): Signal {
  const exact = new Discretisation(signal.dynamics, signal.noise);
  exact.gap = gap;
  exact.evaluate();
  const size = signal.dynamics.length;
  return { ...signal, continuous: false, dynamics: rowsOf(exact.transition, size), noise: rowsOf(exact.noise, size) };
}

/**
 * The one-sided density, in cycles per unit of time. In continuous time white observation noise has none, and is left
 * out. Beside a discrete part, a continuous one is folded onto the grid.
 */
export function spectralDensity(moments: Moments): (frequency: number) => number {
  const { signals, whiteVariance, step } = moments;
  const continuous = isContinuous(moments);
  const gains = signals
    .map((signal) => (signal.continuous && !continuous ? sampled(signal, step) : signal))
    .map(({ dynamics, noise, observation }) => powerGain(dynamics, noise, observation));
  return (frequency) => {
    const angular = 2 * Math.PI * frequency;
    if (continuous) return 2 * gains.reduce((total, gain) => total + gain(0, angular), 0);
    const [cos, sin] = [Math.cos(angular * step), Math.sin(angular * step)];
    return 2 * step * gains.reduce((total, gain) => total + gain(cos, sin), whiteVariance);
  };
}

/** Every root as a rate per unit of time: a discrete root w counts as log w / step. */
export function ratesOf({ signals, step }: Moments): Complex[] {
  return signals.flatMap(({ continuous, dynamics }) => {
    if (continuous) return stableRoots(dynamics) ?? [];
    const roots = eigensystem(dynamics).values.filter((w) => modulus(w) > 1e-3);
    return roots.map((w) => complex(Math.log(modulus(w)) / step, Math.atan2(w.imaginary, w.real) / step));
  });
}

function power(matrix: ReadonlyRows, exponent: number): ReadonlyRows {
  if (exponent <= 1) return exponent === 1 ? matrix : identity(matrix.length);
  const half = power(multiply(matrix, matrix), Math.floor(exponent / 2));
  return exponent % 2 === 1 ? multiply(matrix, half) : half;
}

/**
 * The signals' autocovariance z Φᵏ P zᵀ at the lags 0, spacing, …, (count − 1) · spacing, without the white noise.
 * For a discrete signal the spacing must be a whole number of steps.
 */
export function signalAutocovariance({ signals, step }: Moments, spacing: number, count: number): Float64Array {
  const out = new Float64Array(count);
  for (const signal of signals) {
    const { observation } = signal;
    const size = observation.length;
    const rows = signal.continuous
      ? sampled(signal, spacing).dynamics
      : power(signal.dynamics, Math.round(spacing / step));
    const transition = Float64Array.from(rows.flat());
    let [state, next] = [Float64Array.from(signal.cross), new Float64Array(size)];
    // Arithmetic on numbers that have all but vanished is slow, and adds nothing.
    const negligible = 1e-40 * dot(observation, state);
    for (let k = 0, quiet = 0; k < count && quiet <= size; k++) {
      let value = 0;
      for (let i = 0, at = 0; i < size; i++) {
        let total = 0;
        for (let j = 0; j < size; j++) total += transition[at++] * state[j];
        next[i] = total;
        value += observation[i] * state[i];
      }
      out[k] += value;
      quiet = Math.abs(value) <= negligible ? quiet + 1 : 0;
      const spare = state;
      state = next;
      next = spare;
    }
  }
  return out;
}
