import { filled, indices, type ReadonlyRows, zeros } from "@kalmar/numerics";
import { checkOptions, quote } from "../checks.ts";
import { KalmarError } from "../error.ts";
import { checkLimit, LIMITS } from "../limits.ts";
import type { Context } from "../model/definition.ts";
import type { Model, Part } from "../model/model.ts";
import type { Values } from "../model/parameter.ts";
import type { ContinuousStateSpace, DiscreteStateSpace, Observed, Step } from "../model/state-space.ts";
import { localValues } from "../model/values.ts";
import { type Fault, type Requirement, readMatrix, toRows } from "./matrices.ts";

/** A checked matrix, or a function that gives one for each row. */
export type Changing = ReadonlyRows | ((step: Step) => ReadonlyRows);

/** A state's law at the first time. */
export interface StartLaw {
  readonly mean: readonly number[];
  readonly covariance: ReadonlyRows;
  readonly diffuse: readonly number[];
}

/** The checked matrices of one part of a model. White noise has no states. */
export interface Subsystem {
  readonly part: Part;
  readonly size: number;
  readonly continuous: boolean;
  /** The drift or the transition. */
  readonly dynamics: Changing;
  /** The diffusion or the state noise. */
  readonly noise: Changing;
  readonly observation: Changing;
  readonly observationNoise?: Changing;
  readonly control?: { readonly inputs: readonly string[]; readonly matrix: Changing };
  readonly initial: "stationary" | StartLaw;
  readonly differencing?: readonly number[];
  /** Whether any matrix depends on the row. */
  readonly varying: boolean;
}

/** A model's matrices at given values: one subsystem for each part that has a `stateSpace`. */
export interface System {
  readonly model: Model;
  readonly channels: number;
  readonly parts: readonly Subsystem[];
  /** Whether every part starts in its stationary law, so that the model has a mean. */
  readonly stationary: boolean;
}

type Given = Partial<DiscreteStateSpace & ContinuousStateSpace>;

const SHARED_KEYS = ["observation", "observationNoise", "control", "initial"];
const CONTINUOUS_KEYS = ["drift", "diffusion", ...SHARED_KEYS];
const DISCRETE_KEYS = ["transition", "stateNoise", ...SHARED_KEYS, "differencing"];

/** A matrix at one row. */
export function matrixAt(matrix: Changing, step: Step): ReadonlyRows {
  return typeof matrix === "function" ? matrix(step) : matrix;
}

function refusal(part: Part, faults: readonly Fault[], where = ""): KalmarError {
  const code = faults.every(({ values }) => values) ? "bad-parameter" : "bad-model";
  const list = faults.map(({ text }) => text).join("; ");
  return new KalmarError(code, `Model ${quote(part.definition.name)}${where}: ${list}.`);
}

function readInitial(given: Observed["initial"], size: number, faults: Fault[]): Subsystem["initial"] {
  if (given === undefined || given === "stationary") return "stationary";
  if (given === "diffuse") return { mean: filled(size), covariance: [], diffuse: indices(size) };
  if (typeof given !== "object" || given === null) {
    faults.push({ text: `initial must be "stationary", "diffuse" or a law; got ${quote(given)}`, values: false });
    return "stationary";
  }
  checkOptions("initial", given, ["mean", "covariance", "diffuse"]);
  const { mean = filled(size), covariance = zeros(size), diffuse = [] } = given;
  if (
    !Array.isArray(diffuse) ||
    !diffuse.every((i, k) => Number.isInteger(i) && i >= 0 && i < size && diffuse.indexOf(i) === k)
  ) {
    faults.push({ text: `initial.diffuse must list different states from 0 to ${size - 1}`, values: false });
  }
  return {
    mean: readMatrix([mean], { name: "initial.mean", rows: 1, columns: size }, faults)[0],
    covariance: readMatrix(
      covariance,
      { name: "initial.covariance", rows: size, columns: size, covariance: "proved" },
      faults,
    ),
    diffuse,
  };
}

function differencingFault(given: Given, channels: number): string | undefined {
  const { differencing } = given;
  if (!Array.isArray(differencing) || differencing[0] !== 1 || !differencing.every(Number.isFinite)) {
    return "differencing must be a list of numbers that starts with 1";
  }
  return channels > 1 ? `differencing takes one channel, but the series has ${channels}` : undefined;
}

/** Reads one part's matrices, and gathers their faults. */
class Reader {
  readonly faults: Fault[] = [];
  /** Whether any matrix depends on the row. */
  varying = false;
  private readonly part: Part;
  private readonly context: Context;
  private readonly thorough: boolean;

