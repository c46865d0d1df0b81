import { KalmarError, quote, type Step, unknownName, type Values } from "@kalmar/core";
import type { Syntax } from "./syntax.ts";

/** An expression as a closure. `step` is read only by one that varies. */
export type Evaluate = (parameters: Values, step: Step) => number;

/** A compiled expression, with what it reads. */
export interface Expression {
  readonly syntax: Syntax;
  readonly evaluate: Evaluate;
  readonly parameters: ReadonlySet<string>;
  readonly columns: ReadonlySet<string>;
  /** Whether it reads a column, `dt` or `time`. */
  readonly varies: boolean;
}

const UNARY = /* @__PURE__ */ new Map(
  /* @__PURE__ */ (
    "abs sign floor ceil round sqrt cbrt exp expm1 log log1p log10 log2 sin cos tan asin acos atan sinh cosh tanh".split(
      " ",
    ) as "abs"[]
  ).map((name): [string, (x: number) => number] => [name, Math[name]]),
);

/** Each has a closure of its own, which the engine can inline; one shared closure would call through a pointer. */
const BINARY = new Map<string, (a: Evaluate, b: Evaluate) => Evaluate>([
  ["+", (a, b) => (p, s) => a(p, s) + b(p, s)],
  ["-", (a, b) => (p, s) => a(p, s) - b(p, s)],
  ["*", (a, b) => (p, s) => a(p, s) * b(p, s)],
  ["/", (a, b) => (p, s) => a(p, s) / b(p, s)],
  ["^", (a, b) => (p, s) => a(p, s) ** b(p, s)],
  ["<", (a, b) => (p, s) => compare(a(p, s) - b(p, s), 1, 0, 0)],
  ["<=", (a, b) => (p, s) => compare(a(p, s) - b(p, s), 1, 1, 0)],
  [">", (a, b) => (p, s) => compare(a(p, s) - b(p, s), 0, 0, 1)],
  [">=", (a, b) => (p, s) => compare(a(p, s) - b(p, s), 0, 1, 1)],
  ["==", (a, b) => (p, s) => compare(a(p, s) - b(p, s), 0, 1, 0)],
  ["!=", (a, b) => (p, s) => compare(a(p, s) - b(p, s), 1, 0, 1)],
  ["pow", (a, b) => (p, s) => a(p, s) ** b(p, s)],
  ["min", (a, b) => (p, s) => Math.min(a(p, s), b(p, s))],
  ["max", (a, b) => (p, s) => Math.max(a(p, s), b(p, s))],
  ["atan2", (a, b) => (p, s) => Math.atan2(a(p, s), b(p, s))],
]);

/** Chooses by the sign of a difference. A missing value stays missing, and does not count as false. */
function compare(difference: number, below: number, equal: number, above: number): number {
  return difference < 0 ? below : difference > 0 ? above : difference === 0 ? equal : Number.NaN;
}

function fault(message: string): KalmarError {
  return new KalmarError("bad-formula", message);
}

function apply(name: string, [a, b, c, ...rest]: Evaluate[]): Evaluate | undefined {
  if (!a || rest.length > 0) return undefined;
  if (c) return name === "?" ? (p, s) => compare(a(p, s), b(p, s), c(p, s), b(p, s)) : undefined;
  if (b) return BINARY.get(name)?.(a, b);
  if (name === "+" || name === "()") return a;
  if (name === "-") return (p, s) => -a(p, s);
  const unary = UNARY.get(name);
  return unary && ((p, s) => unary(a(p, s)));
}

function callFault(name: string): KalmarError {
  if (name === "column") return fault('column takes one name in quotes, as in column("wind speed").');
  if (UNARY.has(name) || BINARY.has(name))
    return fault(`${name} takes ${UNARY.has(name) ? "one number" : "two numbers"}.`);
  return unknownName("bad-formula", "function", name, [...UNARY.keys(), "pow", "min", "max", "atan2", "column"]);
}

/** Turns arithmetic into a closure. A name is one of `declared`, or `dt`, `time` or `pi`, or else a data column. */
export function compileExpression(syntax: Syntax, declared: ReadonlySet<string> = new Set()): Expression {
  const [parameters, columns] = [new Set<string>(), new Set<string>()];
  let varies = false;

  function column(name: string): Evaluate {
    varies = true;
    columns.add(name);
    return (_, step) => step.input(name);
  }

  function named(name: string): Evaluate {
    if (declared.has(name)) {
      parameters.add(name);
      return (values) => values[name];
    }
    if (name === "pi") return () => Math.PI;
    if (name !== "dt" && name !== "time") return column(name);
    varies = true;
    return (_, step) => step[name];
  }

  function walk(part: Syntax): Evaluate {
    switch (part.kind) {
      case "constant": {
        const { value } = part;
        if (typeof value !== "number" || !Number.isFinite(value))
          throw fault(`${quote(value)} is not a finite number.`);
        return () => value;
      }
      case "name":
        return named(part.name);
      case "call": {
        const [only, ...others] = part.operands;
        const text = only?.kind === "constant" && others.length === 0 ? only.value : undefined;
        if (part.name === "column" && typeof text === "string") return column(text);
        const known = UNARY.has(part.name) || BINARY.has(part.name);
        const found = known ? apply(part.name, part.operands.map(walk)) : undefined;
        if (!found) throw callFault(part.name);
        return found;
      }
      case "operator": {
        const found = apply(part.symbol, part.operands.map(walk));
        if (!found) throw fault(`The operator ${quote(part.symbol)} is not allowed; use + - * / ^ or a comparison.`);
        return found;
      }
      default:
        throw fault(`Arithmetic cannot hold ${part.kind === "option" ? "an assignment" : `a ${part.kind}`}.`);
    }
  }

  const evaluate = walk(syntax);
  return { syntax, evaluate, parameters, columns, varies };
}

/** The value of an expression that does not vary with the step. */
export function constantValue({ evaluate }: Expression, parameters: Values = {}): number {
  return evaluate(parameters, undefined as never);
}

/**
 * The power of c by which an expression grows when all of `scaled` are multiplied by c: `NaN` when there is no such
 * power, and `undefined` for zero, which has every one.
 */
export function degree(syntax: Syntax, scaled: ReadonlySet<string>): number | undefined {
  if (syntax.kind === "constant") return syntax.value === 0 ? undefined : 0;
  if (syntax.kind === "name") return Number(scaled.has(syntax.name));
  if (syntax.kind !== "call" && syntax.kind !== "operator") return Number.NaN;
  const degrees = syntax.operands.map((operand) => degree(operand, scaled));
  const [a, b] = degrees;
  const exponent = syntax.operands[1];
  switch (syntax.kind === "call" ? syntax.name : syntax.symbol) {
    case "+":
    case "-":
    case "()":
      return a === undefined || b === undefined || a === b ? (a ?? b) : Number.NaN;
    case "*":
      return a === undefined || b === undefined ? undefined : a + b;
    case "/":
      return a === undefined ? undefined : a - (b ?? Number.NaN);
    case "sqrt":
      return a === undefined ? undefined : a / 2;
    case "^":
      if (a && exponent.kind === "constant") return a * Number(exponent.value);
  }
  return degrees.every((each) => each === undefined || each === 0) ? 0 : Number.NaN;
}
