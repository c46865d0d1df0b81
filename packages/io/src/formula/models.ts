import { type Model, noise } from "@kalmar/core";

/** How a formula calls one model function. */
export interface ModelCall {
  readonly make: (...values: never[]) => Model;
  /** The names of its arguments, in order. `name?` may be left out, and `...name` takes any number. */
  readonly takes: readonly string[];
  /** Whether an options object follows them. The function itself checks the names in it. */
  readonly options?: boolean;
  /** Which arguments a range passes over, because they make no model. */
  readonly skips?: (...values: never[]) => boolean;
}

/** The built-in models, by their names in a formula. A new model is one more line. */
export const MODELS: Readonly<Record<string, ModelCall>> = {
  noise: { make: noise, takes: [] },
};
