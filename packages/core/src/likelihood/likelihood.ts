import { type Observations, runAdjoint } from "@kalmar/kernel";
import {
  choleskyInverse,
  congruence,
  forwardSubstitute,
  identity,
  indices,
  type Rows,
  scaleMatrix,
  transpose,
} from "@kalmar/numerics";
import { quote } from "../checks.ts";
import { KalmarError } from "../error.ts";
import { checkRepeatedTimes } from "../filter/course.ts";
import { lossOf, TOLERATED_LOSS } from "../filter/engine.ts";
import type { Context } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import type { Values } from "../model/parameter.ts";
import type { Series } from "../series/series.ts";
import { Cursor } from "../series/timeline.ts";
import { type Plan, planOf } from "../system/plan.ts";
import type { RootMemory } from "../system/shifted.ts";
import { type System, systemOf } from "../system/system.ts";
import { Design } from "./design.ts";
import { factorBlock, productWeights, RESOLUTION, type Regression, regress } from "./least-squares.ts";
import { augmentedPassage, covariancePassage, finish, type Passage, squareRootPassage } from "./routes.ts";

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
  readonly regression: Regression;
}

const NOTHING: Concentration = { names: [], scale: false, criterion: "exact" };
/** An unknown that is integrated out must differ from the others by this share, to keep the likelihood's digits. */
const LEAST_SHARE = 1e-7;
const LOG_TWO_PI = Math.log(2 * Math.PI);

/** A search may take this many times the loss of a final result. */
const SEARCH_ALLOWANCE = 100;

/** With roots further apart than this, a point that the modal form cannot serve is not worth a search's time. */
const SEARCH_STIFFNESS = 1e12;

/** The likelihood of one model on one series, prepared for many evaluations. */
export class Likelihood {
  readonly design: Design;
  private readonly model: Model;
  private readonly series: Series;
  private readonly context: Context;
  private readonly concentration: Concentration;
  private readonly roots: RootMemory = new Map();
  private readonly cursor: Cursor;
  /** The variance of the values' own rounding. */
  private readonly rounding: number;
  /** Whether diffuse states are regressors, and if so their last estimates. */
  private augmented?: boolean;
  private guesses: number[] = [];

  /** `system` is the model's at any valid values. */
  constructor(system: System, series: Series, context: Context, concentration = NOTHING) {
    this.model = system.model;
    this.series = series;
    this.context = context;
    this.concentration = concentration;
    this.design = new Design(system, series, context, concentration.names);
    this.cursor = new Cursor(this.design.timeline);
    let largest = 0;
    for (let k = 0; concentration.scale && k < series.values.length; k++) {
      if (Math.abs(series.values[k]) > largest) largest = Math.abs(series.values[k]);
    }
    this.rounding = (Number.EPSILON * (largest || 1)) ** 2;
  }

  private plan(system: System, shifted: boolean): Plan {
    const { gap, differenced } = this.design;
    return planOf(system, { shifted, first: this.cursor.at(0, 1), gap, differenced, roots: this.roots });
  }

  private begin(plan: Plan, data: Observations): Passage {
    const { timeline } = this.design;
    const { size, diffuse } = plan;
    // On a short series, a few more sides in the kernel cost less than the diffuse rows do in plain loops.
    this.augmented ??=
      diffuse.length > 0 &&
      data.regressors.length === 0 &&
      size <= 16 &&
      timeline.time.length > size &&
      timeline.time.length * (size + diffuse.length) < 60 * (size + 8) ** 2;
    return this.augmented
      ? augmentedPassage(plan, timeline, data, this.guesses)
      : covariancePassage(plan, timeline, data);
  }

  /** A whole passage. Diffuse regressors that explain nearly all of the values leave no digits, so it then goes again. */
  private pass(plan: Plan, data: Observations): Passage {
    for (let round = 0; ; round++) {
      const passage = finish(this.begin(plan, data));
      if (!this.augmented || round === 3) return passage;
      const { coefficients, residual, shares } = regress(passage.totals.products, passage.diffuseSides);
      if (!(passage.totals.products[0] > 100 * residual && shares.every((share) => share > RESOLUTION))) return passage;
      this.guesses = coefficients.map((x, j) => (this.guesses[j] ?? 0) - x);
    }
  }

