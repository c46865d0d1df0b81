/** A matrix: nested arrays, or an ml-matrix `Matrix`. */
export type Matrix = readonly ArrayLike<number>[] | { to2DArray(): number[][] };

/** What a time-varying matrix may depend on. */
export interface Step {
  /** The row, counted from 0. */
  readonly index: number;
  readonly time: number;
  /** For the state equation, the gap to the next row. For the observation equation, the gap since the last one. */
  readonly dt: number;
  /** This row's value of an input column. */
  input(name: string): number;
}

/** A constant matrix, or one that depends on the row. */
export type Varying = Matrix | ((step: Step) => Matrix);

/** The state's law at the first time, given outright. */
export interface InitialLaw {
  /** Zeros when left out. */
  readonly mean?: ArrayLike<number>;
  /** Zeros when left out. */
  readonly covariance?: Matrix;
  /** The states about which nothing is known, counted from 0. */
  readonly diffuse?: readonly number[];
}

/** What discrete and continuous systems share. Noises are covariances. */
export interface Observed {
  /** Channels by states. */
  readonly observation: Varying;
  readonly observationNoise?: Varying;
  /** Adds `matrix` times the named input columns to the next state, or in continuous time to the state's rate. */
  readonly control?: { readonly inputs: readonly string[]; readonly matrix: Varying };
  /** `"stationary"` when left out. */
  readonly initial?: "stationary" | "diffuse" | InitialLaw;
}

/** x[k + 1] = transition · x[k] + noise. The matrices of row k carry the state to row k + 1. */
export interface DiscreteStateSpace extends Observed {
  readonly transition: Varying;
  readonly stateNoise: Varying;
  /**
   * A polynomial δ(B) in the lag, constant term first, such as [1, −1]. The matrices then describe δ(B) applied to
   * the signal, whose earlier values are diffuse. One channel only.
   */
  readonly differencing?: readonly number[];
}

/** dx = drift · x dt + dW, where W has the covariance `diffusion` per unit of time. */
export interface ContinuousStateSpace extends Observed {
  readonly drift: Varying;
  readonly diffusion: Varying;
}

/** White observation noise, with no state. */
export interface StatelessSpace {
  readonly observationNoise: Varying;
}

/** A linear Gaussian system. */
export type StateSpace = DiscreteStateSpace | ContinuousStateSpace | StatelessSpace;
