// What passes between a submitter and whatever does its work. It is all plain data: nothing in it is ever run.
import type { ErrorCode, Fit, Forecast, Series } from "@kalmar/core";
import type { FitOptions, SelectOptions } from "@kalmar/library";

/** The options of `fit` that are data. */
export interface Estimation extends Omit<FitOptions, "signal" | "onProgress" | "optimizer"> {
  /** By name. */
  readonly optimizer?: Extract<FitOptions["optimizer"], string>;
}

/** What to do with every series. */
export interface Recipe {
  /** Left out when a model is to be chosen for each series. */
  readonly formula?: string;
  /** The model files that the formula names, each as its path and its text. */
  readonly files: readonly (readonly [string, string])[];
  readonly estimation: Estimation;
  readonly period?: number;
  readonly criterion?: SelectOptions["criterion"];
  readonly steps: number;
  readonly level?: number;
}

/** One series, with its inputs over the steps of the forecast. Its id stays with the submitter. */
export interface Task {
  readonly series: Series;
  readonly future?: Readonly<Record<string, Float64Array>>;
}

/** Several series that travel together. */
export interface Job {
  readonly recipe: Recipe;
  readonly tasks: readonly Task[];
}

/** A `KalmarError` as data. */
export interface Fault {
  readonly code: ErrorCode;
  readonly message: string;
}

/** A fit without its series. Its model is the formula of each term. */
export type PlainFit = Omit<Fit, "model" | "series"> & { readonly model: readonly string[] };

/** What became of one series. */
export type Outcome = { readonly fit: PlainFit; readonly forecast?: Forecast } | { readonly fault: Fault };

/** What became of a job. */
export type Report =
  | { readonly outcomes: readonly Outcome[] }
  /** The worker is not set up for this recipe, whatever the series. */
  | { readonly refusal: string }
  /** The job brought down its thread or its process. */
  | { readonly crash: string };

/** Where jobs are done: a pool of threads, or a queue. */
export interface Runner {
  /** How many jobs it should have in hand, so as never to be idle. */
  readonly window: number;
  /** Starts a job, and gives the function that waits for its report. */
  submit(job: Job): () => Promise<Report>;
  /** `finished` says that every result has been delivered, so that nothing need be kept for another run. */
  close(finished: boolean): Promise<void>;
}
