// Installs Kalmar as a user would. Everything happens in a copy, so the checkout's own dist/ is left alone.
import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { Rolldown } from "tsdown";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { freePort } from "../packages/batch/src/fixtures/redis-server.ts";
import { PAGES } from "./manual/pages.ts";

const SLOW = 900_000;
const ENTRIES = ["kalmar", "kalmar/fp", "kalmar/io", "kalmar/report", "kalmar/batch"];
/** R 4.2's arima(ozone, c(1, 0, 0)) on the daily grid, which is the same model as car(1). */
const OZONE_LOG_LIKELIHOOD = -551.8606;

const root = join(import.meta.dirname, "..");
const scratch = mkdtempSync(join(tmpdir(), "kalmar-install-"));
const clone = join(scratch, "clone");
const inherited =
  /^(npm_(package|lifecycle|command|execpath|config_(local_prefix|user_agent|loglevel))|INIT_CWD|GIT_|VITEST|NODE_(ENV|PATH))/;
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !inherited.test(name)));

async function run(cwd, command, ...args) {
  const { stdout } = await promisify(execFile)(command, args, { cwd, env, maxBuffer: 2 ** 26 }).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
  return stdout;
}

async function projectWith(name, ...install) {
  const project = join(scratch, name);
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), '{ "private": true }');
  await run(project, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", ...install);
  return project;
}

beforeAll(async () => {
  const built = ["node_modules", "dist", ".build", ".git", "coverage"];
  cpSync(root, clone, { recursive: true, filter: (path) => path === root || !built.includes(basename(path)) });
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"];
  await run(clone, "git", "init", "--quiet");
  await run(clone, "git", "add", ".");
  await run(clone, "git", ...identity, "commit", "--quiet", "--no-verify", "--message", "Copy");
}, SLOW);

afterAll(() => rmSync(scratch, { recursive: true, force: true }), SLOW);

const gitUrl = `git+${pathToFileURL(clone)}`;

async function tarball() {
  await run(clone, "npm", "pack", "--pack-destination", scratch);
  return join(
    scratch,
    readdirSync(scratch).find((file) => file.endsWith(".tgz")),
  );
}

test(
  "npm start sets a fresh clone up, prints only the result, and reads paths from where it was typed",
  async () => {
    const args = ["fit", "ozone.csv", "--model", "car(1)", "--json"];
    const printed = await run(join(clone, "examples/data"), "npm", "start", "-s", "--", ...args);
    expect(JSON.parse(printed).logLikelihood).toBeCloseTo(OZONE_LOG_LIKELIHOOD, 3);
  },
  SLOW,
);

