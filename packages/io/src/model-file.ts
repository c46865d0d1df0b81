import {
  between,
  checkLimit,
  defineModel,
  type Model,
  type ModelDefinition,
  type Parameter,
  quote,
  type StateSpace,
  type Values,
  type Varying,
} from "@kalmar/core";
import type { Rows } from "@kalmar/numerics";
import * as Either from "fp-ts/lib/Either.js";
import { compileExpression, constantValue, degree, type Expression } from "./formula/expression.ts";
import { parseSyntax } from "./formula/syntax.ts";
import { shapeFaults } from "./model-file-shapes.ts";
import {
  alongWith,
  attempt,
  count,
  fields,
  finite,
  isRecord,
  listOf,
  mismatch,
  oneOf,
  only,
  optional,
  orRefuse,
  parseJson,
  type Reader,
  recordOf,
  text,
} from "./validation.ts";

/** The longest model file or saved fit, in characters. It has room for the covariance of the largest state. */
export const MODEL_FILE_LIMIT = 100_000_000;

const DYNAMICS = ["transition", "drift", "observation"] as const;
const NOISES = ["stateNoise", "diffusion", "observationNoise"] as const;

type Entries = Expression[][];
type Law = { mean?: Expression[]; covariance?: Entries; diffuse?: number[] };

/** A model file with its entries compiled. */
interface ModelFile extends Partial<Record<(typeof DYNAMICS | typeof NOISES)[number], Entries>> {
  name?: string;
  description?: string;
  parameters?: Record<string, Parameter>;
  control?: { inputs: string[]; matrix: Entries };
  initial?: "stationary" | "diffuse" | Law;
  differencing?: number[];
}

/** What a model keeps of the file that it was read from. */
export interface FileOrigin {
  /** The file's JSON, for a saved fit to embed. */
  readonly document: unknown;
  /** The data columns that it reads. */
  readonly columns: readonly string[];
}

const parameter: Reader<Parameter> = (value, where) => {
  const bound = optional(finite);
  return Either.flatMap(fields({ start: bound, min: bound, max: bound })(value, where), ({ start, min, max }) =>
    attempt(where, () => between(min ?? -Infinity, max ?? Infinity, { start })),
  );
};

/** Reads a number or an expression, and notes in `seen` the ones that compile. */
function entryReader(declared: ReadonlySet<string>, seen: Expression[], mayVary: boolean): Reader<Expression> {
  return (value, where) => {
    if (typeof value !== "string" && !Number.isFinite(value))
      return mismatch(where, "a number or an expression", value);
    const entry = attempt(where, () =>
      compileExpression(typeof value === "string" ? parseSyntax(value) : { kind: "constant", value }, declared),
    );
    if (Either.isLeft(entry)) return entry;
    seen.push(entry.right);
    if (entry.right.varies) return mayVary ? entry : mismatch(where, "an expression in the parameters alone", value);
    const bad = entry.right.parameters.size === 0 && !Number.isFinite(constantValue(entry.right));
    return bad ? mismatch(where, "a finite number", value) : entry;
  };
}

function checkDocument(document: unknown, subject: string): [ModelFile, Expression[]] {
  const declared = new Set(Object.keys(isRecord(document) && isRecord(document.parameters) ? document.parameters : {}));
  const seen: Expression[] = [];
  const [varying, constant] = [entryReader(declared, seen, true), entryReader(declared, seen, false)];
  const matrix = listOf(listOf(varying));
  const law = fields<Law>({
    mean: optional(listOf(constant)),
    covariance: optional(listOf(listOf(constant))),
    diffuse: optional(listOf(count)),
  });
  const initial: Reader<ModelFile["initial"]> = (value, where) =>
    (isRecord(value) ? law : oneOf("stationary", "diffuse"))(value, where);
  const file = fields<ModelFile>({
    name: optional(only("some text", (name) => typeof name === "string" && name !== "")),
    description: optional(text),
    parameters: optional(recordOf(parameter)),
    transition: optional(matrix),
    stateNoise: optional(matrix),
    drift: optional(matrix),
    diffusion: optional(matrix),
    observation: optional(matrix),
    observationNoise: optional(matrix),
    control: optional(fields({ inputs: listOf(text), matrix })),
    initial: optional(initial),
    differencing: optional(listOf(finite)),
  })(document, "");

  const faults = isRecord(document) ? shapeFaults(document) : [];
  if (declared.has("dt")) faults.push('"dt" is the gap between rows, so it cannot name a parameter.');
  // An entry that did not compile may be the one that uses the parameter.
  for (const name of Either.isRight(file) ? declared : []) {
    if (!seen.some((entry) => entry.parameters.has(name))) faults.push(`No matrix uses the parameter ${quote(name)}.`);
  }
  return [orRefuse(alongWith(file, faults), "bad-model", subject), seen];
}