  /** The criterion from a passage's totals, or `undefined` if what is integrated out is not identified. */
  private conclude({ course, totals, diffuseSteps, diffuseSides, job }: Passage): Evaluation | undefined {
    const { design, concentration } = this;
    const { intercepts, regressors, values } = course.data;
    const means = intercepts.length - diffuseSides.length;
    const effects = regressors.length - design.unknowns;
    const sides = diffuseSides.slice();
    for (let j = effects; j < regressors.length; j++) sides.push(1 + intercepts.length + j);
    const unknowns = sides.length;
    for (let j = 0; j < means + effects; j++) sides.push(1 + (j < means ? j : diffuseSides.length + j));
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
    const floor = concentration.scale ? this.rounding * Math.exp(-determinant / count) : 0;
    const scale = concentration.scale ? Math.max(regression.residual / count, floor) : 1;
    const misfit = concentration.scale ? count * (1 + Math.log(scale)) : regression.residual;
    const value =
      -0.5 * (count * LOG_TWO_PI + misfit + (concentration.criterion === "least-squares" ? 0 : determinant));
    const { fastest } = course.plan;
    return {
      value: value < Infinity ? value : -Infinity,
      observations,
      scale,
      exact: scale <= 100 * floor,
      engine: job ? "wasm" : "js",
      fastest,
      regression,
    };
  }

  /**
   * The criterion, by the fastest route whose rounding is small enough. A search gives the value that it has to
   * `beat`: it can do with fewer digits, and with very few for a point that is clearly worse. With `hasty`, the
   * slower routes are not tried, and a point that needs one is a bad point.
   */
  evaluate(values: Values, beat?: number, hasty = false): Evaluation {
    const system = systemOf(this.model, values, this.context, false);
    const data = this.design.at(system, values);
    const allowance = beat === undefined ? 1 : SEARCH_ALLOWANCE;
    const attempt = (plan: Plan, limit: number): Evaluation | undefined => {
      const passage = this.pass(plan, data);
      const loss = lossOf(passage.totals, plan.magnitudes);
      const found = loss < 1e14 ? this.conclude(passage) : undefined;
      if (!found || loss <= limit * allowance) return found;
      const doubt = 10 * Number.EPSILON * loss * (found.observations + Math.abs(found.value));
      return beat !== undefined && found.value + doubt < beat ? found : undefined;
    };

    const plan = this.plan(system, true);
    const shifted = plan.shift.length > 0;
    const limit = shifted ? TOLERATED_LOSS.shifted : TOLERATED_LOSS.own / 100;
    let found = attempt(plan, limit);
    if (found) return found;
    checkRepeatedTimes(system, this.series);
    if (hasty) return this.impossible();
    if (beat !== undefined && plan.stiffness > SEARCH_STIFFNESS) return this.impossible();
    if (plan.diffuse.length > 0) {
      this.augmented = !this.augmented;
      found = attempt(plan, limit);
      if (found) return found;
      this.augmented = !this.augmented;
    }
    const own = shifted ? this.plan(system, false) : plan;
    found = attempt(own, TOLERATED_LOSS.own);
    if (found) return found;
    const careful = squareRootPassage(own, this.design.timeline, data);
    found = careful && this.conclude(careful);
    if (careful && !found && this.design.unknowns > 0) {
      this.design.integrate();
      return this.evaluate(values, beat);
    }
    return found ?? this.impossible();
  }

  private impossible(): Evaluation {
    const regression = regress([0], []);
    return {
      value: -Infinity,
      observations: this.design.present,
      scale: 1,
      exact: false,
      engine: "js",
      fastest: 0,
      regression,
    };
  }

