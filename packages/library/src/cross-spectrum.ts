import {
  byName,
  type Context,
  checkBetween,
  checkLimit,
  checkModel,
  checkOptions,
  type DiscreteStateSpace,
  KalmarError,
  LIMITS,
  own,
  quote,
  type Specified,
  type StateSpace,
  type Varying,
} from "@kalmar/core";
import {
  addMatrices,
  balanced,
  balancingScales,
  blockDiagonal,
  cholesky,
  choleskySolve,
  congruence,
  eigensystem,
  identity,
  indices,
  modulus,
  multiply,
  type Rows,
  scaleMatrix,
  solveLinear,
  transpose,
  zeros,
} from "@kalmar/numerics";

/** The options of `crossSpectrum`. */
export interface CrossSpectrumOptions {
  /** In cycles per unit of time. 201 points from 0 to the Nyquist frequency when left out. */
  readonly at?: ArrayLike<number>;
  /** The time between rows: a fit's own when left out, or else 1. */
  readonly step?: number;
}

/** A model's spectra. Each matrix is [frequency][channel][other]. Densities are one-sided. */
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
  readonly warnings: readonly string[];
}

/** x[t + 1] = T x[t] + noise of covariance Q;  y = Z x + noise of covariance H. */
interface System {
  readonly T: Rows;
  readonly Q: Rows;
  readonly Z: Rows;
  readonly H: Rows;
}

/** A complex matrix, as its real and imaginary parts. */
type ComplexRows = readonly [Rows, Rows];

function constantRows(name: string, matrix: Varying, rows?: number, columns?: number): Rows {
  if (typeof matrix === "function") {
    throw new KalmarError("unsupported", `A cross-spectrum needs constant matrices, but ${name} varies with the step.`);
  }
  const out = Array.isArray(matrix)
    ? matrix.map((row): number[] => Array.from(row))
    : (matrix as { to2DArray?(): Rows })?.to2DArray?.();
  const [height, width] = [rows ?? out?.length, columns ?? out?.length];
  if (out && out.length === height && out.every((row) => row.length === width && row.every(Number.isFinite)))
    return out;
  throw new KalmarError("bad-model", `${name} must be a ${height ?? "m"}×${width ?? "m"} matrix of finite numbers.`);
}

/** The sum of independent systems, in states whose scales are alike. */
function summed(spaces: readonly StateSpace[]): System {
  const parts = spaces.flatMap((space) => {
    if ("drift" in space)
      throw new KalmarError("unsupported", "A cross-spectrum needs a discrete model, such as varma(1, 1).");
    if (!("transition" in space)) return [];
    const T = constantRows("transition", space.transition);
    if ((space.differencing?.length ?? 0) > 1 || eigensystem(T).values.some((value) => !(modulus(value) < 1))) {
      throw new KalmarError(
        "not-stationary",
        "A model that is not stationary has no spectrum; fit one to the differenced series.",
      );
    }
    const Q = constantRows("stateNoise", space.stateNoise, T.length, T.length);
    return [{ T, Q, observation: space.observation }];
  });
  if (parts.length === 0)
    throw new KalmarError("bad-model", "A cross-spectrum needs a fit, or a system with a transition matrix.");
  const k = constantRows("observation", parts[0].observation, undefined, parts[0].T.length).length;
  const rows = parts.map(({ T, observation }) => constantRows("observation", observation, k, T.length));
  const noises = spaces.flatMap(({ observationNoise }) =>
    observationNoise ? [constantRows("observationNoise", observationNoise, k, k)] : [],
  );
  const T = blockDiagonal(parts.map((part) => part.T));
  const scales = balancingScales(T);
  return {
    T: balanced(T, scales),
    Q: blockDiagonal(parts.map(({ Q }) => Q)).map((row, i) => row.map((x, j) => x / scales[i] / scales[j])),
    Z: indices(k).map((c) => rows.flatMap((Z) => Z[c]).map((x, j) => x * scales[j])),
    H: noises.reduce((total, noise) => addMatrices(total, noise), zeros(k)),
  };
}

function spacesOf({ model, parameters }: Specified, context: Context): StateSpace[] {
  checkModel(model);
  return model.parts.flatMap(({ definition, names, localNames }) => {
    if (definition.resolve) {
      throw new KalmarError(
        "bad-model",
        `${model.formula} has choices still to come from the data; use a fit's model.`,
      );
    }
    const values = byName(localNames, (i) => {
      const value = own(parameters, names[i]);
      if (value !== undefined && Number.isFinite(value)) return value;
      throw new KalmarError("bad-parameter", `${quote(names[i])} must be a finite number; got ${quote(value)}.`);
    });
    return definition.stateSpace?.(values, context) ?? [];
  });
}

