import type { Observations } from "@kalmar/kernel";
import { own, quote } from "../checks.ts";
import { KalmarError } from "../error.ts";
import { discretePart } from "../filter/course.ts";
import { CovarianceForm } from "../filter/covariance.ts";
import { Diffuse, unitDirections } from "../filter/diffuse.ts";
import { Engine } from "../filter/engine.ts";
import { effectNames, regressorsOf, totalEffect } from "../model/effects.ts";
import type { Step } from "../model/state-space.ts";
import { readTimes } from "../series/series.ts";
import { missingInput, showTime, stepsBetween } from "../series/timeline.ts";
import { moveTo, type Plan, planOf } from "../system/plan.ts";
import { notLinear, predictorOf } from "./predictor.ts";
import { channelsOf, checkedSystem, checkSpecified, isFit, offsetsOf, type Setting, settingOf } from "./setting.ts";
import { lastState } from "./state.ts";
import { transformValue } from "./transform.ts";
import type { FilterState, Specified } from "./types.ts";

/** A value for each channel, or one number for a single channel. `NaN` and `null` are missing. */
type Cells = number | null | ArrayLike<number | null>;

/** A filter that takes one reading at a time. Its arrays are overwritten by each. */
export interface StreamingFilter {
  /** Takes in a reading, with any error bars and inputs. After an error, the filter is as it was before the call. */
  push(time: number | Date | string, values: Cells, errors?: Cells, inputs?: Readonly<Record<string, number>>): void;
  /** The state given the readings so far, and its covariance row by row. They mean nothing while it is `diffuse`. */
  readonly state: Float64Array;
  readonly covariance: Float64Array;
  readonly diffuse: boolean;
  /** The last reading's standardised innovation in each channel; `NaN` where it was missing or diffuse. */
  readonly residuals: Float64Array;
  /** Of the readings that were pushed. */
  readonly logLikelihood: number;
  readonly observations: number;
}

const NO_INPUTS: Readonly<Record<string, number>> = {};

function cell(cells: Cells | undefined, c: number): unknown {
  return typeof cells === "object" && cells !== null ? cells[c] : cells;
}

class Stream implements StreamingFilter, Step {
  readonly state: Float64Array;
  readonly covariance: Float64Array;
  readonly residuals: Float64Array;
  observations = 0;
  // As a `Step`: the row in hand.
  index: number;
  time = 0;
  dt = 1;
  private inputs = NO_INPUTS;
  private last = Number.NaN;
  private readonly lastInputs: Record<string, number> = Object.create(null);
  private memory?: readonly (readonly number[])[];
  private readonly setting: Setting;
  private readonly plan: Plan;
  private readonly engine: Engine<CovarianceForm>;
  private readonly data: Observations & { readonly errors: Float64Array };
  private readonly discrete?: string;
  private readonly hasEffects: boolean;
  private readonly saved: readonly Float64Array[];

  constructor(setting: Setting, before?: FilterState) {
    const system = checkedSystem(setting.model, setting.parameters, setting.context);
    this.setting = setting;
    this.index = (before?.rows ?? 0) - 1;
    this.plan = planOf(system, { shifted: false, first: before ? undefined : this });
    const { size, channels } = this.plan;
    const start = before
      ? { mean: Float64Array.from(before.mean), covariance: Float64Array.from(before.covariance.flat()) }
      : this.plan.start;
    const diffuse = new Diffuse(before?.diffuse ?? unitDirections(size, this.plan.diffuse), size);
    this.engine = new Engine(this.plan, new CovarianceForm(this.plan, start, 1), diffuse, 1);
    ({ mean: this.state, covariance: this.covariance } = this.engine.form);
    this.saved = [this.state.slice(), this.covariance.slice()];
    const column = (): Float64Array => new Float64Array(channels);
    this.residuals = column().fill(Number.NaN);
    const offsets = offsetsOf(system, setting.parameters);
    this.data = {
      time: column(),
      values: column(),
      errors: column(),
      complete: false,
      offsets,
      intercepts: [],
      regressors: [],
    };
    this.discrete = discretePart(system);
    this.hasEffects = effectNames(setting.model).length > 0;
    this.last = before?.time ?? Number.NaN;
    this.memory = before?.memory;
    Object.assign(this.lastInputs, before?.inputs);
    this.engine.listener = (reading, c, identification) => {
      if (identification) return;
      this.residuals[c] = (reading.sides[0] - reading.expected[0]) / Math.sqrt(reading.signalVariance + reading.noise);
      this.observations++;
    };
  }

  get diffuse(): boolean {
    return this.engine.diffuse.active;
  }

  get logLikelihood(): number {
    const { totals, singularSteps } = this.engine;
    return singularSteps > 0
      ? -Infinity
      : -0.5 * (this.observations * Math.log(2 * Math.PI) + totals.logDeterminant + totals.products[0]);
  }

  readonly input = (name: string): number => {
    const value = own(this.inputs, name);
    if (typeof value === "number" && Number.isFinite(value)) return value;
    throw missingInput(name, this.setting, this.time);
  };

