// The built command, as separate processes, against a real Redis that each test starts for itself.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Queue } from "bullmq";
import { Redis } from "ioredis";
import { describe, expect, test, vi } from "vitest";
import { freePort, HAS_REDIS, startRedis } from "../packages/batch/src/fixtures/redis-server.ts";

const root = join(import.meta.dirname, "..");
const PLUGIN = ["--plugin", join(root, "packages/batch/src/fixtures/traced.mjs")];
/** Enough that the later jobs hold several series. */
const IDS = Array.from({ length: 140 }, (_, id) => id);

const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 });

/** A folder with a long table, and the means to run the command in it. Everything is gone when the test ends. */
function workplace({ onTestFinished }) {
  const folder = mkdtempSync(join(tmpdir(), "kalmar-queue-"));
  const rows = IDS.flatMap((id) => [id, 0.5, 2.25, -4].map((value, t) => `s${id},${t + 1},${value}\n`));
  writeFileSync(join(folder, "long.csv"), `id,t,y\n${rows.join("")}bad,1,oops\n`);
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));

  function kalmar(...args) {
    const env = { ...process.env, TRACE_FOLDER: folder, NODE_OPTIONS: "--max-old-space-size=96" };
    const child = spawn(process.execPath, [join(root, "bin/kalmar.js"), ...args], { cwd: folder, env });
    const run = { stdout: "", stderr: "", kill: (signal) => child.kill(signal) };
    for (const stream of ["stdout", "stderr"]) {
      child[stream].on("data", (text) => {
        run[stream] += text;
      });
    }
    run.status = once(child, "close").then(([code, signal]) => code ?? signal);
    onTestFinished(() => run.kill("SIGKILL"));
    return run;
  }
  const log = join(folder, "fitted");
  const fitted = () => (existsSync(log) ? readFileSync(log, "utf8").trim().split("\n").map(Number) : []);
  return {
    kalmar,
    fitted,
    append: (rows) => appendFileSync(join(folder, "long.csv"), rows),
    reached: (id) => until(() => expect(fitted()).toContain(id)),
    hold: (id) => writeFileSync(join(folder, `hold-${id}`), ""),
    release: (id) => rmSync(join(folder, `hold-${id}`)),
    submit: (...args) => kalmar("batch", "long.csv", "--by", "id", "--model", "traced()", "--json", ...PLUGIN, ...args),
    worker: (url) => kalmar("worker", "--queue", url, "--workers", "1", ...PLUGIN),
    async redis(options) {
      const server = await startRedis(options);
      onTestFinished(server.stop);
      return server;
    },
  };
}

/** Every series once, in order, with its own mean. */
async function expectWhole(run) {
  expect([await run.status, run.stderr]).toEqual([0, expect.stringContaining("1 of 141 series failed")]);
  expect(JSON.parse(run.stdout).map(({ id, fit, error }) => [id, fit?.parameters.mean ?? error])).toEqual([
    ...IDS.map((id) => [`s${id}`, expect.closeTo((id + 0.5 + 2.25 - 4) / 4, 8)]),
    ["bad", expect.stringContaining("oops")],
  ]);
}

async function inspect(url, look) {
  const connection = new Redis(url);
  const queue = new Queue("kalmar", { connection });
  try {
    return await look(queue, connection);
  } finally {
    await queue.close();
    connection.disconnect();
  }
}

