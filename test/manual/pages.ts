import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const root = join(import.meta.dirname, "../..");

/** A fenced block of a page. */
export interface Block {
  readonly language: string;
  readonly text: string;
  /** The page's line on which its text starts, counted from 1. */
  readonly line: number;
}

const FENCE = /^( *)```(\w*).*\n([\s\S]*?)^ *```$/gm;

function read(path: string) {
  const text = readFileSync(join(root, path), "utf8").replaceAll("\r\n", "\n");
  const blocks = [...text.matchAll(FENCE)].map(
    ({ 1: indent, 2: language, 3: body, index }): Block => ({
      language,
      text: body.replace(new RegExp(`^${indent}`, "gm"), ""),
      line: text.slice(0, index).split("\n").length + 1,
    }),
  );
  return { path, blocks, prose: text.replace(FENCE, "") };
}

const docs = readdirSync(join(root, "docs")).filter((name) => name.endsWith(".md"));

/** The README and the pages under docs/. */
export const PAGES = ["README.md", ...docs.map((name) => `docs/${name}`)].map(read);

/** The lines of a shell block that run Kalmar, as a user with the package installed would. */
export function commandLines({ text }: Block): string[] {
  return text
    .replaceAll("\\\n", " ")
    .split("\n")
    .filter((line) => /(^|\| )(npx )?kalmar /.test(line));
}
