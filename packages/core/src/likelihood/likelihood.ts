import { type Observations, runAdjoint } from "@kalmar/kernel";
import { choleskyInverse, congruence, type Rows, scaleMatrix } from "@kalmar/numerics";
import { checkRepeatedTimes } from "../filter/course.ts";
import { lossOf, TOLERATED_LOSS } from "../filter/engine.ts";
import type { Context } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import type { Values } from "../model/parameter.ts";
import type { Series } from "../series/series.ts";
import { Cursor } from "../series/timeline.ts";
import { Draft } from "../system/draft.ts";
import { type Plan, planOf } from "../system/plan.ts";
import type { RootMemory } from "../system/shifted.ts";
import { type System, systemOf } from "../system/system.ts";
import { conditionRegressors } from "./conditioning.ts";
import { type Concentration, conclude, type Evaluation, effectsFactor, impossible } from "./criterion.ts";
import { Design } from "./design.ts";
import { productWeights, RESOLUTION, regress } from "./least-squares.ts";
import { augmentedPassage, covariancePassage, finish, type Passage, squareRootPassage } from "./routes.ts";

const NOTHING: Concentration = { names: [], scale: false, criterion: "exact" };
/** A search may take this many times the loss of a final result. */
const SEARCH_ALLOWANCE = 100;

/** With roots further apart than this, a point that the modal form cannot serve is not worth a search's time. */
const SEARCH_STIFFNESS = 1e12;

/** The criterion at a point, and to first order beside it, at a cost that does not grow with the series. */
export interface LinearForm {
  readonly base: Evaluation;
  /** The change from `base` to nearby values, and their `fastest`. There is none where their matrices differ in shape. */
  at(near: Values): { readonly change: number; readonly fastest: number } | undefined;
}

/** The likelihood of one model on one series, prepared for many evaluations. */
export class Likelihood {
  readonly design: Design;
  private readonly model: Model;
  private readonly series: Series;
  private readonly context: Context;
  private readonly concentration: Concentration;
  private readonly roots: RootMemory = new Map();
  private readonly draft = new Draft();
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

  /** A plan, which stands until the next is made. */
  private plan(system: System, shifted: boolean): Plan {
    const { gap, differenced } = this.design;
    return planOf(system, {
      shifted,
      first: this.cursor.at(0, 1),
      gap,
      differenced,
      roots: this.roots,
      draft: this.draft,
    });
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

  private conclude(passage: Passage): Evaluation | undefined {
    return conclude(passage, this.design, this.concentration, this.rounding);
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

  /** The criterion by one plan, unless it loses more than `limit` to rounding and might yet `beat` a search's best. */
  private attempt(plan: Plan, data: Observations, limit: number, beat?: number): Evaluation | undefined {
    const passage = this.pass(plan, data);
    const loss = lossOf(passage.totals, plan.magnitudes);
    const found = loss < 1e14 ? this.conclude(passage) : undefined;
    if (!found || loss <= limit * (beat === undefined ? 1 : SEARCH_ALLOWANCE)) return found;
    const doubt = 10 * Number.EPSILON * loss * (found.observations + Math.abs(found.value));
    return beat !== undefined && found.value + doubt < beat ? found : undefined;
  }

  /**
   * The criterion, by the fastest route whose rounding is small enough. A search gives the value that it has to
   * `beat`: it can do with fewer digits, and with very few for a point that is clearly worse. With `hasty`, the
   * slower routes are not tried, and a point that needs one is a bad point.
   */
  evaluate(values: Values, beat?: number, hasty = false): Evaluation {
    const system = systemOf(this.model, values, this.context, false);
    const data = this.design.at(system, values);
    const plan = this.plan(system, true);
    const shifted = plan.shift.length > 0;
    const limit = shifted ? TOLERATED_LOSS.shifted : TOLERATED_LOSS.own / 100;
    let found = this.attempt(plan, data, limit, beat);
    if (found) return found;
    checkRepeatedTimes(system, this.series);
    if (hasty) return impossible(this.design);
    if (beat !== undefined && plan.stiffness > SEARCH_STIFFNESS) return impossible(this.design);
    if (plan.diffuse.length > 0) {
      this.augmented = !this.augmented;
      found = this.attempt(plan, data, limit, beat);
      if (found) return found;
      this.augmented = !this.augmented;
    }
    const own = shifted ? this.plan(system, false) : plan;
    found = this.attempt(own, data, TOLERATED_LOSS.own, beat);
    if (found) return found;
    const careful = squareRootPassage(own, this.design.timeline, data);
    found = careful && this.conclude(careful);
    if (careful && !found && this.design.unknowns > 0) {
      this.design.integrate();
      return this.evaluate(values, beat);
    }
    return found ?? impossible(this.design);
  }

  /** One adjoint pass at `values`, or `undefined` where only differences will do. */
  linearise(values: Values): LinearForm | undefined {
    const prepare = (at: Values): Passage => {
      const system = systemOf(this.model, at, this.context, false);
      return this.begin(this.plan(system, true), this.design.at(system, at));
    };
    const passage = prepare(values);
    const { job, totals, course } = passage;
    if (!job || job.shape.supplied > 0 || this.concentration.criterion === "least-squares") return undefined;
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
    const at: LinearForm["at"] = (near) => {
      const other = prepare(near);
      let total = other.job && other.course.data.values === course.data.values ? change(other.job) : undefined;
      if (total === undefined) return undefined;
      total += other.totals.logDeterminant - head.logDeterminant;
      for (let k = 0; k < weights.length; k++) total += weights[k] * (other.totals.products[k] - head.products[k]);
      return { change: -total / 2, fastest: other.course.plan.fastest };
    };
    return { base, at };
  }

  /** The values of the concentrated names, in the order of `design.names`. */
  coefficients({ regression }: Evaluation): number[] {
    return this.design.coefficients(regression.coefficients.slice(regression.sides.length - this.design.names.length));
  }

  /** Their covariance, were the other parameters known. */
  coefficientCovariance(evaluation: Evaluation): Rows {
    return scaleMatrix(
      congruence(this.design.jacobian, choleskyInverse(effectsFactor(evaluation, this.design))),
      evaluation.scale,
    );
  }

  /** Conditions the regressors as the filter sees them at `values`, and refuses one that adds nothing. */
  condition(values: Values): void {
    const { columns } = this.design.raw(systemOf(this.model, values, this.context, false), values);
    if (columns.length > 0) conditionRegressors(this.design, columns, () => this.evaluate(values, -Infinity));
  }
}