  constructor(part: Part, context: Context, thorough: boolean) {
    this.part = part;
    this.context = context;
    this.thorough = thorough;
  }

  /** Shapes do not depend on the row, so a made-up one shows them. */
  sample(matrix: unknown): unknown {
    if (typeof matrix !== "function") return matrix;
    return matrix({ index: 0, time: this.context.origin, dt: this.context.meanGap, input: () => 1 });
  }

  read(matrix: unknown, requirement: Requirement): Changing {
    return typeof matrix === "function"
      ? this.readVarying(matrix as (step: Step) => unknown, requirement)
      : readMatrix(matrix, requirement, this.faults);
  }

  private readVarying(matrix: (step: Step) => unknown, requirement: Requirement): Changing {
    this.varying = true;
    const found: Fault[] = [];
    if (this.thorough) readMatrix(this.sample(matrix), requirement, found);
    this.faults.push(...found.splice(0).filter(({ values }) => !values));
    return (step) => {
      const rows = readMatrix(matrix(step), requirement, found);
      if (found.length > 0) throw refusal(this.part, found.splice(0), ` at row ${step.index + 1}`);
      return rows;
    };
  }
}

function subsystemOf(part: Part, given: Given, context: Context, thorough: boolean): Subsystem {
  if (typeof given !== "object" || given === null) {
    throw refusal(part, [{ text: `stateSpace must return matrices; got ${quote(given)}`, values: false }]);
  }
  const continuous = given.drift !== undefined;
  const keys = continuous ? CONTINUOUS_KEYS : DISCRETE_KEYS;
  if (thorough) checkOptions(`${part.definition.name}'s stateSpace`, given, keys);
  const dynamics = continuous ? given.drift : given.transition;
  const noise = continuous ? given.diffusion : given.stateNoise;
  const channels = context.channels.length;
  const reader = new Reader(part, context, thorough);
  const { faults } = reader;

  // A model with blocks keeps its covariances valid by construction, and a search need not prove it again.
  const covariance = thorough || !part.definition.blocks ? "proved" : "diagonal";
  const stateless = dynamics === undefined && given.observation === undefined && given.observationNoise !== undefined;
  const size = stateless ? 0 : (toRows(reader.sample(dynamics ?? noise))?.length ?? 1);
  checkLimit("The number of states", size, LIMITS.states);
  const { control, differencing, observationNoise } = given;
  if (control && !(Array.isArray(control.inputs) && control.inputs.every((name) => typeof name === "string"))) {
    throw refusal(part, [{ text: "control.inputs must list the names of input columns", values: false }]);
  }
  const subsystem = {
    part,
    size,
    continuous,
    dynamics: stateless ? [] : reader.read(dynamics, { name: keys[0], rows: size, columns: size }),
    noise: stateless ? [] : reader.read(noise, { name: keys[1], rows: size, columns: size, covariance }),
    observation: stateless
      ? []
      : reader.read(given.observation, { name: "observation (channels by states)", rows: channels, columns: size }),
    observationNoise:
      observationNoise === undefined
        ? undefined
        : reader.read(observationNoise, { name: "observationNoise", rows: channels, columns: channels, covariance }),
    control: control && {
      inputs: control.inputs,
      matrix: reader.read(control.matrix, { name: "control.matrix", rows: size, columns: control.inputs.length }),
    },
    initial: readInitial(given.initial, size, faults),
    differencing: differencing && differencing.length > 1 ? differencing : undefined,
    varying: reader.varying,
  };
  const text = thorough && differencing !== undefined ? differencingFault(given, channels) : undefined;
  if (text) faults.push({ text, values: false });
  if (faults.length > 0) throw refusal(part, faults);
  return subsystem;
}

/** A model's checked matrices. A search, which has made the `thorough` check once, leaves it out. */
export function systemOf(model: Model, values: Values, context: Context, thorough = true): System {
  const parts: Subsystem[] = [];
  let stationary = true;
  for (const part of model.parts) {
    const { definition } = part;
    if (definition.resolve) {
      throw new KalmarError(
        "bad-model",
        `${model.formula} leaves a choice to the data. Write it in, as a fit's model has it.`,
      );
    }
    if (definition.predictor) {
      throw new KalmarError(
        "unsupported",
        `${model.formula} is not a linear Gaussian model, so it has no state-space matrices.`,
      );
    }
    if (!definition.stateSpace) continue;
    const subsystem = subsystemOf(part, definition.stateSpace(localValues(part, values), context), context, thorough);
    stationary &&= subsystem.initial === "stationary" && !subsystem.differencing;
    parts.push(subsystem);
  }
  return { model, channels: context.channels.length, parts, stationary };
}
