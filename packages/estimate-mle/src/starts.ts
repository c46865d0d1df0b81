// Where searches begin: the caller's values, the model's own, and guesses for the rest.
import {
  byName,
  effectNames,
  own,
  type Part,
  regressorsOf,
  type Series,
  type Task,
  type Values,
  withColumns,
} from "@kalmar/core";
import { applyMatrix, cholesky, choleskySolve, dot, type Random, transpose } from "@kalmar/numerics";
import { type Guesser, guesserFor } from "./guess.ts";

/** The most sets of the parts' own start values that are combined. */
const MOST_COMBINATIONS = 8;

/** The start values of a task. */
export interface Starts {
  /** The caller's start first, if there is one. */
  readonly own: readonly Values[];
  /** The parameters for which neither the caller nor the model has a start value. */
  readonly guessed: readonly string[];
  readonly guesser: Guesser;
  /** Whether some part says that its likelihood may have several peaks. */
  readonly peaked: boolean;
  /** A random start, which keeps the values of `base` for parts that have no random ones. */
  random(random: Random, base: Values): Values;
}

/** A part's values under the model's names. */
export function renamed({ localNames, names }: Part, local: Partial<Values>): Values {
  return Object.fromEntries(
    localNames.flatMap((name, i) => (own(local, name) === undefined ? [] : [[names[i], local[name] as number]])),
  );
}

function ownSets({ context }: Task, part: Part, series: Series): Values[] {
  const { parameters, start } = part.definition;
  const declared = renamed(part, Object.fromEntries(part.localNames.map((name) => [name, parameters[name].start])));
  const given = start?.(series, context) ?? {};
  const sets: readonly Partial<Values>[] = Array.isArray(given) ? given : [given];
  return sets.length > 0 ? sets.map((set) => ({ ...declared, ...renamed(part, set) })) : [declared];
}

/** The series less its fixed effects, by least squares: on the changes from row to row if its residuals wander. */
function withoutRoughEffects({ model, series, context }: Task, values: Values): Series {
  const columns = regressorsOf(model, values, series, context).flatMap((regressors) => regressors.columns);
  const rows = Array.from(series.values.keys()).filter((k) =>
    Number.isFinite(columns.reduce((total, x) => total + x[k], series.values[k])),
  );
  const centred = [series.values, ...columns].map((column) => {
    const mean = rows.reduce((total, k) => total + column[k], 0) / rows.length;
    return rows.map((k) => column[k] - mean);
  });
  const changes = (x: readonly number[]): number[] => x.slice(1).map((value, k) => value - x[k]);
  const solve = ([y, ...x]: readonly number[][]): number[] => {
    const lower = cholesky(x.map((a, i) => x.map((b, j) => dot(a, b) * (i === j ? 1 + 1e-10 : 1))));
    return lower ? choleskySolve(lower, applyMatrix(x, y)) : x.map(() => 0);
  };
  const levels = solve(centred);
  const rest = applyMatrix(transpose(centred), [1, ...levels.map((x) => -x)]);
  const coefficients = dot(changes(rest), changes(rest)) < 0.2 * dot(rest, rest) ? solve(centred.map(changes)) : levels;
  return withColumns(series, {
    values: series.values.map((y, k) => columns.reduce((left, x, j) => left - coefficients[j] * x[k], y)),
  });
}

/** The start values of a task. */
export function startsOf(task: Task): Starts {
  const { model, fixed, start, context } = task;
  const effects = effectNames(model);
  const zeros = byName(effects, () => 0);
  const isOpen = (name: string): boolean => !Object.hasOwn(fixed, name) && !effects.includes(name);
  const setsFor = (part: Part, series: Series): Values[] =>
    part.names.some(isOpen) ? ownSets(task, part, series) : [{}];
  const forEffects = model.parts.map((part) => (part.definition.effects ? setsFor(part, task.series) : undefined));
  const guesser = guesserFor(task);
  const filled = (values: Values): Values => {
    const absent = model.parameterNames.filter((name) => !Object.hasOwn(values, name));
    return absent.length > 0 ? { ...values, ...byName(absent, (i) => guesser.first(absent[i])) } : values;
  };
  const series =
    effects.length > 0 && model.parameterNames.some(isOpen)
      ? withoutRoughEffects(
          task,
          filled(Object.assign({ ...zeros }, ...forEffects.map((sets) => sets?.[0]), start, fixed)),
        )
      : task.series;

  const combined = model.parts.reduce<Values[]>(
    (sets, part, p) =>
      (forEffects[p] ?? setsFor(part, series))
        .flatMap((set) => sets.map((rest) => ({ ...rest, ...set })))
        .slice(0, MOST_COMBINATIONS),
    [zeros],
  );
  const guessed = model.parameterNames.filter(
    (name) => isOpen(name) && !Object.hasOwn(combined[0], name) && !Object.hasOwn(start, name),
  );
  const ownStarts = combined.map((set) => filled({ ...start, ...set, ...fixed }));
  // A model's own values for a block may not suit those of it that are fixed; zeros for the rest often do.
  const blocks = model.parts.flatMap((part) =>
    (part.definition.blocks ?? []).map(({ names }) =>
      Object.keys(
        renamed(
          part,
          byName(names, () => 0),
        ),
      ),
    ),
  );
  const loose = blocks.filter((names) => !names.every(isOpen)).flatMap((names) => names.filter(isOpen));
  if (loose.length > 0) ownStarts.push({ ...ownStarts[0], ...byName(loose, () => 0) });
  return {
    own: Object.keys(start).length > 0 ? [{ ...ownStarts[0], ...start, ...fixed }, ...ownStarts] : ownStarts,
    guessed,
    guesser,
    peaked: model.parts.some((part) => part.definition.restart && part.names.some(isOpen)),
    random(random, base) {
      const drawn = model.parts.map((part) =>
        part.names.some(isOpen) && part.definition.restart
          ? renamed(part, part.definition.restart(random, series, context))
          : {},
      );
      return Object.assign(
        { ...base },
        byName(guessed, (i) => guesser.random(guessed[i], random)),
        ...drawn,
        fixed,
      );
    },
  };
}
