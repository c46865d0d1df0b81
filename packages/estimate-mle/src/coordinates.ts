// The unbounded coordinates, of order one, in which a search moves.
import {
  type Context,
  globalName,
  localValues,
  type Parameter,
  type ParameterBlock,
  type Part,
  pick,
  type Task,
  type Values,
} from "@kalmar/core";
import { filled } from "@kalmar/numerics";
import type { Problem } from "./problem.ts";

/** A chart of the parameters around a point. */
export interface Coordinates {
  /** The point itself. */
  readonly origin: number[];
  /** Whether each coordinate is a parameter as it stands, in units that may suit it badly. */
  readonly raw: readonly boolean[];
  /** Every parameter's value, or `undefined` outside the model's region. */
  valuesAt(point: readonly number[]): Values | undefined;
}

/** How a chart differs from the one that a search uses. */
export interface ChartOptions {
  /** Parameters that stay where they are. */
  readonly held?: readonly string[];
  /** For curvature: one variance is held if their scale is solved for, and regions that only guide a search are ignored. */
  readonly forCurvature?: boolean;
  /** The size of a unit step, for parameters with no bounds. */
  readonly units?: ReadonlyMap<string, number>;
}

/** Writes some parameters from their coordinates. Gives `false` outside the region. */
type Writer = (point: readonly number[], values: Record<string, number>) => boolean;

/**
 * A scalar's coordinate, and the map back. A bound is reached at a finite coordinate, where the map folds, so an optimum
 * there is an ordinary one. Away from a single bound, the coordinate is the logarithm of the distance.
 */
function scalarMap(
  { min, max }: Parameter,
  value: number,
  knee: number,
  unit: number,
): [number, (x: number) => number] {
  if (min === -Infinity && max === Infinity) return [0, (x) => value + unit * x];
  if (min > -Infinity && max < Infinity) {
    const inside = Math.max(-1 + 1e-9, Math.min(1 - 1e-9, (2 * (value - min)) / (max - min) - 1));
    return [Math.asin(inside), (x) => min + ((max - min) * (1 + Math.sin(x))) / 2];
  }
  const [bound, side] = min > -Infinity ? [min, 1] : [max, -1];
  const distance = Math.abs(value - bound);
  const size = distance > 0 ? knee * distance : unit;
  return [distance > 0 ? Math.asinh(1 / Math.sqrt(knee)) : 1e-4, (x) => bound + side * size * Math.sinh(x) ** 2];
}

/** Writes a block from `count` coordinates. A difference moves one coordinate, so most blocks stay as they last were. */
function blockWriter(
  block: ParameterBlock,
  names: readonly string[],
  at: number,
  count: number,
  context: Context,
): Writer {
  const free = filled(count);
  let made: number[] | undefined;
  return (point, values) => {
    for (let i = 0; i < count; i++) {
      if (free[i] !== point[at + i]) made = undefined;
      free[i] = point[at + i];
    }
    made ??= block.constrain(free.slice(), context);
    for (let i = 0; i < names.length; i++) {
      if (!Number.isFinite(made[i])) return false;
      values[names[i]] = made[i];
    }
    return true;
  };
}

/** The signal variance that a unit of one of a part's variances brings. */
function perScale({ task }: Problem, part: Part, values: Values): number {
  return part.definition.variancePerScale?.(localValues(part, values), task.context) ?? 1;
}

/** The free parameters that are in no block, with their ranges. */
export function loneParameters({ model, fixed }: Task): { name: string; min: number; max: number }[] {
  const found = [];
  for (const { names, localNames, definition } of model.parts) {
    for (const [i, local] of localNames.entries()) {
      if (Object.hasOwn(fixed, names[i]) || definition.blocks?.some((block) => block.names.includes(local))) continue;
      found.push({ name: names[i], min: definition.parameters[local].min, max: definition.parameters[local].max });
    }
  }
  return found;
}

/** The free parameters that have no bounds and are in no whole block, whose units must be found by trial. */
export function unboundedNames(problem: Problem): string[] {
  const { model, fixed } = problem.task;
  return model.parts.flatMap((part) => {
    const blocks = (part.definition.blocks ?? []).map(({ names }) => names.map((name) => globalName(part, name)));
    const blocked = blocks.filter((names) => !names.some((name) => Object.hasOwn(fixed, name))).flat();
    return part.names.filter((name, i) => {
      const { min, max } = part.definition.parameters[part.localNames[i]];
      return (
        min === -Infinity &&
        max === Infinity &&
        !Object.hasOwn(fixed, name) &&
        !problem.solved.includes(name) &&
        !blocked.includes(name)
      );
    });
  });
}

/** A chart in the making. */
interface Chart {
  readonly problem: Problem;
  readonly start: Values;
  readonly options: ChartOptions;
  /** The variance that takes no coordinate, because the scale is solved for. */
  readonly pinned: string | undefined;
  readonly origin: number[];
  readonly raw: boolean[];
  readonly writers: Writer[];
}

