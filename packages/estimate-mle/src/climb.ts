// One local search, from a start to the peak above it.
import type { Objective, Optimizer, Values } from "@kalmar/core";
import { filled } from "@kalmar/numerics";
import { type Coordinates, calibrate, coordinatesAt, loneParameters, unboundedNames } from "./coordinates.ts";
import { optimizerOf } from "./optimizers.ts";
import type { Problem } from "./problem.ts";
import { QuasiNewton } from "./quasi-newton.ts";

/** A search stops when it expects to gain less than this in log-likelihood. */
export const TOLERANCE = 1e-8;

/** The step that carries an adjoint's derivatives from the matrices to a coordinate. */
const LINEAR_STEP = 1e-7;

/** Minus the criterion over a chart. Its gradient is the adjoint's where that pays, and by differences elsewhere. */
export function objectiveOver(problem: Problem, chart: Coordinates): Objective {
  let least = Infinity;
  let central = false;
  const value = (point: readonly number[]): number => {
    const values = chart.valuesAt(point);
    // A point within a unit of the best may be one of a difference, and needs its digits.
    const found = values ? -problem.value(values, -least - 1) : Infinity;
    least = Math.min(least, found);
    return found;
  };
  /** The slope along one coordinate, from whichever sides have a value. It leaves `point` as it was. */
  const difference = (point: number[], i: number, here: number): number => {
    const x = point[i];
    const step = central ? 1e-5 : 3e-7;
    point[i] = x + step;
    const above = value(point);
    point[i] = x - step;
    const below = central || above === Infinity ? value(point) : Infinity;
    point[i] = x;
    if (above < Infinity) return below < Infinity ? (above - below) / (2 * step) : (above - here) / step;
    return below < Infinity ? (here - below) / step : 0;
  };
  return {
    value,
    gradient(point, here) {
      const centre = central ? undefined : chart.valuesAt(point);
      const linear = centre && problem.linearise(centre, point.length);
      const near = point.slice();
      const gradient = filled(point.length);
      for (let i = 0; i < point.length; i++) {
        near[i] = point[i] + LINEAR_STEP;
        const values = linear && chart.valuesAt(near);
        const exact = -((values && linear?.(values)) ?? Number.NaN) / LINEAR_STEP;
        near[i] = point[i];
        gradient[i] = Number.isFinite(exact) ? exact : difference(near, i, here);
      }
      return gradient;
    },
    sharpen() {
      const could = !central;
      central = true;
      return could;
    },
  };
}

/** For each parameter with no bounds, a step over which the criterion bends as it does over a coordinate's unit. */
function unitsAt(problem: Problem, values: Values, value: number): Map<string, number> {
  const units = unboundedNames(problem).map((name): [string, number] => {
    const at = (step: number): number => problem.value({ ...values, [name]: values[name] + step });
    const [step, bend] = calibrate((h) => 2 * value - at(h) - at(-h), 1e-2 * (Math.abs(values[name]) || 1), 0.1);
    const unit = step * Math.sqrt(problem.size / Math.abs(bend));
    return [name, Math.abs(bend) > 1e-3 && unit > 0 ? unit : Math.abs(values[name]) || 1];
  });
  return new Map(units);
}

/** A local search that can be paused. */
export class Climb {
  values: Values;
  value: number;
  converged = false;
  finished: boolean;
  private readonly problem: Problem;
  private running?: { readonly chart: Coordinates; readonly search: QuasiNewton };

  constructor(problem: Problem, start: Values, value = problem.value(start)) {
    this.problem = problem;
    this.values = start;
    this.value = value;
    this.finished = value === -Infinity;
  }

  /** What the last step gained, plus what the next is expected to. */
  get momentum(): number {
    const search = this.running?.search;
    return this.finished ? 0 : search ? search.gained + search.expected : Infinity;
  }

  private chart(): Coordinates | undefined {
    const { problem, values, value } = this;
    return coordinatesAt(problem, values, { units: unitsAt(problem, values, value) });
  }

  private adopt(chart: Coordinates, found: ReturnType<Optimizer["minimize"]>): void {
    const values = -found.value >= this.value ? chart.valuesAt(found.point) : undefined;
    if (values) [this.values, this.value] = [values, -found.value];
    this.converged = found.converged;
  }

  /** Takes up to `iterations` further steps. */
  advance(iterations: number, tolerance = TOLERANCE): this {
    if (this.finished) return this;
    const { task, size } = this.problem;
    const chart = this.running?.chart ?? this.chart();
    const budget = {
      iterations,
      tolerance: Math.max(tolerance, 1e-12 * size),
      size,
      expired: () => task.supervisor.expired(),
    };
    const other = optimizerOf(task);
    if (chart && !other) {
      this.running ??= { chart, search: new QuasiNewton(objectiveOver(this.problem, chart), chart.origin) };
      this.running.search.advance(budget);
      this.adopt(chart, this.running.search);
    } else if (chart && other) {
      this.adopt(
        chart,
        other.minimize(objectiveOver(this.problem, chart), chart.origin, {
          ...budget,
          iterations: Math.max(iterations, 200),
        }),
      );
    }
    this.finished = this.running?.search.finished ?? true;
    return this;
  }

  /** Whether a new chart would be much the same: it has no blocks, and the search has stayed near its origin. */
  private chartStillSuits(): boolean {
    const { chart, search } = this.running ?? {};
    if (!chart || !search || this.problem.task.model.parts.some(({ definition }) => definition.blocks)) return false;
    return search.point.every((x, i) => Math.abs(x - chart.origin[i]) < 1);
  }

  /** Beside its bound a parameter has no gradient, even if the criterion rises further out. This looks there. */
  private leaveBounds(): void {
    const { problem } = this;
    for (const { name, min, max } of loneParameters(problem.task)) {
      if (min === -Infinity || max < Infinity) continue;
      if (problem.scaled && problem.variances.every((other) => other === name)) continue;
      for (let distance = this.values[name] - min, k = 0; k < 40 && distance > 0; k++) {
        distance *= 10;
        const values = { ...this.values, [name]: min + distance };
        const value = problem.value(values, this.value - 1);
        if (!(value > this.value - 1e-7)) break;
        if (value > this.value + 1e-7) [this.values, this.value] = [values, value];
      }
    }
  }

  /**
   * Climbs to the top. A chart suits only the neighbourhood that it was made for, so with `thorough`, or after a stall,
   * it makes a new one there and goes on, until that gains nothing.
   */
  complete(thorough: boolean): this {
    for (let round = 0; round < 6 && this.value > -Infinity; round++) {
      const [before, settled] = [this.value, this.converged];
      this.advance(300);
      const top = this.value;
      if (thorough) this.leaveBounds();
      const sure = !thorough || (this.value === top && this.chartStillSuits());
      const still = round > 0 && this.value - before < 1e-5;
      if (still) this.converged ||= settled;
      if (still || (this.converged && sure) || this.problem.task.supervisor.expired()) break;
      if (round < 5) [this.running, this.finished] = [undefined, false];
    }
    this.finished = true;
    return this;
  }
}
