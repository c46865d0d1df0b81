import ts from "typescript";
import { compile, SOURCES } from "./compiler.ts";

/** A property of an exported type. */
export interface Field {
  readonly name: string;
  readonly type: string;
  readonly comment: string;
}

/** One export of an entry point. */
export interface Export {
  readonly name: string;
  /** The workspace package that declares it. */
  readonly home: string;
  readonly isType: boolean;
  /** One for each overload of a function; otherwise one. */
  readonly signatures: readonly string[];
  readonly comment: string;
  readonly examples: readonly string[];
  readonly fields: readonly Field[];
}

const program = compile();
const checker = program.getTypeChecker();
const FORMAT = ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.UseAliasDefinedOutsideCurrentScope;

/** Source text on one line, without comments or `readonly`, which nearly everything is. */
function brief(text: string): string {
  return text
    .replace(/\/\*.*?\*\/|\breadonly |<ArrayBufferLike>/gs, "")
    .replace(/\s+/g, " ")
    .replace(/([(<[]) |,? ([)\]])|;( })|(?<== )\| /g, "$1$2$3")
    .trim();
}

const commentOf = (symbol: ts.Symbol) => ts.displayPartsToString(symbol.getDocumentationComment(checker));

function fieldsOf(type: ts.Type, declaration: ts.Declaration): Field[] {
  // What a type inherits is listed under its parent, if that is exported too.
  const inherited = (field: ts.Symbol) =>
    field.declarations?.every((each) => each.parent !== declaration && exportedTypes.has(each.parent));
  return type
    .getProperties()
    .filter((field) => field.declarations?.[0].getSourceFile().isDeclarationFile === false && !inherited(field))
    .map((field) => {
      const [member] = field.declarations;
      const written = ts.isPropertySignature(member) && member.type?.getText();
      return {
        name: field.name + (field.flags & ts.SymbolFlags.Optional ? "?" : ""),
        type: brief(written || typeText(checker.getNonNullableType(checker.getTypeOfSymbol(field)))),
        comment: commentOf(field),
      };
    });
}

const typeText = (type: ts.Type) => checker.typeToString(type, undefined, FORMAT);

function callText(name: string, signature: ts.Signature): string {
  const written = signature.declaration;
  if (!written || !ts.isFunctionDeclaration(written) || !written.type) {
    return name + checker.signatureToString(signature, undefined, FORMAT);
  }
  const parameters = written.parameters
    .filter(({ type }) => type?.getText() !== "never[]")
    .map((parameter) => {
      const label = ts.isIdentifier(parameter.name) ? parameter.name.text : "options";
      const optional = parameter.questionToken || parameter.initializer ? "?" : "";
      const type = parameter.type?.getText() ?? typeText(checker.getTypeAtLocation(parameter));
      return `${parameter.dotDotDotToken ? "..." : ""}${label}${optional}: ${type}`;
    });
  return `${name}(${parameters.join(", ")}): ${written.type.getText()}`;
}

function shapeOf(name: string, symbol: ts.Symbol): Pick<Export, "signatures" | "fields"> {
  const [declaration] = symbol.declarations;
  if (ts.isTypeAliasDeclaration(declaration)) {
    return { signatures: [`${name} = ${declaration.type.getText()}`], fields: [] };
  }
  if (ts.isInterfaceDeclaration(declaration) || ts.isClassDeclaration(declaration)) {
    const parents = (declaration.heritageClauses?.[0].types ?? []).filter((parent) => {
      const [origin] = checker.getTypeAtLocation(parent).symbol?.declarations ?? [];
      return exportedTypes.has(origin) || ts.isClassDeclaration(declaration);
    });
    const heritage =
      parents.length > 0 ? ` extends ${parents.map((parent) => parent.expression.getText()).join(", ")}` : "";
    return { signatures: [name + heritage], fields: fieldsOf(checker.getDeclaredTypeOfSymbol(symbol), declaration) };
  }
  const type = checker.getTypeOfSymbol(symbol);
  const calls = type.getCallSignatures().map((signature) => callText(name, signature));
  return { signatures: calls.length > 0 ? calls : [`${name}: ${typeText(type)}`], fields: [] };
}

function describe([name, symbol]: [string, ts.Symbol]): Export {
  const { signatures, fields } = shapeOf(name, symbol);
  const examples = symbol.getJsDocTags(checker).filter((tag) => tag.name === "example");
  return {
    name,
    home: /.*packages\/([^/]+)\/src\//.exec(symbol.declarations[0].getSourceFile().fileName)?.[1] ?? "",
    isType: (symbol.flags & ts.SymbolFlags.Value) === 0,
    signatures: signatures.map(brief),
    comment: commentOf(symbol),
    examples: examples.map(({ text }) => ts.displayPartsToString(text)),
    fields,
  };
}

function symbolsOf(source: string): [string, ts.Symbol][] {
  const module = checker.getSymbolAtLocation(program.getSourceFile(source));
  return checker
    .getExportsOfModule(module)
    .map((symbol): [string, ts.Symbol] => [
      symbol.name,
      symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol,
    ])
    .sort(([a], [b]) => a.localeCompare(b, "en"));
}

const symbols = Object.entries(SOURCES).map(([specifier, source]) => [specifier, symbolsOf(source)] as const);
const exportedTypes = new Set<ts.Node>(
  symbols.flatMap(([, all]) => all.flatMap(([, { declarations }]) => declarations.filter(ts.isInterfaceDeclaration))),
);

/** The exports of each entry point, in alphabetical order. */
export const PUBLIC_API = new Map(symbols.map(([specifier, all]) => [specifier, all.map(describe)]));
