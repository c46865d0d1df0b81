// Like `@kalmar/io/files`, this needs Node, and so has an entry of its own: `@kalmar/io/plugins`.
import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { isModel, KalmarError, quote } from "@kalmar/core";

/** Resolves `kalmar` as this file would, to the running copy. */
const RESOLVE_HOOK = `export function resolve(specifier, context, next) {
  const ours = /^kalmar($|\\/)/.test(specifier);
  return next(specifier, ours ? { ...context, parentURL: ${JSON.stringify(import.meta.url)} } : context);
}`;

async function importPlugin(path: string): Promise<Record<string, unknown>> {
  const { href } = pathToFileURL(path);
  try {
    return await import(href);
  } catch (error) {
    if (!/Cannot find package 'kalmar'/.test((error as Error)?.message)) throw error;
    // A plug-in need not sit in a project that has Kalmar installed. The hook starts a thread, so it waits until needed.
    const { register } = await import("node:module");
    register(`data:text/javascript,${encodeURIComponent(RESOLVE_HOOK)}`);
    return await import(`${href}?again`);
  }
}

/** Runs the user's modules, and gives the models and model functions that they export, by name. */
export async function loadPlugins(paths: readonly string[] = []): Promise<Record<string, unknown>> {
  const models = new Map<string, unknown>();
  for (const path of paths) {
    const fault = (message: string): KalmarError =>
      new KalmarError("bad-model", `The plug-in ${quote(path)} ${message}`);
    if (!existsSync(path)) throw fault("does not exist.");
    const { default: main, ...named } = await importPlugin(path).catch((error) => {
      throw fault(`failed to load: ${error instanceof Error ? error.message : quote(error)}`);
    });
    const single = isModel(main) || typeof main === "function";
    const exported = Object.entries({ ...(single ? { [main.name]: main } : (main as object)), ...named });
    const found = exported.filter(([, value]) => isModel(value) || typeof value === "function");
    if (found.length === 0)
      throw fault("exports no model. Export what defineModel returns, or a function that makes one.");
    for (const [name, value] of found) {
      if (models.has(name) && models.get(name) !== value)
        throw fault(`exports ${quote(name)}, as an earlier one does.`);
      models.set(name, value);
    }
  }
  return Object.fromEntries(models);
}
