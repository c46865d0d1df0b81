import { join } from "node:path";
import ts from "typescript";
import { ENTRY_POINTS, specifierOf } from "../../scripts/entry-points.mjs";

export const root = join(import.meta.dirname, "../..");

/** The source file of each public entry point, by what a user imports. */
export const SOURCES: Record<string, string> = Object.fromEntries(
  Object.entries(ENTRY_POINTS).map(([entry, source]) => [specifierOf(entry), join(root, source)]),
);

/** Kalmar's source as the type checker sees it, with further files, given by path and text, that may import it. */
export function compile(further = new Map<string, string>()): ts.Program {
  const { config } = ts.readConfigFile(join(root, "tsconfig.base.json"), ts.sys.readFile);
  const options = {
    ...ts.parseJsonConfigFileContent(config, ts.sys, root).options,
    paths: Object.fromEntries(Object.entries(SOURCES).map(([specifier, source]) => [specifier, [source]])),
    moduleDetection: ts.ModuleDetectionKind.Force,
    noUnusedLocals: false,
    noUnusedParameters: false,
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => further.get(path) ?? ts.sys.readFile(path);
  return ts.createProgram([...Object.values(SOURCES), ...further.keys()], options, host);
}
