import { spawn } from "node:child_process";
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { Redis } from "ioredis";
import { arma, fit, forecast } from "kalmar";
import { type BatchEntry, type BatchOptions, batch } from "kalmar/batch";
import { HAS_REDIS, startRedis } from "../../packages/batch/src/fixtures/redis-server.ts";
import { type Case, type Row, Skipped, within } from "../case.ts";
import { ARMA, armaValues, inRepository } from "../data.ts";
import { median, timeAsync, timeOnce } from "../timing.ts";

const [POINTS, STEPS] = [200, 12];
const LOOP_SECONDS = 8;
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

async function poolRows(): Promise<Row[]> {
  const model = arma(2, 1);
  const [all, expected]: [BatchEntry<number>[], number[]] = [[], []];
  // As many series as a plain loop gets through in the time. Both sides start cold.
  let seconds = 0;
  while (seconds < LOOP_SECONDS) {
    const series = armaValues(POINTS, all.length + 1);
    const one = timeOnce(() => forecast(fit(model, series), { steps: STEPS }).mean[STEPS - 1]);
    all.push({ id: all.length, series });
    expected.push(one.value);
    seconds += one.seconds;
  }
  const pool = await timeAsync(() => forecasts(all, { workers: 2 }));
  const single = await timeAsync(() => forecasts(all, { workers: 1 }));
  const each = (total: number): { seconds: number } => ({ seconds: total / all.length });
  const shared = { part: `each of ${all.length.toLocaleString("en")} series`, kalmar: each(pool.seconds) };
  const target = { timesFaster: 1.7 };
  return [
    {
      ...shared,
      peer: "`workers: 1`",
      theirs: each(single.seconds),
      target,
      answers: within(0, "forecasts", pool.value, single.value),
    },
    {
      ...shared,
      peer: "a plain loop",
      theirs: each(seconds),
      target,
      answers: within(0, "forecasts", pool.value, expected),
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
  const before = await usageOf(redis);
  let held = before;
  const queued = await forecasts(many, { queue, fixed }, async () => {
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
    await forecasts(many.slice(0, 1000), { fixed }),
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
      const worker = spawn(process.execPath, [inRepository("bin/kalmar.js"), "worker", "--queue", server.url]);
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
