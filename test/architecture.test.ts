import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join, relative, resolve } from "node:path";
import ts from "typescript";
import { describe, expect, test } from "vitest";

const packages = resolve(import.meta.dirname, "../packages");

/** A package may import only from lower layers, and from its own family: one model package from another, say. */
const LAYERS = [
  /^(numerics|kernel)$/,
  /^core$/,
  /^analysis$/,
  /^(model|estimate)-/,
  /^library$/,
  /^io$/,
  /^(report|batch)$/,
  /^cli$/,
];
const layerOf = (name) => LAYERS.findIndex((pattern) => pattern.test(name));
const family = (name) => name.split("-")[0];

function scan(path) {
  const source = readFileSync(path, "utf8");
  const globals = new Set();
  const visit = (node) => {
    if (ts.isPropertyAccessExpression(node) && ts.isIdentifier(node.expression)) globals.add(node.expression.text);
    if ((ts.isCallExpression(node) || ts.isNewExpression(node)) && ts.isIdentifier(node.expression)) {
      globals.add(node.expression.text);
    }
    ts.forEachChild(node, visit);
  };
  const declared = new Set();
  const declare = (node) => {
    if ((ts.isParameter(node) || ts.isVariableDeclaration(node) || ts.isBindingElement(node)) && node.name.text) {
      declared.add(node.name.text);
    }
    ts.forEachChild(node, declare);
  };
  const tree = ts.createSourceFile(path, source, ts.ScriptTarget.Latest);
  visit(tree);
  declare(tree);
  const imports = ts.preProcessFile(source).importedFiles.map(({ fileName }) => fileName);
  return { path, imports, globals: [...globals].filter((name) => !declared.has(name)) };
}

const all = readdirSync(packages).map((name) => {
  const source = join(packages, name, "src");
  const files = readdirSync(source, { recursive: true })
    .filter((file) => /\.ts$/.test(file) && !/\.test\.ts$|fixtures/.test(file))
    .map((file) => scan(join(source, file)));
  const manifest = JSON.parse(readFileSync(join(packages, name, "package.json"), "utf8"));
  const declared = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
  const uses = declared.filter((id) => id.startsWith("@kalmar/")).map((id) => id.slice("@kalmar/".length));
  return { name, source, files, declared, uses };
});

const offenders = (files, offences) =>
  files.flatMap((file) => offences(file).map((offence) => `${relative(packages, file.path)}: ${offence}`));

describe.each(all)("$name", ({ name, source, files, declared, uses }) => {
  test("depends only on lower layers, or on its own family", () => {
    expect(layerOf(name)).toBeGreaterThanOrEqual(0);
    const allowed = (other) => layerOf(other) < layerOf(name) || family(other) === family(name);
    expect(uses.filter((other) => !allowed(other))).toEqual([]);
  });

  test("imports only its own files and the entry points that it declares", () => {
    const stray = ({ path, imports }) =>
      imports.filter((id) => {
        // The command prints the public package's version, and a queue's jobs carry it.
        if (/^(cli|batch)$/.test(name) && id.endsWith("../package.json")) return false;
        if (id.startsWith(".")) return !resolve(dirname(path), id).startsWith(source);
        const owner = id.match(/^(@[^/]+\/)?[^/]+/)[0];
        return !id.startsWith("node:") && !declared.includes(owner);
      });
    expect(offenders(files, stray)).toEqual([]);
  });

  if (layerOf(name) < layerOf("io")) {
    test("uses nothing of Node, and prints nothing", () => {
      const forbidden = ["process", "Buffer", "require", "console"];
      const found = ({ imports, globals }) => [
        ...imports.filter(isBuiltin),
        ...globals.filter((id) => forbidden.includes(id)),
      ];
      expect(offenders(files, found)).toEqual([]);
    });
  }

  test("never runs text as code", () => {
    expect(offenders(files, ({ globals }) => globals.filter((id) => id === "eval" || id === "Function"))).toEqual([]);
  });
});

test("no package depends on itself by way of others", () => {
  const placed = new Set();
  for (const _ of all) for (const { name, uses } of all) if (uses.every((other) => placed.has(other))) placed.add(name);
  expect(all.map(({ name }) => name).filter((name) => !placed.has(name))).toEqual([]);
});
