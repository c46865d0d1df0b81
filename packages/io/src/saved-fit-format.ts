// Version 1 of a saved fit. Files that exist must load for good, so a change of meaning needs a new version.
import {
  type Calendar,
  type Context,
  type FilterState,
  type Fit,
  KalmarError,
  type Model,
  own,
  quote,
  type Transform,
} from "@kalmar/core";
import {
  count,
  fields,
  finite,
  flag,
  isRecord,
  listOf,
  oneOf,
  only,
  optional,
  orRefuse,
  type Reader,
  recordOf,
  text,
} from "./validation.ts";

/** What a saved fit calls itself. */
export const FORMAT = "kalmar-fit";
/** The version that `save` writes, and the highest that `load` reads. */
export const VERSION = 1;

/** One term of the model. */
export interface SavedPart {
  readonly formula: string;
  /** The JSON of a model file. */
  readonly file?: unknown;
}

type Kept =
  | "parameters"
  | "covariance"
  | "estimated"
  | "method"
  | "transform"
  | "logLikelihood"
  | "observations"
  | "converged"
  | "engine"
  | "warnings"
  | "details"
  | "context"
  | "calendar"
  | "state";

/** The JSON of a saved fit. The criteria are left out, since they follow from the rest. */
export interface SavedFit extends Pick<Fit, Kept> {
  readonly format: typeof FORMAT;
  readonly version: number;
  readonly model: readonly SavedPart[];
  readonly standardErrors: Readonly<Record<string, number>>;
}

function savedFitReader(): Reader<SavedFit> {
  const within = (expected: string, test: (value: number) => boolean): Reader<number> =>
    only(expected, (value) => Number.isFinite(value) && test(value as number));
  const positive = within("a number above 0", (value) => value > 0);
  // Memory may hold missing values, and an impossible model has the likelihood −∞.
  const anyNumber = only<number>("a number", (value) => typeof value === "number");
  const [names, matrix] = [listOf(text), listOf(listOf(finite))];
  const object = only<Record<string, unknown>>("an object", isRecord);
  return fields<SavedFit>({
    format: oneOf(FORMAT),
    version: count,
    model: listOf(fields<SavedPart>({ formula: text, file: optional(object) })),
    parameters: recordOf(finite),
    standardErrors: recordOf(within("a number of at least 0", (value) => value >= 0)),
    covariance: fields({ names, matrix }),
    estimated: names,
    method: text,
    transform: optional(only<Transform>('"log" or a power', (value) => value === "log" || Number.isFinite(value))),
    logLikelihood: anyNumber,
    observations: count,
    converged: flag,
    engine: oneOf("wasm", "js"),
    warnings: names,
    details: object,
    context: fields<Context>({ origin: finite, meanGap: positive, step: positive, onGrid: flag, channels: names }),
    calendar: optional(
      fields<Calendar>({
        unit: oneOf("days", "months", "quarters", "years"),
        origin: within("a date in milliseconds", (value) => Math.abs(value) < 8e15),
        day: within("a day of the month", (value) => Number.isInteger(value) && value >= 1 && value <= 31),
        wallClock: flag,
      }),
    ),
    state: fields<FilterState>({
      time: finite,
      rows: count,
      mean: listOf(finite),
      covariance: matrix,
      diffuse: matrix,
      inputs: recordOf(finite),
      memory: listOf(listOf(anyNumber)),
    }),
  });
}

/** Checks the format, the version and the type of every field. */
export function readSavedFit(document: unknown, subject: string): SavedFit {
  if (!isRecord(document) || document.format !== FORMAT) {
    throw new KalmarError(
      "bad-file",
      "This is not a saved fit. Write one with save or --save; --json only prints a result.",
    );
  }
  if (document.version !== VERSION) {
    const wayOut = Number(document.version) > VERSION ? " Update Kalmar to read it." : "";
    const versions = `${quote(document.version)}, and this Kalmar reads version ${VERSION}`;
    throw new KalmarError("bad-file", `${subject} has the format version ${versions}.${wayOut}`);
  }
  return orRefuse(savedFitReader()(document, ""), "bad-file", subject);
}

function squareFaults(name: string, matrix: readonly (readonly number[])[], size: number): string[] {
  const square = matrix.length === size && matrix.every((row) => row.length === size);
  return square ? [] : [`${name} must be ${size}×${size}.`];
}

function parameterFaults(
  { parameters, standardErrors, estimated, covariance, context }: SavedFit,
  model: Model,
): string[] {
  const means = context.channels.map((_, c) => (c === 0 ? "mean" : `mean_${c + 1}`));
  const known = new Set([...model.parameterNames, ...means]);
  const ranges = model.parts.flatMap(({ definition, names, localNames }) =>
    names.flatMap((name, i) => {
      const [value, { min, max }] = [own(parameters, name), definition.parameters[localNames[i]]];
      if (value === undefined) return `parameters lacks ${quote(name)}, which ${model.formula} has.`;
      return value >= min && value <= max ? [] : `The parameter ${quote(name)} is not between ${min} and ${max}.`;
    }),
  );
  const strays = Object.keys(parameters).filter((name) => !known.has(name));
  const valueless = [...new Set([...Object.keys(standardErrors), ...estimated, ...covariance.names])].filter(
    (name) => !Object.hasOwn(parameters, name),
  );
  return [
    ...ranges,
    ...strays.map((name) => `${model.formula} has no parameter ${quote(name)}.`),
    ...valueless.map((name) => `${quote(name)} is listed as estimated, but has no value.`),
  ];
}

/** Where the fields of a saved fit disagree with each other, or with its model. */
export function disagreements(saved: SavedFit, model: Model): string[] {
  const { covariance, context, state } = saved;
  const states = state.mean.length;
  const rectangular = state.diffuse.every((row) => row.length === state.diffuse[0].length);
  const checks: [boolean, string][] = [
    [context.channels.length > 0, "context.channels is empty."],
    [state.time >= context.origin, "state.time is before context.origin."],
    [
      rectangular && [0, states].includes(state.diffuse.length),
      `state.diffuse must have ${states} rows of one length.`,
    ],
    [state.memory.length === model.parts.length, "state.memory must have one list for each term of the model."],
  ];
  return [
    ...parameterFaults(saved, model),
    ...squareFaults("covariance.matrix", covariance.matrix, covariance.names.length),
    ...squareFaults("state.covariance", state.covariance, states),
    ...checks.flatMap(([holds, fault]) => (holds ? [] : fault)),
  ];
}
