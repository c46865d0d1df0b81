import { spawn } from "node:child_process";
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { createInterface } from "node:readline";
import { Redis } from "ioredis";
import { arma, fit, forecast } from "kalmar";
import { type BatchEntry, type BatchOptions, batch } from "kalmar/batch";
import { HAS_REDIS, startRedis } from "../../packages/batch/src/fixtures/redis-server.ts";
import { type Case, type Row, Skipped, within } from "../case.ts";
import { ARMA, armaValues, inRepository } from "../data.ts";
import { median, time, timeAsync } from "../timing.ts";

const [POINTS, STEPS] = [200, 12];
const COMMAND = inRepository("bin/kalmar.js");
const SAMPLE = 50;
/** The pool gets as many series as a warm loop would fit in this time. */
const POOL_SECONDS = 60;
const SHORT_BATCH = 500;
/** The first 128 series of a batch travel one to a job. */
const SINGLE_JOBS = 128;
const QUEUED_SERIES = 10_000;

function entries(count: number): BatchEntry<number>[] {
  return Array.from({ length: count }, (_, id) => ({ id, series: armaValues(POINTS, id + 1) }));
}

/** Each series' last forecast. `atEnd` runs before a queue is cleared. */
async function forecasts(
  all: BatchEntry<number>[],
  options: BatchOptions,
  atEnd?: () => Promise<void>,
): Promise<number[]> {
  const found: number[] = [];
  for await (const { forecast, error } of batch(all, { model: "arma(2,1)", steps: STEPS, ...options })) {
    if (error) throw error;
    if (found.push(forecast?.mean[STEPS - 1] ?? Number.NaN) === all.length) await atEnd?.();
  }
  return found;
}

type Span = "whole" | "warm";

/** The seconds that the command takes over a long table, in all and from its middle result to its last. */
async function runCommand(
  table: string,
  count: number,
  threads: number,
): Promise<Record<Span, number> & { output: string }> {
  const flags = ["--by", "id", "--model", "arma(2,1)", "--steps", `${STEPS}`, "--json", "--workers", `${threads}`];
  const started = performance.now();
  const child = spawn(process.execPath, [COMMAND, "batch", "-", ...flags], { stdio: ["pipe", "pipe", "ignore"] });
  child.stdin.end(table);
  const lines: string[] = [];
  const arrivals: number[] = [];
  for await (const line of createInterface(child.stdout)) {
    lines.push(line);
    arrivals.push(performance.now());
  }
  const warm = (arrivals[count] - arrivals[count >> 1]) / 1000;
  return { whole: (performance.now() - started) / 1000, warm, output: lines.join("") };
}

async function poolRows(): Promise<Row[]> {
  const [model, sample] = [arma(2, 1), Array.from({ length: SAMPLE }, (_, id) => armaValues(POINTS, id + 1))];
  const [loop] = time(() => sample.map((series) => forecast(fit(model, series), { steps: STEPS }).mean[STEPS - 1]));
  const seconds = loop.seconds / SAMPLE;
  const count = Math.max(SAMPLE, Math.round(POOL_SECONDS / seconds));
  const rowsOf = (id: number): string =>
    Array.from(armaValues(POINTS, id + 1), (value, k) => `${id},${k + 1},${value}\n`).join("");
  const compare = async (size: number): Promise<{ output: string; row(part: string, span: Span): Row }> => {
    const table = `id,time,value\n${Array.from({ length: size }, (_, id) => rowsOf(id)).join("")}`;
    const [two, one] = [await runCommand(table, size, 2), await runCommand(table, size, 1)];
    const answers = { agree: two.output === one.output, text: "outputs compared byte for byte" };
    const shared = { peer: "`--workers 1`", target: { timesFaster: 1.7 }, answers };
    return {
      output: two.output,
      row: (part, span) => ({ ...shared, part, kalmar: { seconds: two[span] }, theirs: { seconds: one[span] } }),
    };
  };
  const [long, short] = [await compare(count), await compare(SHORT_BATCH)];
  const results: { forecast: { mean: number[] } }[] = JSON.parse(short.output);
  const pooled = results.slice(0, SAMPLE).map(({ forecast }) => forecast.mean[STEPS - 1]);
  return [
    long.row(`${count.toLocaleString("en")} series, the whole process`, "whole"),
    // Each thread compiles the library for itself, which takes some seconds of a core that one thread has to spare.
    long.row("their second half, warm", "warm"),
    short.row(`${SHORT_BATCH} series, the whole process`, "whole"),
    {
      part: "one series in a plain loop, for scale",
      kalmar: { seconds },
      answers: within(0, "forecasts and the pool's", loop.value, pooled),
    },
  ];
}

async function usageOf(redis: Redis): Promise<{ redis: number; submitter: number; bytes: number }> {
  const info = await redis.info();
  const field = (name: string): number => Number(new RegExp(`^${name}:(\\S+)`, "m").exec(info)?.[1]);
  const { user, system } = process.cpuUsage();
  return {
    redis: field("used_cpu_user") + field("used_cpu_sys"),
    submitter: (user + system) / 1e6,
    bytes: field("used_memory"),
  };
}

async function queueRows(queue: string, redis: Redis): Promise<Row[]> {
  const many = entries(QUEUED_SERIES);
  // The mean and the variance need no search, so that the workers are soon done. What is measured is everyone else.
  const { mean, sigma2, ...fixed } = ARMA;
  const quick = { fixed, restarts: 0 };
  const before = await usageOf(redis);
  let held = before;
  const queued = await forecasts(many, { queue, ...quick }, async () => {
    held = await usageOf(redis);
  });
  const after = await usageOf(redis);
  const each = (key: keyof typeof before, end = after): number => (end[key] - before[key]) / QUEUED_SERIES;

  // With every parameter fixed, almost all of a job's time is its journey.
  const few = many.slice(0, SINGLE_JOBS);
  const journeys: number[] = [];
  for (let round = 0; round < 3; round++) {
    journeys.push((await timeAsync(() => forecasts(few, { queue, fixed: ARMA }))).seconds / SINGLE_JOBS);
  }
  const answers = within(
    0,
    "forecasts and the pool's",
    queued.slice(0, 1000),
    await forecasts(many.slice(0, 1000), quick),
  );
  return [
    { part: "a job with nothing to estimate", kalmar: { seconds: median(journeys) } },
    { part: "the submitter's processor time for a series", kalmar: { seconds: each("submitter") }, answers },
    { part: "Redis's processor time for a series", kalmar: { seconds: each("redis") } },
    { part: "Redis's memory for a result", kalmar: { bytes: each("bytes", held) } },
  ];
}

/** Many series of 200 points, each with an ARMA(2,1) fit and a forecast of 12 steps. */
export const cases: Case[] = [
  {
    name: "batch on a pool of two threads",
    async run() {
      if (availableParallelism() < 2) throw new Skipped("needs two cores");
      return poolRows();
    },
  },
  {
    name: "batch through a queue on loopback",
    async run() {
      if (!HAS_REDIS) throw new Skipped("needs redis-server");
      const server = await startRedis();
      const redis = new Redis(server.url);
      const worker = spawn(process.execPath, [COMMAND, "worker", "--queue", server.url]);
      const kill = (): boolean => worker.kill("SIGKILL");
      process.once("exit", kill);
      // A case that runs out of time is sent this signal, which by itself would leave both programs running.
      process.once("SIGTERM", () => process.exit(1));
      try {
        await once(worker.stderr, "data");
        return await queueRows(server.url, redis);
      } finally {
        kill();
        redis.disconnect();
        await server.stop();
      }
    },
  },
];
