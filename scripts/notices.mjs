import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const PACKAGE_ROOT = /^.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/;

function describe(folder) {
  const { name, version, license, author } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice|copying)/i.test(file));
  const texts = files.sort().map((file) => readFileSync(join(folder, file), "utf8").trim());
  if (texts.length === 0 && !license) throw new Error(`${name} states no licence, so it cannot be bundled.`);
  const stated = `Licence: ${license}. Author: ${author?.name ?? author ?? "not stated"}.`;
  return { title: `${name} ${version}`, text: texts.join("\n\n") || stated };
}

/** A bundler plug-in that writes the licence of every package whose code is in the output. Equal texts appear once. */
export function thirdPartyNotices() {
  return {
    name: "third-party-notices",
    generateBundle(_, bundle) {
      const modules = Object.values(bundle).flatMap((chunk) => chunk.moduleIds ?? []);
      const folders = new Set(modules.flatMap((id) => (id.startsWith("\0") ? [] : (PACKAGE_ROOT.exec(id) ?? []))));
      const byText = new Map();
      for (const { title, text } of [...folders].sort().map(describe)) {
        byText.set(text, [...(byText.get(text) ?? []), title]);
      }
      const sections = [...byText].map(([text, titles]) => `${titles.join("\n")}\n\n${text}`);
      const source = ["Kalmar's build includes code from these packages.", ...sections].join(`\n\n${"=".repeat(80)}\n`);
      this.emitFile({ type: "asset", fileName: "THIRD-PARTY-NOTICES.txt", source: `${source}\n` });
    },
  };
}
