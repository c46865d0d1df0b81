/** A decay e^(rate · gap) with a turn through frequency · gap. Either may be zero. */
export interface Mode {
  readonly rate: number;
  readonly frequency: number;
}

/** A closed form in the gap: gap^power times the real or imaginary part of a mode's exponential. */
export interface GapFactor {
  readonly power: number;
  /** An index into `modes`, or −1 for none. */
  readonly mode: number;
  readonly imaginary: boolean;
}

/** A summand of one entry of a sparse matrix. */
export interface Term {
  row: number;
  column: number;
  coefficient: number;
  /** What multiplies the coefficient. With `"row"`, the caller sets `value` for each row instead. */
  factor: "constant" | "row" | GapFactor;
  value: number;
}

/**
 * A linear Gaussian system as sparse terms. The filter carries D = P − P₀ for a fixed P₀ of the caller's choice.
 * With P₀ the stationary covariance, a prediction needs no noise term.
 */
export interface SparseSystem {
  readonly size: number;
  readonly channels: number;
  readonly modes: readonly Mode[];
  readonly transition: readonly Term[];
  /** The upper triangle of what a prediction adds to D. */
  readonly noise: readonly Term[];
  /** One row: what a prediction adds to the state. */
  readonly input: readonly Term[];
  /** Channels by states. */
  readonly observation: readonly Term[];
  /** Channels by states: the observation matrix times P₀. */
  readonly shift: readonly Term[];
  /** The upper triangle. */
  readonly observationNoise: readonly Term[];
}

/** The matrices of a `SparseSystem`, in the order in which a kernel takes their numbers. */
export const ROLES = ["transition", "noise", "input", "observation", "shift", "observationNoise"] as const;

/** A system's matrices, in the order of `ROLES`. */
export function matricesOf(system: SparseSystem): (readonly Term[])[] {
  return [system.transition, system.noise, system.input, system.observation, system.shift, system.observationNoise];
}

/** What is filtered. The values and every regressor pass through the same gains, each as one side. */
export interface Observations {
  readonly time: Float64Array;
  /** Row by row, with `NaN` where missing. */
  readonly values: Float64Array;
  readonly complete: boolean;
  /** For each channel, what to take from its values. */
  readonly offsets: readonly number[];
  /** Standard deviations, laid out as `values`. */
  readonly errors?: Float64Array;
  /** For each of these channels, a regressor that is 1 there and 0 in the others. With −1 it is 0 in all. */
  readonly intercepts: readonly number[];
  /** Further regressors, for a single channel. */
  readonly regressors: readonly Float64Array[];
}

/** The predicted law of the state. */
export interface Moments {
  /** Side by side: the mean for the values, then for each intercept and regressor. Zeros past its end. */
  readonly mean: Float64Array;
  /** D, row by row. It is empty when all of it is zero. */
  readonly covariance: Float64Array;
}

/** What a run adds up. */
export interface Totals {
  /** Σ log F over the innovation variances. */
  logDeterminant: number;
  /** Σ vᵢ vⱼ / F over the sides, row by row, for j ≤ i. */
  readonly products: number[];
  /** For each channel, the least F, and the greatest variance that went into one. */
  readonly least: number[];
  readonly greatest: number[];
}

/** The number of sides. */
export function sideCount({ intercepts, regressors }: Observations): number {
  return 1 + intercepts.length + regressors.length;
}

function repeated(length: number, value: number): number[] {
  const list = new Array<number>(length);
  // A fraction makes the engine store doubles from the start.
  list[0] = 0.5;
  for (let k = 0; k < length; k++) list[k] = value;
  return list;
}

/** Totals of no rows. */
export function emptyTotals(sides: number, channels: number): Totals {
  const products = repeated((sides * (sides + 1)) / 2, 0);
  return { logDeterminant: 0, products, least: repeated(channels, Infinity), greatest: repeated(channels, 0) };
}

/** Sets the value of each term that is a closed form in the gap. A bare number would be boxed at each call. */
export function evaluateTerms(terms: readonly Term[], modes: readonly Mode[], step: { readonly dt: number }): void {
  const gap = step.dt;
  let current = -1;
  let real = 1;
  let imaginary = 0;
  for (let t = 0; t < terms.length; t++) {
    const term = terms[t];
    const { factor } = term;
    if (typeof factor === "string") continue;
    if (factor.mode >= 0 && factor.mode !== current) {
      current = factor.mode;
      const { rate, frequency } = modes[current];
      const decay = Math.exp(rate * gap);
      real = frequency === 0 ? decay : decay * Math.cos(frequency * gap);
      imaginary = frequency === 0 ? 0 : decay * Math.sin(frequency * gap);
    }
    let value = factor.mode < 0 ? term.coefficient : term.coefficient * (factor.imaginary ? imaginary : real);
    for (let k = 0; k < factor.power; k++) value *= gap;
    term.value = value;
  }
}