function isFree({ problem, options }: Chart, name: string): boolean {
  return !Object.hasOwn(problem.task.fixed, name) && !problem.solved.includes(name) && !options.held?.includes(name);
}

/** Gives coordinates to one parameter that is in no whole block. A variance is taken at `worth` times its value. */
function addScalar(chart: Chart, name: string, parameter: Parameter, worth: number | undefined): void {
  const value = chart.start[name] * (worth ?? 1);
  const unit = chart.options.units?.get(name) ?? (Math.abs(value) || 1);
  const [x, back] = scalarMap(parameter, value, worth === undefined ? 1e-3 : 1e-2, unit);
  const at = name === chart.pinned ? -1 : chart.origin.push(x) - 1;
  if (at >= 0) chart.raw.push(parameter.min === -Infinity && parameter.max === Infinity);
  chart.writers.push((point, values) => {
    values[name] = at < 0 ? value : back(point[at]);
    return Number.isFinite(values[name]);
  });
}

/** Gives coordinates to a part's free parameters that are not `covered`, and then applies the `guards`. */
function addScalars(chart: Chart, part: Part, covered: readonly string[], guards: readonly Writer[]): void {
  const { problem, writers } = chart;
  const scales: string[] = [];
  let worth: number | undefined;
  for (let i = 0; i < part.names.length; i++) {
    const name = part.names[i];
    if (!isFree(chart, name) || covered.includes(name)) continue;
    const isVariance = problem.variances.includes(name);
    if (isVariance) {
      worth ??= perScale(problem, part, chart.start);
      scales.push(name);
    }
    addScalar(chart, name, part.definition.parameters[part.localNames[i]], isVariance ? worth : undefined);
  }
  writers.push(...guards);
  if (!part.definition.variancePerScale || scales.length === 0) return;
  // The coordinates give the signal's variance, which stays put while the other parameters move.
  writers.push((_, values) => {
    const factor = perScale(problem, part, values);
    for (let i = 0; i < scales.length; i++) values[scales[i]] /= factor;
    return factor > 0 && factor < Infinity;
  });
}

/** Gives coordinates to a part. A block that is only partly free becomes a guard. `false` means outside the region. */
function addPart(chart: Chart, part: Part): boolean {
  const { context } = chart.problem.task;
  const covered: string[] = [];
  const guards: Writer[] = [];
  for (const block of part.definition.blocks ?? []) {
    const names: string[] = [];
    let open = 0;
    for (let i = 0; i < block.names.length; i++) {
      names.push(globalName(part, block.names[i]));
      if (isFree(chart, names[i])) open++;
    }
    if (open === 0 || (block.searchOnly && chart.options.forCurvature)) continue;
    const free = block.unconstrain(pick(chart.start, names), context);
    if (!free) {
      if (block.searchOnly) continue;
      return false;
    }
    if (open < names.length || !free.every(Number.isFinite)) {
      guards.push((_, values) => !!block.unconstrain(pick(values, names), context));
      continue;
    }
    chart.writers.push(blockWriter(block, names, chart.origin.length, free.length, context));
    chart.origin.push(...free);
    while (chart.raw.length < chart.origin.length) chart.raw.push(false);
    covered.push(...names);
  }
  addScalars(chart, part, covered, guards);
  return true;
}

/** The coordinates around `start`, or `undefined` if it lies outside the model's region. */
export function coordinatesAt(problem: Problem, start: Values, options: ChartOptions = {}): Coordinates | undefined {
  const moving = problem.variances.filter((name) => !options.held?.includes(name));
  const pins = problem.scaled && (options.forCurvature || moving.length === 1);
  const pinned = pins ? moving.find((name) => start[name] > 0) : undefined;
  const chart: Chart = { problem, start, options, pinned, origin: [], raw: [], writers: [] };
  for (const part of problem.task.model.parts) if (!addPart(chart, part)) return undefined;
  const { origin, raw, writers } = chart;
  return {
    origin,
    raw,
    valuesAt(point) {
      const values = { ...start };
      for (let k = 0; k < writers.length; k++) if (!writers[k](point, values)) return undefined;
      return values;
    },
  };
}

/**
 * A step h for which `bend(h)`, a second difference, is about `wanted`, with that difference. It is no longer than
 * `longest`, however flat the function.
 */
export function calibrate(
  bend: (step: number) => number,
  first: number,
  wanted: number,
  longest = Infinity,
): [number, number] {
  let [step, limit] = [Math.min(first, longest), longest];
  for (let trial = 0; ; trial++) {
    const found = bend(step);
    const size = Math.abs(found);
    if (trial === 12 || (size < 30 * wanted && (size > wanted / 30 || step >= limit))) return [step, found];
    if (!(size < Infinity)) limit = step / 8;
    step = Math.min(limit, step * Math.max(1e-3, Math.min(1e3, Math.sqrt(wanted / size) || 1)));
  }
}
