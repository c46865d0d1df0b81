import type { Moments, Observations, Task } from "@kalmar/kernel";
import type { ReadonlyRows } from "@kalmar/numerics";
import { KalmarError } from "../error.ts";
import type { Series } from "../series/series.ts";
import { Cursor, showTime, type Timeline } from "../series/timeline.ts";
import { moveTo, type Plan } from "../system/plan.ts";
import type { System } from "../system/system.ts";

/** A course with the law at its first row. */
export interface Departure {
  readonly course: Course;
  readonly start: Moments;
  /** States by directions: what is unknown at the start. */
  readonly directions: ReadonlyRows;
}

/** The name of a part that needs a row at every point of a grid, if any does. */
export function discretePart({ parts }: System): string | undefined {
  const found = parts.find(({ size, continuous, varying }) => size > 0 && !continuous && !varying);
  return found && (found.part.definition.formula ?? found.part.definition.name);
}

/** A plan together with the rows that it is to run over. */
export class Course {
  readonly plan: Plan;
  readonly data: Observations;
  readonly count: number;
  private readonly rows: Timeline;
  // A search makes a course for every point, and with constant matrices needs neither of these.
  private blindRows?: Map<number, KalmarError>;
  private step?: Cursor;

  constructor(plan: Plan, rows: Timeline, data: Observations) {
    this.plan = plan;
    this.data = data;
    this.count = data.values.length / plan.channels;
    this.rows = rows;
  }

  /** Rows with no value, whose observation matrix needs an input that is missing too. */
  get blind(): Map<number, KalmarError> {
    this.blindRows ??= new Map();
    return this.blindRows;
  }

  private get cursor(): Cursor {
    this.step ??= new Cursor(this.rows);
    return this.step;
  }

  private isEmpty(row: number): boolean {
    const { channels } = this.plan;
    return this.data.values.subarray(row * channels, (row + 1) * channels).every(Number.isNaN);
  }

  /** Brings the observation equation to a row. */
  see(row: number): void {
    const { observers } = this.plan;
    for (let k = 0; k < observers.length; k++) {
      try {
        observers[k](this.cursor.at(row, -1));
      } catch (error) {
        if (!(error instanceof KalmarError && error.code === "missing-input" && this.isEmpty(row))) throw error;
        this.blind.set(row, error);
      }
    }
  }

  /** Brings the state equation to the step from a row to the next. */
  move(row: number): void {
    moveTo(this.plan, this.cursor.at(row, 1));
  }

  /** The kernel's task for the rows from `first` up to `end`. */
  task(start: Moments, first: number, end = this.count): Task {
    const { movers } = this.plan;
    const supply = (row: number): void => {
      this.see(row);
      if (row + 1 < this.count) for (let k = 0; k < movers.length; k++) movers[k](this.cursor.at(row, 1));
    };
    return { system: this.plan, data: this.data, start, first, end, supply };
  }
}

/** Refuses two values of one channel at one time, if the model has no noise that could tell them apart. */
export function checkRepeatedTimes({ model, parts, channels }: System, series: Series): void {
  if (parts.some(({ observationNoise, varying }) => observationNoise || varying)) return;
  const { time, values, errors } = series;
  const isExact = (i: number): boolean => !Number.isNaN(values[i]) && !errors?.[i];
  for (let i = channels; i < values.length; i++) {
    const row = Math.floor(i / channels);
    if (time[row] !== time[row - 1] || !isExact(i) || !isExact(i - channels)) continue;
    throw new KalmarError(
      "repeated-time",
      `The time ${showTime(series, time[row])} occurs twice, which ${model.formula} cannot explain. Add + noise(), or give errors.`,
    );
  }
}
