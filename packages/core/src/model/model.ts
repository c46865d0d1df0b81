import { checkOptions, quote, unknownName } from "../checks.ts";
import { KalmarError } from "../error.ts";
import type { Series } from "../series/series.ts";
import type { Context, ModelDefinition } from "./definition.ts";

/** One term of a sum. */
export interface Part {
  readonly definition: ModelDefinition;
  /** The name of its component in a smoothed result. */
  readonly component: string;
  /** The definition's parameter names, and in the same order the names that they have in the whole model. */
  readonly localNames: readonly string[];
  readonly names: readonly string[];
}

/** A map from parameters to matrices. It holds no data. `String(model)` and its JSON are its formula. */
export interface Model<Name extends string = string> {
  readonly name: string;
  readonly formula: string;
  /** Without the `mean` that a stationary model gains in a fit. */
  readonly parameterNames: readonly Name[];
  readonly parts: readonly Part[];
}

/** The parameter names of a model type. */
export type NamesOf<M> = M extends Model<infer Name> ? Name : never;

/** The parameter names of a sum: the second of a name gains `_2`. */
export type SumNames<Models extends readonly Model[], Seen extends string = never> = Models extends readonly [
  infer First,
  ...infer Rest extends readonly Model[],
]
  ? SumNames<Rest, Seen | NamesOf<First> | `${NamesOf<First> & Seen}_${number}`>
  : Seen | NamesOf<Models[number]>;

const HOOKS = [
  "stateSpace",
  "variancePerScale",
  "resolve",
  "after",
  "start",
  "restart",
  "nested",
  "details",
  "warnings",
] as const;
const KEYS = ["name", "formula", "parameters", "effects", "predictor", "blocks", "scale", "autoregression", "family"];

const FORMULA = {
  toString(this: Model): string {
    return this.formula;
  },
  toJSON(this: Model): string {
    return this.formula;
  },
};

/** `name`, or else the first of name_2, name_3, … that is not taken. It is taken from then on. */
export function claimName(taken: Set<string>, name: string): string {
  let free = name;
  for (let count = 2; taken.has(free); count++) free = `${name}_${count}`;
  taken.add(free);
  return free;
}

/** The sum of the definitions. */
export function modelOf<Name extends string>(definitions: readonly ModelDefinition[]): Model<Name> {
  const [parameters, components] = [new Set<string>(), new Set<string>()];
  const parts = definitions.map((definition): Part => {
    const localNames = Object.keys(definition.parameters);
    const names = localNames.map((name) => claimName(parameters, name));
    return { definition, component: claimName(components, definition.name), localNames, names };
  });
  const formula = definitions.map((definition) => definition.formula ?? `${definition.name}()`).join(" + ");
  const name = definitions.map((definition) => definition.name).join(" + ");
  return Object.assign(Object.create(FORMULA), { name, formula, parameterNames: [...parameters], parts });
}

/** Whether a value is a model, from this copy of Kalmar or another. */
export function isModel(value: unknown): value is Model {
  const model = value as Partial<Model> | null | undefined;
  return typeof model?.formula === "string" && Array.isArray(model.parts);
}

/** Refuses anything but a model. */
export function checkModel(value: unknown): void {
  if (isModel(value)) return;
  const hint = typeof value === "function" ? " Call it, as in noise()." : "";
  throw new KalmarError("bad-model", `Expected a model, such as arma(1, 1); got ${quote(value)}.${hint}`);
}

/** The names of the variances that a definition's covariances are proportional to. */
export function scaleNames({ scale }: ModelDefinition): readonly string[] {
  return typeof scale === "string" ? [scale] : (scale ?? []);
}

function checkDefinition(definition: ModelDefinition): void {
  checkOptions("defineModel", definition, [...KEYS, ...HOOKS]);
  const faults: string[] = [];
  if (typeof definition.name !== "string" || definition.name === "") faults.push("name must be some text");
  if (!definition.stateSpace && !definition.effects && !definition.predictor && !definition.resolve) {
    faults.push("it needs stateSpace, effects or predictor");
  }
  for (const hook of HOOKS) {
    if (definition[hook] !== undefined && typeof definition[hook] !== "function")
      faults.push(`${hook} must be a function`);
  }
  if (typeof definition.parameters !== "object" || !definition.parameters) faults.push("parameters must be an object");
  for (const [name, parameter] of Object.entries(definition.parameters ?? {})) {
    if (!(parameter?.min < parameter?.max)) faults.push(`${quote(name)} must be real(), positive() or between(a, b)`);
  }
  if (faults.length > 0) throw new KalmarError("bad-model", `Model ${quote(definition.name)}: ${faults.join("; ")}.`);
  const blocked = (definition.blocks ?? []).flatMap((block) => block.names);
  for (const name of [...scaleNames(definition), ...blocked, ...(definition.effects?.names ?? [])]) {
    if (!Object.hasOwn(definition.parameters, name)) {
      throw unknownName("bad-model", `parameter of ${definition.name}`, name, Object.keys(definition.parameters));
    }
  }
}

/**
 * A new model type. It gets every algorithm, and runs on the same compiled filter as the built-in models.
 *
 * @example
 * const decay = defineModel({
 *   name: "decay",
 *   parameters: { rate: positive(), variance: positive() },
 *   stateSpace: ({ rate, variance }) => ({ drift: [[-rate]], diffusion: [[2 * rate * variance]], observation: [[1]] }),
 * });
 */
export function defineModel<Name extends string = never>(definition: ModelDefinition<Name>): Model<Name> {
  checkDefinition(definition);
  return modelOf([definition]);
}

/**
 * The model whose signal is the sum of independent signals. A name that is already taken gains `_2`.
 *
 * @example
 * sum(car(1), noise())
 */
export function sum<Models extends readonly Model[]>(...models: Models): Model<SumNames<Models>> {
  if (models.length === 0) throw new KalmarError("bad-model", "sum needs at least one model.");
  models.forEach(checkModel);
  const definitions = models
    .flatMap((model) => model.parts.map((part) => part.definition))
    .map((definition, p, all) => definition.after?.(all.slice(0, p)).parts[0].definition ?? definition);
  const alone = definitions.find((definition) => definition.predictor);
  if (alone && definitions.length > 1) {
    throw new KalmarError(
      "unsupported",
      `${alone.name} is not a linear Gaussian model, so it cannot be part of a sum.`,
    );
  }
  return modelOf(definitions);
}

/** The model with every choice that depends on the data written in. */
export function resolveModel(model: Model, series: Series, context: Context): Model {
  checkModel(model);
  if (!model.parts.some((part) => part.definition.resolve)) return model;
  return sum(...model.parts.map(({ definition }) => definition.resolve?.(series, context) ?? modelOf([definition])));
}
