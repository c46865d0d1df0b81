// The data of a likelihood: the values, and the regressors whose coefficients are concentrated out.
import type { Observations } from "@kalmar/kernel";
import { applyMatrix, filled, identity, multiply, type ReadonlyRows, type Rows } from "@kalmar/numerics";
import { discretePart } from "../filter/course.ts";
import type { Context } from "../model/definition.ts";
import { effectNames, missingRegressor, regressorsOf, withoutEffects } from "../model/effects.ts";
import type { Values } from "../model/parameter.ts";
import { meanNames } from "../model/values.ts";
import { channelMean, type Series } from "../series/series.ts";
import { commonGap, onTimeline, type Timeline, timelineOf } from "../series/timeline.ts";
import type { System } from "../system/system.ts";

const NONE: readonly number[] = [];

/** δ(B) applied to a column, with the last known value standing in for each of the `holes`. */
function difference(column: Float64Array, differencing: readonly number[], holes: readonly number[]): Float64Array {
  const source = holes.length > 0 ? column.slice() : column;
  for (const k of holes) source[k] = k > 0 ? source[k - 1] : (column.find((x) => !Number.isNaN(x)) ?? 0);
  const order = differencing.length - 1;
  const out = new Float64Array(column.length - order);
  for (let lag = 0; lag <= order; lag++) {
    const weight = differencing[lag];
    if (weight !== 0) for (let k = 0; k < out.length; k++) out[k] += weight * source[k + order - lag];
  }
  return out;
}

/** The observations that a model's likelihood filters, kept from one evaluation to the next. */
export class Design {
  readonly timeline: Timeline;
  readonly gap?: number;
  /** The parameters that are concentrated out: means, then fixed effects. */
  readonly names: readonly string[];
  /** Whether differencing is applied to the data. Each missing value is then an unknown, with a regressor of its own. */
  differenced: boolean;
  /** The number of values that are present. */
  readonly present: number;
  private readonly series: Series;
  private readonly context: Context;
  private readonly means: readonly string[];
  private readonly intercepts: number[] = [];
  private readonly holes: number[] = [];
  /** The parameters on which the columns, or the effects that are not concentrated out, depend. */
  private readonly watched: readonly string[];
  /** The filter sees the values less X · base, and the columns X · mixing. */
  private base: number[];
  private mixing: Rows;
  private kept?: { readonly key: readonly number[]; readonly data: Observations };

  constructor(system: System, series: Series, context: Context, concentrated: readonly string[]) {
    const { model, parts } = system;
    this.series = series;
    this.context = context;
    this.timeline = timelineOf(series, context, discretePart(system));
    this.gap = parts.some(({ continuous }) => continuous) ? commonGap(this.timeline.time) : undefined;
    this.present = series.values.length - series.missing;
    this.means = system.stationary ? meanNames(model, system.channels) : [];
    this.names = [...this.means, ...effectNames(model)].filter((name) => concentrated.includes(name));
    this.means.forEach((name, c) => {
      if (this.names.includes(name)) this.intercepts.push(c);
    });
    this.base = this.names.map((_, j) => (j < this.intercepts.length ? channelMean(series, this.intercepts[j]) : 0));
    this.mixing = identity(this.names.length);
    this.watched = model.parts
      .flatMap(({ definition, names }) => (definition.effects ? names : []))
      .filter((name) => !this.names.includes(name));

    const [
      {
        differencing = [],
        size = 0,
        varying = false,
        observationNoise = undefined,
        control = undefined,
        initial = undefined,
      } = {},
    ] = parts;
    const order = differencing.length - 1;
    const { missing, values } = this.timeline;
    const alone =
      parts.length === 1 && !varying && !observationNoise && !control && !series.errors && initial === "stationary";
    // Beyond this many holes, it is cheaper to carry the signal's last values as states.
    this.differenced =
      alone && order > 0 && this.present > order && missing * (missing / 2 + size) <= order * (order + 2 * size);
    if (this.differenced && missing > 0)
      for (let k = 0; k < values.length; k++) if (Number.isNaN(values[k])) this.holes.push(k);
  }

  /** The number of regressors, at the end, that stand for missing values. */
  get unknowns(): number {
    return this.differenced ? this.holes.length : 0;
  }

  /** The names' values, from the coefficients of the columns that the filter sees. */
  coefficients(seen: readonly number[]): number[] {
    return applyMatrix(this.mixing, seen).map((step, j) => this.base[j] + step);
  }

