import {
  byName,
  type Calendar,
  type Context,
  checkLimit,
  KalmarError,
  LIMITS,
  type Specified,
  systemOf,
} from "@kalmar/core";
import {
  addMatrices,
  congruence,
  identity,
  multiply,
  type Rows,
  scaleMatrix,
  solveLinear,
  transpose,
  zeros,
} from "@kalmar/numerics";
import { readPoints } from "./second-order.ts";
import { innovationsForm, type SteadySystem, steadySystem } from "./steady-state.ts";

/** The `spectrum` of a model of several channels. Each matrix is [frequency][channel][other]. Densities are one-sided. */
export interface CrossSpectrum {
  readonly frequency: Float64Array;
  /** Each channel's own spectrum, which integrates to its variance. */
  readonly channels: Readonly<Record<string, { readonly density: Float64Array }>>;
  /** The modulus of the cross-spectrum. */
  readonly amplitude: Rows[];
  /** Its argument, from −π to π: positive when the channel leads the other. */
  readonly phase: Rows[];
  /** The squared correlation of the two channels at this frequency. */
  readonly coherency: Rows[];
  /** Akaike's share of the channel's power that comes from the other's innovation, their correlation set aside. */
  readonly powerContribution: Rows[];
  readonly timeUnit?: Calendar["unit"];
  readonly warnings: readonly string[];
}

/** A complex matrix, as its real and imaginary parts. */
type ComplexRows = readonly [Rows, Rows];

/** G = Z (z I − T)⁻¹ at z = exp(i angle), by one real solve of twice the size. */
function response({ T, Z }: SteadySystem, angle: number): ComplexRows {
  const size = T.length;
  const real = addMatrices(scaleMatrix(identity(size), Math.cos(angle)), transpose(T), -1);
  const imaginary = scaleMatrix(identity(size), Math.sin(angle));
  const pencil = [
    ...real.map((row, i) => [...row, ...imaginary[i].map((x) => -x)]),
    ...imaginary.map((row, i) => [...row, ...real[i]]),
  ];
  const solved = solveLinear(pencil, [...transpose(Z), ...zeros(size, Z.length)])?.solution;
  if (!solved)
    throw new KalmarError("not-stationary", "The model has a root on the unit circle, where it has no spectrum.");
  return [transpose(solved.slice(0, size)), transpose(solved.slice(size))];
}

/** G Q G* + H: the two-sided spectral matrix per step. */
function spectralMatrix([real, imaginary]: ComplexRows, { Q, H }: SteadySystem): ComplexRows {
  const mixed = multiply(multiply(imaginary, Q), transpose(real));
  return [
    addMatrices(addMatrices(congruence(real, Q), congruence(imaginary, Q)), H),
    addMatrices(mixed, transpose(mixed), -1),
  ];
}

/** |Bᵢⱼ|² Fⱼⱼ as a share of its sum over j, where B = I + G K is the response to the innovations. */
function contributions([real, imaginary]: ComplexRows, F: Rows, K: Rows): Rows {
  const [inPhase, across] = [addMatrices(identity(F.length), multiply(real, K)), multiply(imaginary, K)];
  return inPhase.map((row, i) => {
    const power = row.map((x, j) => (x * x + across[i][j] ** 2) * F[j][j]);
    const total = power.reduce((sum, x) => sum + x, 0);
    return power.map((x, j) => (total > 0 ? x / total : +(i === j)));
  });
}

function readFrequencies(at: ArrayLike<number> | undefined, step: number): Float64Array {
  const nyquist = 0.5 / step;
  if (at === undefined) return Float64Array.from({ length: 201 }, (_, i) => (i / 200) * nyquist);
  return readPoints(at, nyquist * (1 + 1e-9), `frequencies from 0 to ${nyquist}, the Nyquist frequency`);
}

/** The cross-spectra, coherency, phase and power contribution of a stationary discrete model. */
export function crossSpectrum(specified: Specified, context: Context, at?: ArrayLike<number>): CrossSpectrum {
  const { model, parameters, calendar } = specified;
  const { step } = context;
  const system = steadySystem(systemOf(model, parameters, context));
  const frequency = readFrequencies(at, step);
  checkLimit("The size of the cross-spectrum", 4 * frequency.length * context.channels.length ** 2, LIMITS.cells / 10);

  const { F, K, settled } = innovationsForm(system);
  const rows = Array.from(frequency, (f) => {
    const G = response(system, 2 * Math.PI * f * step);
    const [real, imaginary] = spectralMatrix(G, system);
    const each = (entry: (i: number, j: number) => number): Rows =>
      real.map((row, i) => row.map((_, j) => entry(i, j)));
    const size = each((i, j) => Math.hypot(real[i][j], imaginary[i][j]));
    return {
      amplitude: scaleMatrix(size, 2 * step),
      phase: each((i, j) => (i === j ? 0 : Math.atan2(imaginary[i][j], real[i][j]))),
      coherency: each((i, j) =>
        i === j ? 1 : Math.min(1, (size[i][j] / size[i][i]) * (size[i][j] / size[j][j])) || 0,
      ),
      powerContribution: contributions(G, F, K),
    };
  });
  return {
    frequency,
    channels: byName(context.channels, (c) => ({
      density: Float64Array.from(rows, ({ amplitude }) => amplitude[c][c]),
    })),
    amplitude: rows.map(({ amplitude }) => amplitude),
    phase: rows.map(({ phase }) => phase),
    coherency: rows.map(({ coherency }) => coherency),
    powerContribution: rows.map(({ powerContribution }) => powerContribution),
    ...(calendar && { timeUnit: calendar.unit }),
    warnings: settled ? [] : ["The model is close to non-invertible, so the power contributions are approximate."],
  };
}
