import { KalmarError, type Model, quote } from "@kalmar/core";
import { type FormulaOptions, type OwnModels, parseModels } from "@kalmar/io";
import type { Recipe } from "./job.ts";

/** What a recipe's formula may name. Model files come from the recipe itself, never from the disk. */
export function scopeOf({ files }: Recipe, models: OwnModels): FormulaOptions {
  const readFile = (path: string): string => {
    const found = files.find(([name]) => name === path);
    if (!found) throw new KalmarError("bad-formula", `The job does not carry the model file ${quote(path)}.`);
    return found[1];
  };
  return { models, readFile };
}

/** The models to try on each series; none when the choice is Kalmar's. */
export function candidatesOf(recipe: Recipe, models: OwnModels): Model[] {
  return recipe.formula === undefined ? [] : parseModels(recipe.formula, scopeOf(recipe, models));
}
