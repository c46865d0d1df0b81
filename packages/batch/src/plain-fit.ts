// A fit holds its model's functions, so it cannot leave its thread as it is.
import { type Fit, isModel, type Model, modelOf, restoreFit, sum } from "@kalmar/core";
import { type OwnModels, parseModel } from "@kalmar/io";
import type { PlainFit, Recipe } from "./job.ts";
import { candidatesOf, scopeOf } from "./recipe.ts";

/** Formulas with a number from the data in them, as `czar`'s has, need never come again. */
const MOST_REMEMBERED = 1000;

function termsOf(model: Model): Model[] {
  return model.parts.map(({ definition }) => modelOf([definition]));
}

/** A value as JSON would have it, but with its typed arrays and infinities. */
function plainData(value: unknown): unknown {
  if (typeof value === "function") return undefined;
  if (typeof value !== "object" || value === null || value instanceof Float64Array) return value;
  if (isModel(value)) return value.formula;
  if (Array.isArray(value)) return value.map(plainData);
  if (ArrayBuffer.isView(value)) return Array.from(value as Int32Array);
  if ("toJSON" in value && typeof value.toJSON === "function") return plainData(value.toJSON());
  const entries = Object.entries(value).map(([key, item]) => [key, plainData(item)]);
  return Object.fromEntries(entries.filter(([, item]) => item !== undefined));
}

/** A fit as data. */
export function plainFit(found: Fit): PlainFit {
  const { model, context, calendar, state } = found;
  const terms = termsOf(model).map(({ formula }) => formula);
  return { ...(plainData(found) as PlainFit), model: terms, context, calendar, state };
}

/** Makes fits again of the plain ones that a recipe gave. Fits of one formula share one model. */
export function fitRestorer(recipe: Recipe, plugins: OwnModels): (plain: PlainFit) => Fit {
  const scope = scopeOf(recipe, plugins);
  const terms = candidatesOf(recipe, plugins).flatMap(termsOf);
  const known = new Map(terms.map((term) => [term.formula, term]));
  const models = new Map<string, Model>();
  return (plain) => {
    const formula = plain.model.join(" + ");
    const model = models.get(formula) ?? sum(...plain.model.map((term) => known.get(term) ?? parseModel(term, scope)));
    if (models.size < MOST_REMEMBERED) models.set(formula, model);
    return restoreFit({ ...plain, model });
  };
}