describe.each([
  ["a tarball", "packed", tarball],
  ["a git URL", "cloned", async () => gitUrl],
])("installed from %s", (_, folder, source) => {
  let project = "";
  const script = (name, text) => {
    writeFileSync(join(project, name), text);
    return join(project, name);
  };
  beforeAll(async () => {
    project = await projectWith(folder, await source());
  }, SLOW);

  test("the command fits the data that come with it", async () => {
    const data = "node_modules/kalmar/examples/data/ozone.csv";
    const printed = await run(project, "npx", "--no", "kalmar", "fit", data, "--model", "car(1)", "--json");
    expect(JSON.parse(printed).logLikelihood).toBeCloseTo(OZONE_LOG_LIKELIHOOD, 3);
  });

  test("the README's commands and program work as they are written", async () => {
    const [{ blocks }] = PAGES;
    const { text } = blocks.find((block) => block.text.startsWith("npm install"));
    const printed = await run(project, "bash", "-ec", text.slice(text.indexOf("\n")));
    expect(printed).toContain("1961-12-01");
    expect(readFileSync(join(project, "airline.html"), "utf8")).toContain("<svg");
    const program = blocks.find(({ language }) => language === "ts").text;
    expect(await run(project, process.execPath, script("ozone.mjs", program))).toContain("1973-10-07");
  });

  test.each([
    ["use.mjs", "await import"],
    ["use.cjs", "require"],
  ])("%s loads every entry point, and they share one core", async (name, load) => {
    const program = `
      const [kalmar, fp, io, report, batch] = [${ENTRIES.map((entry) => `${load}("${entry}")`)}];
      let shared;
      try { io.parseModel("nothing()"); } catch (error) { shared = error instanceof kalmar.KalmarError; }
      const density = kalmar.logLikelihood(io.parseModel("noise()"), { noiseVariance: 1, mean: 0 }, [0, 0]);
      console.log(JSON.stringify({ shared, density }));`;
    const { shared, density } = JSON.parse(await run(project, process.execPath, script(name, program)));
    expect(shared).toBe(true);
    expect(density).toBeCloseTo(-Math.log(2 * Math.PI), 12);
  });

  test.each([
    ["many.mjs", "await import"],
    ["many.cjs", "require"],
  ])("%s runs a batch on threads, and names the packages that a queue needs", async (name, load) => {
    const program = `
      const { batch } = ${load}("kalmar/batch");
      const first = (options) => batch([{ id: "a", series: [1, 2, 6] }], { model: "noise()", ...options }).next();
      const queued = first({ queue: "redis://127.0.0.1:${await freePort()}" }).catch((error) => error.message);
      Promise.all([first(), queued]).then(([{ value }, message]) => {
        console.log(JSON.stringify([value.forecast.mean[0], message]));
      });`;
    const printed = await run(project, process.execPath, script(name, program));
    expect(JSON.parse(printed)).toEqual([expect.closeTo(3, 8), expect.stringContaining("npm install bullmq")]);
  });

  test("the types serve import and require, and know a model's parameters", async () => {
    const program = `
      ${ENTRIES.map((entry, i) => `export * as entry${i} from "${entry}";`).join("\n")}
      import { car, fit, noise, sum } from "kalmar";
      import { save } from "kalmar/io";
      const found = fit(sum(car(1), noise()), [1, 2, 3]);
      export const used: [number, string] = [found.parameters.noiseVariance, save(found)];
      // @ts-expect-error
      found.parameters.noiseVarience;`;
    const tsc = [join(root, "node_modules/typescript/bin/tsc"), "--noEmit", "--strict", "--module", "node16"];
    expect(await run(project, process.execPath, ...tsc, script("use.mts", program), script("use.cts", program))).toBe(
      "",
    );
  });

  test("the licences of the bundled code come with it", () => {
    const notices = readFileSync(join(project, "node_modules/kalmar/dist/THIRD-PARTY-NOTICES.txt"), "utf8");
    for (const name of ["mathjs", "ml-matrix", "pure-rand", "Apache License"]) expect(notices).toContain(name);
    expect(existsSync(join(project, "node_modules/kalmar/LICENSE"))).toBe(true);
  });

  async function bundle(text) {
    const options = { input: script("page.mjs", text), platform: "browser", write: false, output: { minify: true } };
    const { output } = await Rolldown.build(options);
    return output.map((chunk) => chunk.code).join("");
  }

  test("fit and carma alone bundle to under 80 kB gzipped, with neither mathjs nor Plot", async () => {
    const code = await bundle('export { carma, fit } from "kalmar";');
    expect(gzipSync(code).length).toBeLessThan(80_000);
    expect(code).not.toMatch(/Unexpected end of expression|ariaDescription/);
  });

  test("formulas and saved fits bundle for a browser", async () => {
    const code = await bundle('export { load, parseModel, save } from "kalmar/io";');
    expect(code).toContain("Unexpected end of expression");
    expect(code).not.toMatch(/from\s*["'`]node:/);
  });
});

test("a copy that was never built says so", async () => {
  const bare = join(scratch, "bare");
  for (const path of ["bin", "package.json"]) cpSync(join(root, path), join(bare, path), { recursive: true });
  await expect(run(bare, process.execPath, "bin/kalmar.js", "--help")).rejects.toThrow(
    /not been built.*ignore-scripts/,
  );
});