function constantMatrix(entries: Entries, values: Values): Rows {
  return entries.map((row) => row.map((entry) => (entry.varies ? 0 : constantValue(entry, values))));
}

/** A matrix at given parameters. It is a function of the step only if it must be, and then redoes only what varies. */
function matrixMaker(entries: Entries): (values: Values) => Varying {
  const moving = entries.flatMap((row, i) =>
    row.flatMap(({ varies, evaluate }, j) => (varies ? { i, j, evaluate } : [])),
  );
  return (values) => {
    const base = constantMatrix(entries, values);
    if (moving.length === 0) return base;
    return (step) => {
      const matrix = base.map((row) => row.slice());
      for (const { i, j, evaluate } of moving) matrix[i][j] = evaluate(values, step);
      return matrix;
    };
  };
}

function lawAt({ mean, covariance, diffuse }: Law, values: Values): object {
  return {
    mean: mean?.map((entry) => constantValue(entry, values)),
    covariance: covariance && constantMatrix(covariance, values),
    diffuse,
  };
}

function stateSpaceMaker(file: ModelFile): (values: Values) => StateSpace {
  const { control, initial, differencing } = file;
  const makers = [...DYNAMICS, ...NOISES].flatMap((key) => (file[key] ? { key, make: matrixMaker(file[key]) } : []));
  const controlMatrix = control && matrixMaker(control.matrix);
  return (values) => {
    const system: Record<string, unknown> = {};
    for (const { key, make } of makers) system[key] = make(values);
    if (controlMatrix) system.control = { inputs: control.inputs, matrix: controlMatrix(values) };
    if (initial) system.initial = typeof initial === "string" ? initial : lawAt(initial, values);
    if (differencing) system.differencing = differencing;
    return system as unknown as StateSpace;
  };
}

/** The variances to which every covariance is proportional, if there are such: a fit then needs one dimension less. */
function findScale(file: ModelFile): string[] | undefined {
  const law = typeof file.initial === "object" ? file.initial : {};
  const noises = [...NOISES.map((key) => file[key]), law.covariance].flatMap((entries) => entries?.flat() ?? []);
  const others = [...DYNAMICS.map((key) => file[key]), file.control?.matrix, [law.mean ?? []]];
  const elsewhere = new Set(
    others.flatMap((entries) => entries?.flat() ?? []).flatMap((entry) => [...entry.parameters]),
  );
  const scale = Object.entries(file.parameters ?? {})
    .filter(([name, { min, max }]) => min === 0 && max === Infinity && !elsewhere.has(name))
    .map(([name]) => name);
  const scaled = new Set(scale);
  return scale.length > 0 && noises.every(({ syntax }) => (degree(syntax, scaled) ?? 1) === 1) ? scale : undefined;
}

/** The model of a model file's JSON. `formula` is how the model is written; `name()` when left out. */
export function modelOfDocument(document: unknown, subject: string, formula?: string): Model {
  const [file, entries] = checkDocument(document, subject);
  const columns = [...new Set([...(file.control?.inputs ?? []), ...entries.flatMap((entry) => [...entry.columns])])];
  const origin: FileOrigin = { document, columns };
  return defineModel({
    name: file.name ?? "model",
    formula,
    parameters: file.parameters ?? {},
    scale: findScale(file),
    stateSpace: stateSpaceMaker(file),
    family: { modelFile: origin },
  });
}

/** Where a definition came from, if it was read from a model file. */
export function fileOrigin(definition: ModelDefinition): FileOrigin | undefined {
  return definition.family?.modelFile as FileOrigin | undefined;
}

/**
 * The model in a JSON file of matrices, whose entries are numbers or expressions in the parameters, the data's columns
 * and `dt`. Nothing in it is run, and one error lists all its faults.
 *
 * @param source The file's text, or its parsed JSON.
 * @param path The file's path, which becomes the model's formula.
 * @example
 * readModelFile({
 *   name: "decay",
 *   parameters: { rate: { min: 0 }, variance: { min: 0 } },
 *   drift: [["-rate"]], diffusion: [["2 * rate * variance"]], observation: [[1]],
 * })
 */
export function readModelFile(source: string | object, path?: string): Model {
  const subject = path === undefined ? "The model file" : `The model file ${quote(path)}`;
  if (typeof source === "string") checkLimit("The length of a model file", source.length, MODEL_FILE_LIMIT);
  const formula = path === undefined || /^[^+"'\s][^+"']*$/.test(path) ? path : JSON.stringify(path);
  return modelOfDocument(typeof source === "string" ? parseJson(source, subject) : source, subject, formula);
}
