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
    .replace(/\/\*.*?\*\/|\breadonly |<ArrayBufferLike>|\bkalmar\.(?=[A-Z])/gs, "")
    .replace(/\s+/g, " ")
    .replace(/([(<[]) |,? ([)\]])|;( })|(?<== )\| /g, "$1$2$3")
    .replace(/\((\w+\[\])\)(?=\[)/g, "$1")
    .trim();
}

const target = (symbol: ts.Symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
const commentOf = (symbol: ts.Symbol) => ts.displayPartsToString(symbol.getDocumentationComment(checker));

/** A type's own properties. Those that it inherits are listed under its parents. */
function fieldsOf(type: ts.Type, declaration: ts.Declaration): Field[] {
  return type
    .getProperties()
    .filter((field) => field.declarations?.some((member) => ts.findAncestor(member, (node) => node === declaration)))
    .map((field) => {
      const [member] = field.declarations;
      const written = ts.isPropertySignature(member) && member.type && writtenType(member.type);
      return {
        name: field.name + (field.flags & ts.SymbolFlags.Optional ? "?" : ""),
        type: brief(written || typeText(checker.getNonNullableType(checker.getTypeOfSymbol(field)))),
        comment: commentOf(field),
      };
    });
}

const typeText = (type: ts.Type) => checker.typeToString(type, undefined, FORMAT);

/** A type as its source has it, but with the entries of a list that the reader cannot see spelled out. */
function writtenType(node: ts.TypeNode): string {
  const type = checker.getTypeFromTypeNode(node);
  const hidden = node.getText().includes("typeof ") && type.isUnion();
  return hidden ? type.types.map(typeText).join(" | ") : node.getText();
}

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
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    const fields = fieldsOf(type, declaration).filter(({ comment }) => comment);
    return { signatures: [`${name} = ${writtenType(declaration.type)}`], fields };
  }
  if (ts.isInterfaceDeclaration(declaration) || ts.isClassDeclaration(declaration)) {
    const heritage = declaration.heritageClauses ? ` ${declaration.heritageClauses[0].getText()}` : "";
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
    .map((symbol): [string, ts.Symbol] => [symbol.name, target(symbol)])
    .sort(([a], [b]) => a.localeCompare(b, "en"));
}

const symbols = Object.entries(SOURCES).map(([specifier, source]) => [specifier, symbolsOf(source)] as const);

/** The exports of each entry point, in alphabetical order. */
export const PUBLIC_API = new Map(symbols.map(([specifier, all]) => [specifier, all.map(describe)]));

/** The types that the signatures above name but that no entry point exports, and in turn those that they name. */
function supportingTypes(): Export[] {
  const declared = new Map<string, ts.Symbol[]>();
  const visit = (node: ts.Node): void => {
    if (ts.isBlock(node)) return;
    if (ts.isTypeReferenceNode(node) || ts.isExpressionWithTypeArguments(node)) {
      const found = checker.getSymbolAtLocation(ts.isTypeReferenceNode(node) ? node.typeName : node.expression);
      if (found) reach(target(found));
    }
    ts.forEachChild(node, visit);
  };
  const reach = (symbol: ts.Symbol): void => {
    const ours = symbol.declarations?.[0].getSourceFile().isDeclarationFile === false;
    const known = declared.get(symbol.name) ?? [];
    if (!ours || symbol.flags & ts.SymbolFlags.TypeParameter || known.includes(symbol)) return;
    declared.set(symbol.name, [...known, symbol]);
    symbol.declarations.forEach(visit);
  };
  const exported = new Set(symbols.flatMap(([, all]) => all.map(([, symbol]) => symbol)));
  exported.forEach(reach);

  const shown = new Set([...PUBLIC_API.values()].flat());
  const before = shown.size;
  for (const { signatures, fields } of shown) {
    for (const name of [...signatures, ...fields.map(({ type }) => type)].join(" ").match(/\b[A-Z]\w+/g) ?? []) {
      for (const symbol of declared.get(name) ?? []) if (!exported.has(symbol)) shown.add(describe([name, symbol]));
      declared.delete(name);
    }
  }
  return [...shown].slice(before).sort((a, b) => a.name.localeCompare(b.name, "en"));
}

/** The types that describe the exports, and cannot be imported by name. */
export const SUPPORTING_TYPES = supportingTypes();