  /**
   * One adjoint pass at `values`. It gives the criterion's first-order form, whose cost does not grow with the series,
   * as a function of nearby values. Either step gives `undefined` where only differences will do.
   */
  linearise(values: Values): ((near: Values) => Evaluation | undefined) | undefined {
    const prepare = (at: Values): Passage => {
      const system = systemOf(this.model, at, this.context, false);
      return this.begin(this.plan(system, true), this.design.at(system, at));
    };
    const passage = prepare(values);
    const { job, totals, course } = passage;
    if (!job || job.description.supplied.length > 0 || this.concentration.criterion === "least-squares")
      return undefined;
    const head = { logDeterminant: totals.logDeterminant, products: totals.products.slice() };
    let found: Evaluation | undefined;
    let weights: number[] = [];
    const change = runAdjoint(job, totals, () => {
      found = this.conclude(passage);
      const integrated = this.concentration.criterion === "marginal" ? found?.regression.sides.length : undefined;
      if (found)
        weights = productWeights(
          found.regression,
          found.scale,
          integrated ?? passage.diffuseSides.length + this.design.unknowns,
        );
      return weights;
    });
    const base = found;
    // Where the modes nearly cancel, they curve too sharply in the parameters for a first-order form.
    const cancels =
      course.plan.modes.length > 0 &&
      course.plan.shift.some(({ row, value }) => Math.abs(value) > 100 * totals.greatest[row]);
    if (
      !base ||
      base.exact ||
      cancels ||
      lossOf(totals, course.plan.magnitudes) > TOLERATED_LOSS.shifted * SEARCH_ALLOWANCE
    )
      return undefined;
    return (near) => {
      const other = near === values ? undefined : prepare(near);
      if (!other) return base;
      let total = other.job && other.course.data.values === course.data.values ? change(other.job) : undefined;
      if (total === undefined) return undefined;
      total += other.totals.logDeterminant - head.logDeterminant;
      for (let k = 0; k < weights.length; k++) total += weights[k] * (other.totals.products[k] - head.products[k]);
      return { ...base, value: base.value - total / 2, fastest: other.course.plan.fastest };
    };
  }

  private effectsFactor({ regression }: Evaluation): Rows {
    return factorBlock(regression, regression.sides.length - this.design.names.length);
  }

  /** The values of the concentrated names, in the order of `design.names`. */
  coefficients({ regression }: Evaluation): number[] {
    return this.design.coefficients(regression.coefficients.slice(regression.sides.length - this.design.names.length));
  }

  /** Their covariance, were the other parameters known. */
  coefficientCovariance(evaluation: Evaluation): Rows {
    return scaleMatrix(
      congruence(this.design.jacobian, choleskyInverse(this.effectsFactor(evaluation))),
      evaluation.scale,
    );
  }

  /**
   * Makes the regressors orthogonal to each other and to the values, as the filter sees them at `values`, so that their
   * products lose no digits to a pedestal or a near dependence. Refuses a regressor that adds nothing.
   */
  condition(values: Values): void {
    const { design } = this;
    const system = systemOf(this.model, values, this.context, false);
    const { columns } = design.raw(system, values);
    if (columns.length === 0) return;
    let lower: Rows = [];
    let typical = 1;
    for (let round = 0; round < 4; round++) {
      const evaluation = this.evaluate(values, -Infinity);
      if (evaluation.value === -Infinity) return;
      const { coefficients, shares, residual } = evaluation.regression;
      lower = this.effectsFactor(evaluation);
      const unit = lower.map((row) => row.map((x, j) => x / lower[j][j]));
      design.rebase(
        coefficients.slice(-lower.length),
        identity(lower.length).map((column) => forwardSubstitute(unit, column)),
      );
      const count = evaluation.observations;
      const misfit = this.concentration.scale ? count * (1 + Math.log(evaluation.scale)) : residual;
      typical = Math.exp((-2 * evaluation.value - misfit) / count - LOG_TWO_PI);
      if (round > 0 && shares.slice(-lower.length).every((share) => share > 1e-4)) break;
    }
    const first = lower.length - columns.length;
    const sizes = columns.map((column) => column.reduce((total, x) => total + (x * x || 0), 0));
    const j = indices(columns.length).find(
      (k) => !(lower[first + k][first + k] ** 2 * typical > 1e-26 * sizes[k]) || sizes[k] === 0,
    );
    if (j === undefined) return;
    const weights = transpose(design.jacobian)[first + j];
    const involved = (i: number): boolean =>
      weights[i] ** 2 * (i < first ? design.present : sizes[i - first]) > 1e-12 * sizes[j];
    const others = design.names.slice(0, first + j).filter((_, i) => involved(i));
    const cause =
      others.length > 0
        ? `is a combination of ${others.map(quote).join(", ")}`
        : "is zero, or taken up by the model's own trend or differencing";
    throw new KalmarError("collinear", `The regressor ${quote(design.names[first + j])} ${cause}. Leave it out.`);
  }
}