  /** The map from those coefficients to the names' values. */
  get jacobian(): ReadonlyRows {
    return this.mixing;
  }

  /** Takes the `seen` coefficients out of the values, and mixes the columns by a unit upper triangular matrix. */
  rebase(seen: readonly number[], mixing: ReadonlyRows): void {
    this.base = this.coefficients(seen);
    // The means' columns are implicit, so they stay as they are.
    const kept = mixing.map((row, i) => row.map((x, j) => (j < this.intercepts.length ? +(i === j) : x)));
    this.mixing = multiply(this.mixing, kept);
    this.kept = undefined;
  }

  /** Gives up differencing the data, for missing values that differences cannot stand in for. */
  integrate(): void {
    this.differenced = false;
    this.kept = undefined;
  }

  /** The values less the effects that are known, and the columns of the others as the model gives them. */
  raw({ model }: System, values: Values): { rest: Float64Array; columns: Float64Array[] } {
    const { series } = this;
    const all = regressorsOf(model, values, series, this.context);
    if (all.length === 0) return { rest: series.values, columns: [] };
    const known = { ...values, ...Object.fromEntries(this.names.map((name, j) => [name, this.base[j]])) };
    for (const regressors of all) {
      const infinite = regressors.columns
        .map((column) => column.findIndex((x) => Math.abs(x) === Infinity))
        .find((row) => row >= 0);
      if (infinite !== undefined) throw missingRegressor(regressors, infinite);
    }
    const columns = all.flatMap(({ names, columns }) => columns.filter((_, j) => this.names.includes(names[j])));
    return { rest: withoutEffects(series.values, all, known), columns };
  }

  private build(system: System, values: Values): Observations {
    const { timeline, intercepts, holes } = this;
    const { rest, columns } = this.raw(system, values);
    const skipped = intercepts.length;
    const mixed = columns.map((_, j) => {
      const out = new Float64Array(rest.length).fill(skipped > 0 ? this.mixing[0][skipped + j] : 0);
      for (let i = 0; i <= j; i++) {
        const [weight, column] = [this.mixing[skipped + i][skipped + j], columns[i]];
        if (weight !== 0) for (let k = 0; k < out.length; k++) out[k] += weight * column[k];
      }
      return onTimeline(timeline, out);
    });
    const observed = rest === this.series.values ? timeline.values : onTimeline(timeline, rest);
    const { time, errors, missing } = timeline;
    const differencing = this.differenced ? system.parts[0].differencing : undefined;
    if (!differencing)
      return { time, values: observed, complete: missing === 0, offsets: [], errors, intercepts, regressors: mixed };
    const spikes = holes.map((k) => {
      const spike = new Float64Array(time.length);
      spike[k] = 1;
      return difference(spike, differencing, []);
    });
    const regressors = [...mixed.map((column) => difference(column, differencing, holes)), ...spikes];
    return {
      time,
      values: difference(observed, differencing, holes),
      complete: true,
      offsets: [],
      errors,
      intercepts,
      regressors,
    };
  }

  /** Whether the differencing and the watched parameters are those of a key. */
  private matches(key: readonly number[], differencing: readonly number[], values: Values): boolean {
    const { watched } = this;
    if (key.length !== watched.length + differencing.length) return false;
    for (let j = 0; j < watched.length; j++) if (key[j] !== values[watched[j]]) return false;
    for (let lag = 0; lag < differencing.length; lag++)
      if (key[watched.length + lag] !== differencing[lag]) return false;
    return true;
  }

  /** The observations at given values. Only their offsets are new, unless a watched parameter has changed. */
  at(system: System, values: Values): Observations {
    const differencing = (this.differenced && system.parts[0].differencing) || NONE;
    if (!this.kept || !this.matches(this.kept.key, differencing, values)) {
      const key = [...this.watched.map((name) => values[name]), ...differencing];
      this.kept = { key, data: this.build(system, values) };
    }
    const offsets = filled(system.channels);
    for (let c = 0; c < this.means.length; c++) {
      const j = this.intercepts.indexOf(c);
      offsets[c] = j < 0 ? values[this.means[c]] : this.base[j];
    }
    const { time, values: observed, complete, errors, intercepts, regressors } = this.kept.data;
    return { time, values: observed, complete, offsets, errors, intercepts, regressors };
  }
}
