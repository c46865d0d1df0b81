// Bundles the playground against the built package, and serves it to this machine alone.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname } from "node:path";
import { fileURLToPath } from "node:url";
import { Rolldown } from "tsdown";

const TYPES = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".csv": "text/csv" };
const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** The page may load its own files and nothing else. Without 'wasm-unsafe-eval' it runs on the JavaScript engine. */
export const POLICY =
  "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self' 'unsafe-inline'; " +
  "connect-src 'self'; img-src data:; form-action 'none'; base-uri 'none'";

/** Every file of the playground, by its path. */
export async function buildSite() {
  const { output } = await Rolldown.build({
    input: { page: here("page.ts"), worker: here("worker.ts") },
    platform: "browser",
    tsconfig: false,
    write: false,
    output: { minify: true },
  });
  const samples = JSON.parse(readFileSync(here("samples.json"), "utf8"));
  return new Map([
    ...["index.html", "style.css"].map((name) => [name, readFileSync(here(name))]),
    ...samples.map(({ file }) => [`data/${file}`, readFileSync(here(`../data/${file}`))]),
    ...output.map(({ fileName, code }) => [fileName, code]),
  ]);
}

/** Serves a site on the loopback address. Port 0 takes any that is free. */
export async function serve(site, { port = 0, policy = POLICY } = {}) {
  const server = createServer((request, response) => {
    const path = request.url.split("?")[0].slice(1) || "index.html";
    if (!site.has(path)) return response.writeHead(404).end("Not found");
    const headers = { "content-type": `${TYPES[extname(path)]}; charset=utf-8`, "content-security-policy": policy };
    return response.writeHead(200, headers).end(site.get(path));
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  return { server, url: `http://127.0.0.1:${server.address().port}/` };
}
