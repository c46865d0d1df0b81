// Brings a checkout up to date: its dependencies, then dist/. Each step runs only when its inputs have changed.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { withLock } from "./lock.mjs";

const PNPM = "pnpm@10.34.10";
const root = fileURLToPath(new URL("..", import.meta.url));
const scratch = join(root, ".build");
const dist = join(root, "dist");

const read = (path) => (existsSync(path) ? readFileSync(path, "utf8") : undefined);

function fingerprint(paths) {
  const hash = createHash("sha256");
  for (const path of paths) hash.update(`${path}\0`).update(readFileSync(join(root, path)));
  return hash.digest("hex");
}

function sourcesUnder(folder) {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    if (/^(node_modules|fixtures)$|\.test\.ts$/.test(entry.name)) return [];
    return entry.isDirectory() ? sourcesUnder(join(folder, entry.name)) : [join(folder, entry.name)];
  });
}

/** Runs a tool with all its output on standard error, since standard output belongs to the command that follows. */
function run(what, command, args, options) {
  console.error(`${what}…`);
  const { status } = spawnSync(command, args, { cwd: root, stdio: ["ignore", 2, 2], ...options });
  if (status !== 0) throw new Error(`${what} failed.`);
}

function install() {
  const stamp = join(root, "node_modules", ".installed");
  const wanted = fingerprint(["pnpm-lock.yaml", "pnpm-workspace.yaml"]);
  const byHand = read(join(root, "node_modules", ".pnpm", "lock.yaml")) === read(join(root, "pnpm-lock.yaml"));
  if (byHand || read(stamp) === wanted) return;
  const pnpm = ["exec", "--yes", "--global=false", "--dry-run=false", `--package=${PNPM}`, "--", "pnpm", "install"];
  const flags = ["--frozen-lockfile", "--ignore-scripts", "--prod=false", "--config.confirmModulesPurge=false"];
  // npm hands its own settings down to scripts, and `npm install --global` must not make this install global.
  const env = { ...process.env, npm_config_global: "false", npm_config_update_notifier: "false" };
  run("Installing dependencies", "npm", [...pnpm, ...flags], { env, shell: process.platform === "win32" });
  writeFileSync(stamp, wanted);
}

function build(complete) {
  const stamp = join(scratch, "built");
  const settings = ["package.json", "pnpm-lock.yaml", "tsconfig.base.json", "tsdown.config.ts"];
  const sources = fingerprint([...settings, ...sourcesUnder("scripts"), ...sourcesUnder("packages")].sort());
  const enough = complete ? [`${sources} complete`] : [`${sources} complete`, sources];
  if (existsSync(dist) && enough.includes(read(stamp))) return;

  // Built aside and swapped in whole, so that a failed or unfinished build never shows.
  const [next, previous] = [join(scratch, "next"), join(scratch, "previous")];
  for (const folder of [next, previous]) rmSync(folder, { recursive: true, force: true });
  const env = { ...process.env, KALMAR_OUT: next, KALMAR_COMPLETE: complete ? "1" : "" };
  run("Building Kalmar", process.execPath, [join(root, "scripts", "bundle.mjs")], { env });
  if (existsSync(dist)) renameSync(dist, previous);
  renameSync(next, dist);
  writeFileSync(stamp, enough.at(-1));
  rmSync(previous, { recursive: true, force: true });
}

/**
 * Sets the checkout up as far as `goal`, or ends the process with the reason why it cannot.
 *
 * @param {"dependencies" | "modules" | "package"} goal `modules` builds the ES modules and the command, which is quick.
 *   `package` adds CommonJS and the type declarations.
 */
export async function setUp(goal) {
  try {
    mkdirSync(scratch, { recursive: true });
    await withLock(join(scratch, "lock"), () => {
      // When pnpm itself is installing, the dependencies are already there.
      const { npm_lifecycle_event: event, npm_config_user_agent: agent } = process.env;
      if (!(event === "prepare" && agent?.startsWith("pnpm/"))) install();
      if (goal !== "dependencies") build(goal === "package");
    });
  } catch (error) {
    console.error(error.message);
    process.exit(1);
  }
}