/**
 * The steady Kalman filter: the covariance F of the one-step errors, and the gain K that carries them to the state.
 * The Riccati recursion starts from Q, which is already its fixed point for a VARMA.
 */
function innovationsForm({ T, Q, Z, H }: System): { F: Rows; K: Rows; settled: boolean } {
  let P = Q;
  for (let step = 0; ; step++) {
    const F = addMatrices(congruence(Z, P), H);
    const root = cholesky(F);
    if (!root && step > T.length) {
      throw new KalmarError(
        "singular",
        "Some combination of the channels is predicted without error; add noise() to the model.",
      );
    }
    // K = T P Zᵀ F⁻¹,  P ← (T − K Z) P (T − K Z)ᵀ + K H Kᵀ + Q. No gain until the noise has reached every channel.
    const K = root
      ? multiply(T, multiply(P, transpose(Z))).map((row) => choleskySolve(root, row))
      : zeros(T.length, Z.length);
    const next = addMatrices(addMatrices(congruence(addMatrices(T, multiply(K, Z), -1), P), congruence(K, H)), Q);
    const settled = next.every((row, i) => Math.abs(row[i] - P[i][i]) <= 1e-12 * row[i]);
    if (root && (settled || step * T.length ** 3 > 1e8 || step > 20_000)) return { F, K, settled };
    P = next;
  }
}

/** G = Z (z I − T)⁻¹ at z = exp(i angle), by one real solve of twice the size. */
function response({ T, Z }: System, angle: number): ComplexRows {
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
function spectralMatrix([real, imaginary]: ComplexRows, { Q, H }: System): ComplexRows {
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
  const list = typeof at === "object" && at !== null ? Array.from(at) : [];
  if (list.length > 0 && list.every((f) => typeof f === "number" && f >= 0 && f <= nyquist * (1 + 1e-9)))
    return Float64Array.from(list);
  throw new KalmarError("bad-option", `at must be a list of frequencies from 0 to ${nyquist}, the Nyquist frequency.`);
}

/**
 * The cross-spectra, coherency, phase and power contribution of a stationary discrete model, from a fit or from
 * its matrices.
 *
 * @example
 * crossSpectrum(fit(varma(2, 0), { values: { male, female } }), { at: [1 / 12] }).coherency[0][0][1]
 */
export function crossSpectrum(
  source: Specified | DiscreteStateSpace,
  options: CrossSpectrumOptions = {},
): CrossSpectrum {
  checkOptions("crossSpectrum", options, ["at", "step"]);
  if (typeof source !== "object" || source === null) {
    throw new KalmarError("bad-model", `A cross-spectrum needs a fit or a discrete system; got ${quote(source)}.`);
  }
  const known = "model" in source ? source.context : undefined;
  const step = checkBetween("step", options.step ?? known?.step ?? 1, 0);
  const context = (channels: readonly string[]): Context =>
    known ?? { origin: 1, meanGap: step, step, onGrid: true, channels };
  const named = (count: number): string[] => indices(count).map((c) => `value${c + 1}`);
  // Without a fit, the number of channels is known only once the matrices are, and noise() then needs it.
  const spaces = (count: number): StateSpace[] =>
    "model" in source ? spacesOf(source, context(named(count))) : [source];
  const count = summed(spaces(1).filter((space) => "observation" in space)).Z.length;
  const system = summed(spaces(count));
  const frequency = readFrequencies(options.at, step);
  checkLimit("The size of the cross-spectrum", 4 * frequency.length * count ** 2, LIMITS.cells / 10);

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
  const names = known?.channels.length === count ? known.channels : named(count);
  return {
    frequency,
    channels: byName(names, (c) => ({ density: Float64Array.from(rows, ({ amplitude }) => amplitude[c][c]) })),
    amplitude: rows.map(({ amplitude }) => amplitude),
    phase: rows.map(({ phase }) => phase),
    coherency: rows.map(({ coherency }) => coherency),
    powerContribution: rows.map(({ powerContribution }) => powerContribution),
    warnings: settled ? [] : ["The model is close to non-invertible, so the power contributions are approximate."],
  };
}
