import { accessSync, constants, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { quote } from "@kalmar/core";
import { modelFilePaths } from "@kalmar/io";
import type { Invocation } from "./command.ts";
import { type Flags, flagName, misuse } from "./flag.ts";

/** What a path leads to. `id` is the same for all the names of one file. */
function lookUp(path: string): { readonly id: string; readonly kind: "folder" | "file" | "device" | "nothing" } {
  try {
    const status = statSync(path, { bigint: true });
    const kind = status.isDirectory() ? "folder" : status.isFile() ? "file" : "device";
    return { id: `${status.dev}:${status.ino}`, kind };
  } catch {
    return { id: resolve(path), kind: "nothing" };
  }
}

function isWritable(folder: string): boolean {
  try {
    accessSync(folder, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** The files that a flag's value names. */
function filesIn(value: string, placeholder?: string): string[] {
  if (placeholder === "FORMULA") return modelFilePaths(value);
  if (placeholder === "COLUMN=FORMULA") return modelFilePaths(value.slice(value.indexOf("=") + 1));
  return placeholder === "FILE" ? [value] : [];
}

/** Refuses, before any long work, an output file that could not be written, or that the run uses for something else. */
export function checkTargets(declared: Flags, { file, flags }: Invocation<Readonly<Record<string, unknown>>>): void {
  const paths = Object.entries(flags).flatMap(([key, given]) =>
    [given]
      .flat()
      .flatMap((value) => filesIn(String(value), declared[key].placeholder))
      .map((path) => ({ key, name: flagName(key), path })),
  );
  if (file !== undefined) paths.push({ key: "", name: "FILE", path: file });

  for (const { key, name, path } of paths) {
    const { writes } = declared[key] ?? {};
    if (!writes) continue;
    if (path === "-" || path === "") throw misuse(`${name} takes the name of a file.`);
    const { id, kind } = lookUp(path);
    if (kind === "folder") throw misuse(`${name} takes a file, but ${quote(path)} is a folder.`);
    if (lookUp(dirname(path)).kind !== "folder") {
      throw misuse(`${name} cannot write ${quote(path)}: there is no such folder.`);
    }
    if (kind === "nothing" && !isWritable(dirname(path))) {
      throw misuse(`${name} cannot write ${quote(path)}: its folder is not writable.`);
    }
    const clash = paths.find((other) => ![key, writes.replaces].includes(other.key) && lookUp(other.path).id === id);
    if (clash && kind !== "device") {
      throw misuse(`${name} would overwrite ${quote(path)}, which is also given as ${clash.name}. Name another file.`);
    }
  }
}
