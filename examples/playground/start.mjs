// npm run playground [-- --port N | --out FOLDER]
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { parseArgs } from "node:util";
import { setUp } from "../../scripts/checkout.mjs";

const USUAL_PORT = 5180;

async function start() {
  const { port, out } = parseArgs({ options: { port: { type: "string" }, out: { type: "string" } } }).values;
  await setUp("modules");
  // The bundler is among what `setUp` installs.
  const { buildSite, serve } = await import("./site.mjs");
  const site = await buildSite();
  if (out === undefined) {
    const { url } = await serve(site, { port: Number(port ?? USUAL_PORT) }).catch((error) => {
      if (port !== undefined || error.code !== "EADDRINUSE") throw error;
      return serve(site);
    });
    return `The playground is at ${url} (Ctrl-C ends it).`;
  }
  const folder = resolve(process.env.INIT_CWD ?? ".", out);
  for (const [path, contents] of site) {
    mkdirSync(dirname(resolve(folder, path)), { recursive: true });
    writeFileSync(resolve(folder, path), contents);
  }
  return `Wrote the playground to ${folder}; any static server can serve it.`;
}

start().then(console.log, (error) => {
  console.error(`playground: ${error.message}`);
  process.exitCode = 1;
});