  private read(values: Cells, errors?: Cells): void {
    const { channels } = this.plan;
    const length = typeof values === "object" && values !== null ? values.length : 1;
    if (length !== channels)
      throw new KalmarError("bad-series", `A reading needs ${channels} values, one for each channel; got ${length}.`);
    for (let c = 0; c < channels; c++) {
      const value = cell(values, c) ?? Number.NaN;
      const error = cell(errors, c) ?? 0;
      if (typeof value !== "number" || Math.abs(value) === Infinity)
        throw new KalmarError("bad-series", `A value must be a number, or null; got ${quote(value)}.`);
      if (typeof error !== "number" || !(Number.isNaN(value) || (error >= 0 && error < Infinity))) {
        throw new KalmarError("bad-series", `An error must be a standard deviation ≥ 0; got ${quote(error)}.`);
      }
      this.data.values[c] =
        this.setting.transform === undefined
          ? value
          : transformValue(value, this.setting.transform, () => "in this reading");
      this.data.errors[c] = error;
    }
  }

  /** Takes the effects from the value, and gives their new memory. This alone allocates: it calls the model's own code. */
  private takeEffects(time: number, given: Readonly<Record<string, number>>): readonly (readonly number[])[] {
    const { model, parameters, context } = this.setting;
    const inputs = Object.fromEntries(Object.entries(given).map(([name, value]) => [name, Float64Array.of(value)]));
    const all = regressorsOf(model, parameters, { time: Float64Array.of(time), inputs }, context, this.memory);
    for (const regressors of all) {
      const [effect] = totalEffect(regressors, parameters);
      if (Number.isNaN(effect) && !Number.isNaN(this.data.values[0]))
        throw missingInput(regressors.names.join(", "), this.setting, time);
      this.data.values[0] -= effect;
    }
    return model.parts.map((part) => all.find((found) => found.part === part)?.memory ?? []);
  }

  /** Predicts up to `time`, and brings the observation equation there. */
  private travel(time: number, inputs: Readonly<Record<string, number>>): void {
    const { plan, last, setting } = this;
    const steps = Number.isNaN(last)
      ? 0
      : this.discrete
        ? stepsBetween(setting, last, time, setting.context, this.discrete)
        : 1;
    this.dt = steps > 0 ? (time - last) / steps : 0;
    for (let k = 0; k < steps; k++, this.index++) {
      this.time = last + k * this.dt;
      this.inputs = k === 0 ? this.lastInputs : NO_INPUTS;
      moveTo(plan, this);
      this.engine.predict();
    }
    if (steps === 0) this.index++;
    this.time = time;
    this.inputs = inputs;
    for (let k = 0; k < plan.observers.length; k++) plan.observers[k](this);
  }

  push(when: number | Date | string, values: Cells, errors?: Cells, inputs = NO_INPUTS): void {
    const { setting, engine, saved, index } = this;
    const time =
      typeof when === "number" ? when : setting.calendar ? readTimes([when], setting.calendar)[0][0] : Number.NaN;
    if (!Number.isFinite(time))
      throw new KalmarError("bad-series", `A time must be a number, or a date for a fit on dates; got ${quote(when)}.`);
    if (time < this.last) {
      throw new KalmarError(
        "bad-series",
        `The time ${showTime(setting, time)} is before the last one, ${showTime(setting, this.last)}.`,
      );
    }
    this.read(values, errors);
    const memory = this.hasEffects ? this.takeEffects(time, inputs) : undefined;
    const directions = engine.diffuse.active ? engine.diffuse.rows.slice() : undefined;
    saved[0].set(this.state);
    saved[1].set(this.covariance);
    try {
      this.travel(time, inputs);
    } catch (error) {
      this.state.set(saved[0]);
      this.covariance.set(saved[1]);
      this.index = index;
      if (directions) Object.assign(engine.diffuse, { rows: directions, active: true });
      throw error;
    }
    this.residuals.fill(Number.NaN);
    engine.observe(this.data, 0);
    this.memory = memory;
    this.last = time;
    for (const name in this.lastInputs) this.lastInputs[name] = Number.NaN;
    Object.assign(this.lastInputs, inputs);
  }
}

/**
 * A filter that takes one timestamped reading at a time, and makes no arrays or objects for it. It goes on from the
 * last row of a fit or a series; a model with neither starts in its initial law, with steps of 1.
 *
 * @example
 * const tracker = createFilter(found);
 * tracker.push(101.3, 2.4);
 * tracker.state[0];
 */
export function createFilter(specified: Specified): StreamingFilter {
  checkSpecified("createFilter", specified);
  if (predictorOf(specified.model)) throw notLinear(specified.model, "streaming filter. update takes in new rows");
  if (isFit(specified) || specified.series) return new Stream(...lastState("createFilter", specified));
  return new Stream(settingOf(specified, { time: Float64Array.of(0, 1), channels: channelsOf(specified) }));
}
