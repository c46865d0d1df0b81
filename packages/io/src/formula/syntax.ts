import { checkLimit, KalmarError, quote } from "@kalmar/core";
import * as mathjs from "mathjs/number";

/** The largest formulas and expressions that are read. */
export const FORMULA_LIMITS = { length: 20_000, depth: 64, operators: 1000, models: 10_000 } as const;

/** The constructs that a formula or an expression may have. Anything else is refused while it is parsed. */
export type Syntax =
  | { readonly kind: "constant"; readonly value: unknown }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "call"; readonly name: string; readonly operands: readonly Syntax[] }
  | { readonly kind: "operator"; readonly symbol: string; readonly operands: readonly Syntax[] }
  | { readonly kind: "option"; readonly name: string; readonly value: Syntax }
  | { readonly kind: "list"; readonly items: readonly Syntax[] }
  | { readonly kind: "range"; readonly first: Syntax; readonly last: Syntax; readonly step?: Syntax };

type Parser = ((text: string) => Syntax) & { isAlpha(character: string): boolean };

function refuse(what: string): never {
  throw new SyntaxError(`${what} is not allowed`);
}

function nameOf(syntax: Syntax): string {
  return syntax.kind === "name" ? syntax.name : refuse("Anything but a name before `(`, `.` or `=`");
}

/** A node class for mathjs's parser. `marks` are the flags by which the parser recognises its own nodes. */
function node<Given extends unknown[]>(build: (...given: Given) => Syntax, marks: object = {}): unknown {
  return class {
    constructor(...given: Given) {
      Object.assign(this, build(...given), marks);
    }
    get isNode(): boolean {
      return true;
    }
  };
}

/**
 * mathjs's parser, given plain records to build in place of its own nodes. The tree then has no way to be evaluated,
 * and none of the rest of mathjs is loaded, which would take a third of the command line's start-up.
 */
function createParser(): Parser {
  const { createParse } = mathjs as unknown as { createParse(dependencies: object): Parser };
  const typed = (_: string, signatures: { string: unknown }): unknown => signatures.string;
  const constant = (value: unknown): Syntax => ({ kind: "constant", value });
  const parser = createParse({
    typed: Object.assign(typed, { addConversion: (): void => {} }),
    numeric: Number,
    config: { number: "number" },
    ConstantNode: node(constant, { isConstantNode: true }),
    SymbolNode: node((name: string) => ({ kind: "name", name }), { isSymbolNode: true }),
    FunctionNode: node((name: Syntax, operands: Syntax[]) => ({ kind: "call", name: nameOf(name), operands })),
    OperatorNode: node((symbol: string, _: string, operands: Syntax[], _implicit?: boolean, percent?: boolean) =>
      percent ? refuse("A percentage") : { kind: "operator", symbol, operands },
    ),
    ParenthesisNode: node((content: Syntax) => ({ kind: "operator", symbol: "()", operands: [content] })),
    AssignmentNode: node((name: Syntax, value: Syntax) => ({ kind: "option", name: nameOf(name), value })),
    ArrayNode: node((items: Syntax[]) => ({ kind: "list", items })),
    RangeNode: node((first: Syntax, last: Syntax, step?: Syntax) => ({ kind: "range", first, last, step })),
    ConditionalNode: node((...operands: Syntax[]) => ({ kind: "operator", symbol: "?", operands })),
    // A dot is part of a name, as in R's Solar.R.
    IndexNode: node(([key]: { value: string }[], dot?: boolean) =>
      dot ? { kind: "name", name: key.value } : refuse("An index"),
    ),
    AccessorNode: node((left: Syntax, right: Syntax) => ({ kind: "name", name: `${nameOf(left)}.${nameOf(right)}` }), {
      isSymbolNode: true,
    }),
    BlockNode: node(() => refuse("A second statement")),
    FunctionAssignmentNode: node(() => refuse("Defining a function")),
    ObjectNode: node(() => refuse("An object")),
    RelationalNode: node(() => refuse("A chain of comparisons")),
  });
  parser.isAlpha = (character) => /^[\p{L}\p{M}_$]$/u.test(character);
  return parser;
}

/** Matches text in quotes, inside which nothing is syntax. */
export const QUOTED = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/g;

/** The parser and the walks of its tree recurse, so sizes are checked on the text. */
function checkSize(bare: string): void {
  let depth = 0;
  for (const character of bare) {
    depth = Math.max(0, depth + Number("([{".includes(character)) - Number(")]}".includes(character)));
    checkLimit("The depth of brackets in a formula", depth, FORMULA_LIMITS.depth);
  }
  const operators = bare.match(/[-+*/^=?:~!%<>&|]|\bnot\b|[\s)]\b|\)\s*\(/g)?.length ?? 0;
  checkLimit("The number of operators and words in a formula", operators, FORMULA_LIMITS.operators);
}

let parser: Parser | undefined;

/** The tree of a formula or of a matrix entry. */
export function parseSyntax(text: string): Syntax {
  checkLimit("The length of a formula", text.length, FORMULA_LIMITS.length);
  const bare = text.replace(QUOTED, "");
  checkSize(bare);
  parser ??= createParser();
  try {
    // mathjs would drop all that follows a #, and would end the formula at a line break.
    if (bare.includes("#")) refuse("A comment");
    if (text.trim() === "") throw new SyntaxError("It is empty");
    return parser(text.replace(/[\r\n]/g, " "));
  } catch (error) {
    const reason = (error as Error).message.replace(/\(char (\d+)\)/, "at character $1").slice(0, 160);
    throw new KalmarError("bad-formula", `Cannot read ${quote(text)}. ${reason}.`);
  }
}
