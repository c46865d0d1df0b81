import { checkLimit, checkOptions, KalmarError, type Model, quote, sum, unknownName } from "@kalmar/core";
import { readModelFile } from "../model-file.ts";
import { type Argument, bindArguments, makeModel } from "./call.ts";
import { compileExpression, constantValue } from "./expression.ts";
import { MODELS, type ModelCall } from "./models.ts";
import { type OwnModels, ownCalls } from "./plugins.ts";
import { FORMULA_LIMITS, parseSyntax, QUOTED, type Syntax } from "./syntax.ts";

/** What a formula may name beside the built-in models. */
export interface FormulaOptions {
  /** Your own models. Their names come before the built-in ones. */
  readonly models?: OwnModels;
  /** Gives the text of a model file that the formula names. Without it, no file is ever read. */
  readonly readFile?: (path: string) => string;
}

interface Scope {
  readonly calls: ReadonlyMap<string, ModelCall>;
  readonly readFile?: (path: string) => string;
}

function fault(message: string): KalmarError {
  return new KalmarError("bad-formula", message);
}

/** A bare path would be read as a division, so it is put in quotes first. */
function quotePaths(formula: string): string {
  const pattern = new RegExp(String.raw`${QUOTED.source}|(?<=^|\+)([^+"']+\.json\s*)(?=\+|$)`, "gi");
  return formula.replace(pattern, (text, path?: string) => (path ? JSON.stringify(path.trim()) : text));
}

function parseFormula(formula: string): Syntax {
  if (typeof formula !== "string") throw fault(`A formula is text, such as "arma(1, 1)"; got ${quote(formula)}.`);
  checkLimit("The length of a formula", formula.length, FORMULA_LIMITS.length);
  return parseSyntax(quotePaths(formula));
}

/** Every way to take one item from each list, with the last list changing fastest. */
function combinations<Item>(lists: readonly (readonly Item[])[]): Item[][] {
  const count = lists.reduce((product, list) => product * list.length, 1);
  checkLimit("The number of models in a formula", count, FORMULA_LIMITS.models);
  return Array.from({ length: count }, (_, index) => {
    let stride = count;
    return lists.map((list) => {
      stride /= list.length;
      return list[Math.floor(index / stride) % list.length];
    });
  });
}

function numberOf(syntax: Syntax): number {
  const expression = compileExpression(syntax);
  if (expression.varies) {
    throw fault(
      'Arithmetic in a formula takes only numbers. Put an unusual column name in quotes, as in "wind-speed".',
    );
  }
  return constantValue(expression);
}

function rangeOf(syntax: Syntax & { kind: "range" }): number[] {
  const [first, last, step] = [numberOf(syntax.first), numberOf(syntax.last), syntax.step ? numberOf(syntax.step) : 1];
  if (![first, last, step].every(Number.isInteger) || last < first || step < 1) {
    throw fault(
      `A range goes upwards in whole numbers, as in 1:6; got ${first}:${syntax.step ? `${step}:` : ""}${last}.`,
    );
  }
  const length = Math.floor((last - first) / step) + 1;
  checkLimit("The number of models in a formula", length, FORMULA_LIMITS.models);
  return Array.from({ length }, (_, i) => first + i * step);
}

/** The values that an argument stands for: one, unless it holds a range. */
function valuesOf(syntax: Syntax, scope: Scope): unknown[] {
  switch (syntax.kind) {
    case "name":
      return [syntax.name];
    case "constant":
      return [typeof syntax.value === "string" || typeof syntax.value === "boolean" ? syntax.value : numberOf(syntax)];
    case "list":
      return combinations(syntax.items.map((item) => valuesOf(item, scope)));
    case "range":
      return rangeOf(syntax);
    default:
      return startsWithModel(syntax, scope) ? modelsOf(syntax, scope) : [numberOf(syntax)];
  }
}

function startsWithModel(syntax: Syntax, scope: Scope): boolean {
  if (syntax.kind === "operator") return startsWithModel(syntax.operands[0], scope);
  return syntax.kind === "call" && scope.calls.has(syntax.name);
}

