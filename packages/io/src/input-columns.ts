import { byName, type Context, type Model, type ModelDefinition, type Parameter, type Step } from "@kalmar/core";
import { fileOrigin } from "./model-file.ts";

const ANY_CONTEXT: Context = { origin: 0, meanGap: 1, step: 1, onGrid: true, channels: ["value"] };

function anyValue({ min, max, start }: Parameter): number {
  return start ?? (Number.isFinite(max - min) ? (min + max) / 2 : Math.min(Math.max(0, min + 1), max - 1));
}

/** Matrices name their columns only as they run, so they are run once, on made-up numbers. */
function columnsOfMatrices(definition: ModelDefinition): string[] {
  const read: string[] = [];
  const step: Step = { index: 0, time: 0, dt: 1, input: (name) => read.push(name) };
  const names = Object.keys(definition.parameters);
  const values = byName(names, (i) => anyValue(definition.parameters[names[i]]));
  try {
    const system = definition.stateSpace?.(values, ANY_CONTEXT);
    const control = system && "control" in system ? system.control : undefined;
    read.push(...(control?.inputs ?? []));
    for (const matrix of [...Object.values(system ?? {}), control?.matrix])
      if (typeof matrix === "function") matrix(step);
  } catch {
    // Made-up numbers may be refused. A real fault will show again in the fit, with its true cause.
  }
  return read;
}

/** The data columns that models read: regressors, controls, and those in matrices that vary with the step. */
export function inputColumns(models: readonly Model[]): string[] {
  const definitions = new Set(models.flatMap(({ parts }) => parts.map(({ definition }) => definition)));
  const columns = [...definitions].flatMap((definition) => [
    ...(definition.effects?.inputs ?? []),
    ...(fileOrigin(definition)?.columns ?? columnsOfMatrices(definition)),
  ]);
  return [...new Set(columns)];
}
