// Runs the manual against the built package. Each page has a folder of its own, in which its blocks run in order, so
// that one may read what another wrote.
import { execFile, execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { promisify } from "node:util";
import ts from "typescript";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { dependencies } from "../package.json";
import { MODELS } from "../packages/io/src/formula/models.ts";
import { compile, root } from "./manual/compiler.ts";
import { commandLines, PAGES } from "./manual/pages.ts";

vi.setConfig({ maxConcurrency: availableParallelism() });
const scratch = mkdtempSync(join(tmpdir(), "kalmar-manual-"));
const modules = join(scratch, "node_modules");

beforeAll(() => {
  execFileSync(process.execPath, [join(root, "scripts/set-up.mjs")]);
  mkdirSync(join(modules, ".bin"), { recursive: true });
  for (const path of ["package.json", "bin", "dist"]) {
    cpSync(join(root, path), join(modules, "kalmar", path), { recursive: true });
  }
  symlinkSync(join(modules, "kalmar/bin/kalmar.js"), join(modules, ".bin/kalmar"));
  for (const name of [...Object.keys(dependencies), "ml-matrix"]) {
    symlinkSync(join(root, "node_modules", name), join(modules, name));
  }
}, 300_000);

afterAll(() => rmSync(scratch, { recursive: true, force: true }));

/** The shell commands that run a block. Any file that they need is written to `folder`. */
function commandsOf(block, folder) {
  if (block.language === "sh") return commandLines(block).map((line) => line.replaceAll("npx kalmar ", "kalmar "));
  const compilerOptions = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ESNext };
  const name = `line-${block.line}.mjs`;
  writeFileSync(join(folder, name), ts.transpileModule(block.text, { compilerOptions }).outputText);
  return [`"${process.execPath}" ${name}`];
}

const runnable = ({ language }) => ["sh", "ts", "js"].includes(language);

test.concurrent.for(PAGES.filter(({ blocks }) => blocks.some(runnable)).map((page) => [page.path, page]))(
  "the code of %s runs",
  async ([path, { blocks }], { expect }) => {
    const cwd = mkdtempSync(join(scratch, "page-"));
    cpSync(join(root, "examples"), join(cwd, "examples"), { recursive: true });
    const env = { ...process.env, PATH: join(modules, ".bin") + delimiter + process.env.PATH };
    for (const block of blocks.filter(runnable)) {
      for (const command of commandsOf(block, cwd)) {
        const failure = await promisify(execFile)("bash", ["-o", "pipefail", "-c", command], {
          cwd,
          env,
          timeout: 60_000,
          maxBuffer: 2 ** 26,
        }).then(
          () => "",
          ({ message }) => message,
        );
        expect.soft(failure, `${path}:${block.line}`).toBe("");
      }
    }
  },
);

test("the TypeScript of every page compiles under strict rules", () => {
  const programs = PAGES.flatMap(({ path, blocks }) =>
    blocks.filter(({ language }) => language === "ts").map((block) => ({ ...block, path })),
  );
  const files = new Map(programs.map(({ text }, i) => [join(root, `block-${i}.ts`), text]));
  const program = compile(files);
  const faults = [...files.keys()].flatMap((name, i) => {
    const file = program.getSourceFile(name);
    return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map((fault) => {
      const line = programs[i].line + file.getLineAndCharacterOfPosition(fault.start).line;
      return `${programs[i].path}:${line}: ${ts.flattenDiagnosticMessageText(fault.messageText, " ")}`;
    });
  });
  expect(faults).toEqual([]);
});

describe.each(PAGES.map((page) => [page.path, page]))("%s", (path, { blocks, prose }) => {
  test("every block names a language that is run, or is plain text", () => {
    expect(blocks.filter((block) => !runnable(block) && !/^(text|json|mermaid)$/.test(block.language))).toEqual([]);
    for (const { language, text } of blocks) if (language === "json") expect(() => JSON.parse(text)).not.toThrow();
  });

  test("every link leads to a file", () => {
    const targets = [...prose.replace(/`.*?`/g, "").matchAll(/\]\((?!https?:)([^)#]+)/g)].map((link) => link[1]);
    expect(targets.filter((target) => !existsSync(join(root, dirname(path), target)))).toEqual([]);
  });
});

test("the table of models has every model that a formula can name", () => {
  const { prose } = PAGES.find(({ path }) => path === "docs/models.md");
  expect(Object.keys(MODELS).filter((name) => !prose.includes(`\`${name}(`))).toEqual([]);
});

test("the README links to every page", () => {
  const [readme, ...pages] = PAGES;
  expect(pages.map(({ path }) => path).filter((path) => !readme.prose.includes(`(${path})`))).toEqual([]);
});
