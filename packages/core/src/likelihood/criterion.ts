import type { Rows } from "@kalmar/numerics";
import type { Design } from "./design.ts";
import { factorBlock, type Regression, regress } from "./least-squares.ts";
import type { Passage } from "./routes.ts";

/** What a `Likelihood` maximises over by itself, and by which criterion. */
export interface Concentration {
  /** Means and fixed effects. */
  readonly names: readonly string[];
  /** A factor on every covariance. */
  readonly scale: boolean;
  /** `"marginal"` integrates the names out; `"least-squares"` leaves out the determinant. */
  readonly criterion: "exact" | "marginal" | "least-squares";
}

/** The criterion at one point. */
export interface Evaluation {
  /** −∞ where the model gives the data no density, or rounding hides it. */
  readonly value: number;
  readonly observations: number;
  /** The factor on every covariance; 1 unless it is concentrated out. */
  readonly scale: number;
  /** Whether the residuals are no more than rounding, so that `scale` is only a floor. */
  readonly exact: boolean;
  readonly engine: "wasm" | "js";
  /** The highest angular frequency of a stationary continuous part. */
  readonly fastest: number;
  /** The geometric mean of the innovations' variances, before `scale`. */
  readonly typical: number;
  readonly regression: Regression;
}

/** An unknown that is integrated out must differ from the others by this share, to keep the likelihood's digits. */
const LEAST_SHARE = 1e-7;

const LOG_TWO_PI = Math.log(2 * Math.PI);

/**
 * The criterion from a passage's totals, or `undefined` if what is integrated out is not identified.
 * `rounding` is the variance of the values' own rounding.
 */
export function conclude(
  { course, totals, diffuseSteps, diffuseSides, job }: Passage,
  design: Design,
  concentration: Concentration,
  rounding: number,
): Evaluation | undefined {
  const { intercepts, regressors, values } = course.data;
  const means = intercepts.length - diffuseSides.length;
  const effects = regressors.length - design.unknowns;
  const unknowns = diffuseSides.length + design.unknowns;
  const sides = new Array<number>(unknowns + means + effects);
  let at = 0;
  for (let j = 0; j < diffuseSides.length; j++) sides[at++] = diffuseSides[j];
  for (let j = effects; j < regressors.length; j++) sides[at++] = 1 + intercepts.length + j;
  for (let j = 0; j < means + effects; j++) sides[at++] = 1 + (j < means ? j : diffuseSides.length + j);
  const regression = regress(totals.products, sides);
  // Diffuse regressors cannot be taken out of the other columns beforehand, so those must stand clear of them too.
  const clear = diffuseSides.length > 0 ? sides.length : unknowns;
  for (let j = 0; j < clear; j++) if (!(regression.shares[j] > LEAST_SHARE)) return undefined;

  const rows = design.differenced ? values.length : design.present;
  const observations = rows - diffuseSteps - unknowns;
  const integrated = concentration.criterion === "marginal" ? sides.length : unknowns;
  let determinant = totals.logDeterminant;
  for (let j = 0; j < integrated; j++) determinant += 2 * Math.log(regression.lower[j][j]);
  const count = observations - (integrated - unknowns);
  const floor = concentration.scale ? rounding * Math.exp(-determinant / count) : 0;
  const scale = concentration.scale ? Math.max(regression.residual / count, floor) : 1;
  const misfit = concentration.scale ? count * (1 + Math.log(scale)) : regression.residual;
  const value = -0.5 * (count * LOG_TWO_PI + misfit + (concentration.criterion === "least-squares" ? 0 : determinant));
  const { fastest } = course.plan;
  return {
    value: value < Infinity ? value : -Infinity,
    observations,
    scale,
    exact: scale <= 100 * floor,
    engine: job ? "wasm" : "js",
    fastest,
    typical: Math.exp(totals.logDeterminant / (rows - diffuseSteps)),
    regression,
  };
}

/** The evaluation of a point with no likelihood. */
export function impossible(design: Design): Evaluation {
  const regression = regress([0], []);
  return {
    value: -Infinity,
    observations: design.present,
    scale: 1,
    exact: false,
    engine: "js",
    fastest: 0,
    typical: 1,
    regression,
  };
}

/** The Cholesky factor of the products of the concentrated names' columns, given whatever is integrated out. */
export function effectsFactor({ regression }: Evaluation, design: Design): Rows {
  return factorBlock(regression, regression.sides.length - design.names.length);
}