describe.skipIf(!HAS_REDIS)("a queue (needs redis-server)", () => {
  test("two workers give the pool's output to the byte, leave no job behind, and stop when asked", async (context) => {
    const { redis, submit, worker } = workplace(context);
    const { url } = await redis();
    const workers = [worker(url), worker(url)];
    const [queued, pooled] = [submit("--queue", url), submit("--workers", "2")];
    await expectWhole(queued);
    await pooled.status;
    expect(queued.stdout).toBe(pooled.stdout);
    expect(await inspect(url, (_, client) => client.keys(`*:${"?".repeat(64)}`))).toEqual([]);
    for (const each of workers) {
      await until(() => expect(each.stderr).toContain("Working for the queue"));
      each.kill("SIGTERM");
      expect(await each.status).toBe(0);
    }
  });

  test("a worker that is killed in mid-job loses nothing and doubles nothing", async (context) => {
    const { redis, submit, worker, hold, release, reached, fitted } = workplace(context);
    const { url } = await redis();
    hold(133);
    const [first, run] = [worker(url), submit("--queue", url)];
    await reached(133);
    first.kill("SIGKILL");
    await first.status;
    release(133);
    worker(url);
    await expectWhole(run);
    // Only the job in hand, of two series, was begun twice.
    const again = fitted().filter((id, i, all) => all.indexOf(id) < i);
    expect(again).toContain(133);
    expect(again.length).toBeLessThanOrEqual(2);
  });

  test("a submitter that is interrupted and run again has each series fitted once", async (context) => {
    const { redis, submit, worker, hold, release, reached, fitted } = workplace(context);
    const { url } = await redis();
    hold(100);
    worker(url);
    // With this window, the second run finds jobs that are done, in hand, waiting and not yet sent.
    const first = submit("--queue", url, "--window", "20");
    await reached(100);
    first.kill("SIGINT");
    expect(await first.status).toBe("SIGINT");
    const second = submit("--queue", url);
    await until(() => expect(second.stdout).toContain('"s99"'));
    release(100);
    await expectWhole(second);
    expect(fitted().sort((a, b) => a - b)).toEqual(IDS);
  });

  test("a job carries no plug-in: a worker without it refuses, and the run goes on with a better one", async (context) => {
    const { redis, kalmar, submit, worker, fitted } = workplace(context);
    const { url } = await redis();
    const refused = submit("--queue", url);
    await until(() => expect(refused.stderr).toContain("No worker has joined"));
    const [job] = await inspect(url, (queue) => queue.getWaiting(0, 0));
    expect(job.data).toContain('"formula":"traced()"');
    expect(job.data).not.toContain(".mjs");

    const bare = kalmar("worker", "--queue", url, "--workers", "1");
    expect([await refused.status, refused.stderr]).toEqual([1, expect.stringMatching(/--plugin.*"traced"/)]);
    expect(fitted()).toEqual([]);
    bare.kill("SIGTERM");
    await bare.status;
    worker(url);
    await expectWhole(submit("--queue", url));
  });

  test("a Redis that restarts empty is given the lost jobs again", async (context) => {
    const { redis, submit, worker, hold, release, reached } = workplace(context);
    const { url, port, stop } = await redis();
    hold(50);
    worker(url);
    const run = submit("--queue", url);
    await reached(50);
    await stop();
    await redis({ port });
    release(50);
    await expectWhole(run);
  });

  test("a wrong password or database is named, and the password is not shown", async (context) => {
    const { redis, submit } = workplace(context);
    const { port } = await redis({ settings: ["--requirepass", "right"] });
    const wrong = submit("--queue", `redis://:mistaken@127.0.0.1:${port}`);
    expect([await wrong.status, wrong.stderr]).toEqual([1, expect.stringContaining("WRONGPASS")]);
    expect(wrong.stderr).not.toContain("mistaken");
    const absent = submit("--queue", `redis://:right@127.0.0.1:${port}/99`);
    expect([await absent.status, absent.stderr]).toEqual([1, expect.stringContaining("DB index")]);
  });
});

describe("a series that brings its thread down costs only itself", () => {
  async function check(run) {
    expect(await run.status).toBe(0);
    const failures = JSON.parse(run.stdout).flatMap(({ id, error }) => (error ? [[id, error]] : []));
    expect(failures).toEqual([
      ["bad", expect.any(String)],
      ["greedy", expect.stringMatching(/died.*memory/)],
    ]);
    expect(JSON.parse(run.stdout).at(-1).fit.parameters.mean).toBeCloseTo(3, 8);
  }
  const ROWS = "greedy,1,-3\ngreedy,2,1\ngreedy,3,2\nlast,1,1\nlast,2,2\nlast,3,6\n";

  test("in a pool", async (context) => {
    const { append, submit } = workplace(context);
    append(ROWS);
    await check(submit("--workers", "1"));
  });

  test.skipIf(!HAS_REDIS)("on a queue (needs redis-server)", async (context) => {
    const { append, redis, submit, worker } = workplace(context);
    const { url } = await redis();
    append(ROWS);
    worker(url);
    await check(submit("--queue", url));
  });
});

describe("an unreachable Redis is one line of error", () => {
  test.for(["submit", "worker"])("for %s, on a closed port", async (role, context) => {
    const { submit, worker } = workplace(context);
    const url = `redis://127.0.0.1:${await freePort()}`;
    const run = role === "worker" ? worker(url) : submit("--queue", url);
    expect([await run.status, run.stdout]).toEqual([1, ""]);
    expect(run.stderr).toMatch(/^kalmar: Cannot reach Redis at 127.0.0.1:\d+: the connection was refused[^\n]*\n$/);
  });

  test("on a port that never answers", async (context) => {
    const silent = createServer((socket) => socket.on("error", () => {}).resume()).listen(0, "127.0.0.1");
    context.onTestFinished(() => void silent.close());
    await once(silent, "listening");
    const run = workplace(context).submit("--queue", `redis://127.0.0.1:${silent.address().port}`);
    expect([await run.status, run.stderr]).toEqual([1, expect.stringMatching(/^kalmar: [^\n]*no answer[^\n]*\n$/)]);
  });
});
