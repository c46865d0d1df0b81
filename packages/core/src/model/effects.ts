import { own, quote } from "../checks.ts";
import { KalmarError } from "../error.ts";
import type { Context, EffectRows } from "./definition.ts";
import type { Model, Part } from "./model.ts";
import type { Values } from "./parameter.ts";
import { globalName, localValues } from "./values.ts";

/** One part's regressors, under the model's names. */
export interface Regressors {
  readonly part: Part;
  readonly names: readonly string[];
  readonly columns: readonly Float64Array[];
  readonly memory: readonly number[];
}

/** The names of a model's fixed effects. */
export function effectNames(model: Model): string[] {
  return model.parts.flatMap((part) => part.definition.effects?.names.map((name) => globalName(part, name)) ?? []);
}

/** The regressors of each part that has fixed effects. `memory` has an entry for every part of the model. */
export function regressorsOf(
  model: Model,
  values: Values,
  rows: EffectRows,
  context: Context,
  memory?: readonly (readonly number[])[],
): Regressors[] {
  const found: Regressors[] = [];
  model.parts.forEach((part, p) => {
    const { effects, name } = part.definition;
    if (!effects) return;
    if (context.channels.length > 1) {
      throw new KalmarError("unsupported", `${name} takes one channel; the series has ${context.channels.length}.`);
    }
    const absent = effects.inputs.filter((input) => !own(rows.inputs, input));
    if (absent.length > 0) {
      const given = Object.keys(rows.inputs).map(quote).join(", ") || "none";
      const wanted = absent.map(quote).join(", ");
      throw new KalmarError(
        "missing-input",
        `${name} needs the input ${wanted} at these times; the inputs given are: ${given}.`,
      );
    }
    const made = effects.columns(localValues(part, values), rows, context, memory?.[p]);
    if (
      made.columns.length !== effects.names.length ||
      made.columns.some(({ length }) => length !== rows.time.length)
    ) {
      throw new KalmarError(
        "bad-model",
        `${name} must give ${effects.names.length} columns of ${rows.time.length} rows.`,
      );
    }
    const names = effects.names.map((local) => globalName(part, local));
    found.push({ part, names, columns: made.columns, memory: made.memory ?? [] });
  });
  return found;
}

/** The error for a regressor with no value in a row that needs one. */
export function missingRegressor({ part, names, columns }: Regressors, row: number): KalmarError {
  const name = names[columns.findIndex((column) => !Number.isFinite(column[row]))];
  const inputs = part.definition.effects?.inputs ?? [];
  const what = inputs.length === 0 || inputs.includes(name) ? quote(name) : inputs.map(quote).join(" or ");
  return new KalmarError(
    "missing-input",
    `The input ${what} is missing in row ${row + 1}, where ${part.component} needs it.`,
  );
}

/** Σ coefficient · column, for each row. */
export function totalEffect({ names, columns }: Regressors, values: Values): Float64Array {
  const total = new Float64Array(columns[0]?.length ?? 0);
  columns.forEach((column, j) => {
    const coefficient = values[names[j]];
    for (let k = 0; k < total.length; k++) total[k] += coefficient * column[k];
  });
  return total;
}

/** The values less every part's effect. A regressor may be missing only where the value is. */
export function withoutEffects(observed: Float64Array, all: readonly Regressors[], values: Values): Float64Array {
  return all.reduce((rest, regressors) => {
    const out = totalEffect(regressors, values);
    for (let k = 0; k < out.length; k++) {
      if (Number.isNaN(out[k]) && !Number.isNaN(rest[k])) throw missingRegressor(regressors, k);
      out[k] = rest[k] - out[k];
    }
    return out;
  }, observed);
}