function argumentsOf(syntax: Syntax, scope: Scope): Argument[] {
  const name = syntax.kind === "option" ? syntax.name : undefined;
  return valuesOf(syntax.kind === "option" ? syntax.value : syntax, scope).map((value) => ({ name, value }));
}

function callsOf(name: string, operands: readonly Syntax[], scope: Scope): Model[] {
  const call = scope.calls.get(name);
  if (!call) throw unknownName("bad-formula", "model", name, [...scope.calls.keys()]);
  const all = combinations(operands.map((operand) => argumentsOf(operand, scope))).map((given) =>
    bindArguments(name, call, given),
  );
  const kept = all.filter((values) => !call.skips?.(...(values as never[])));
  // When nothing is left, the model's own refusal says why.
  return (kept.length > 0 ? kept : all).map((values) => makeModel(name, call, values));
}

function pathOf(syntax: Syntax): string | undefined {
  const value = syntax.kind === "constant" ? syntax.value : undefined;
  return typeof value === "string" && /\.json$/i.test(value) ? value : undefined;
}

function fileModel(path: string, { readFile }: Scope): Model {
  if (!readFile) throw fault(`The formula names the file ${quote(path)}, but no file may be read here; pass readFile.`);
  return readModelFile(readFile(path), path);
}

function sumsOf(terms: readonly Syntax[], scope: Scope): Model[] {
  return combinations(terms.map((term) => modelsOf(term, scope))).map((models) => sum(...models));
}

function modelsOf(syntax: Syntax, scope: Scope): Model[] {
  if (syntax.kind === "call") {
    return syntax.name === "sum" ? sumsOf(syntax.operands, scope) : callsOf(syntax.name, syntax.operands, scope);
  }
  if (syntax.kind === "name") return callsOf(syntax.name, [], scope);
  const path = pathOf(syntax);
  if (path !== undefined) return [fileModel(path, scope)];
  if (syntax.kind === "operator" && (syntax.symbol === "+" || syntax.symbol === "()")) {
    return sumsOf(syntax.operands, scope);
  }
  const found =
    syntax.kind === "operator"
      ? `the operator ${quote(syntax.symbol)}`
      : syntax.kind === "constant"
        ? quote(syntax.value)
        : `${syntax.kind === "option" ? "an" : "a"} ${syntax.kind}`;
  throw fault(`A formula is models joined by +, such as "car(1) + noise()"; this one has ${found} in place of one.`);
}

/** The model files that a formula names, for a caller that has to fetch them before `readFile` is asked. */
export function modelFilePaths(formula: string): string[] {
  const paths = (syntax: Syntax): string[] =>
    syntax.kind === "operator" || (syntax.kind === "call" && syntax.name === "sum")
      ? syntax.operands.flatMap(paths)
      : [pathOf(syntax) ?? []].flat();
  return [...new Set(paths(parseFormula(formula)))];
}

/**
 * Every model that a formula stands for. A range `a:b` gives one for each order, the last range changing fastest.
 * The formula is read, never run.
 *
 * @example
 * parseModels("carma(1:3, 0:2) + noise()").length // 6, since q < p
 */
export function parseModels(formula: string, options: FormulaOptions = {}): Model[] {
  checkOptions("formula", options, ["models", "readFile"]);
  const calls = new Map([...Object.entries(MODELS), ...ownCalls(options.models)]);
  return modelsOf(parseFormula(formula), { calls, readFile: options.readFile });
}

/**
 * The model of a formula: the library's own calls, with options by name and `+` for `sum`.
 *
 * @example
 * parseModel("czar(7, scale=0.2) + noise()")
 */
export function parseModel(formula: string, options: FormulaOptions = {}): Model {
  const models = parseModels(formula, options);
  if (models.length === 1) return models[0];
  throw fault(
    `${quote(formula)} stands for ${models.length} models, and one is needed. Use select to choose among them.`,
  );
}
