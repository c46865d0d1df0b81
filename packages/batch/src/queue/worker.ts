import { checkOptions } from "@kalmar/core";
import { loadPlugins } from "@kalmar/io/plugins";
import type { Job } from "../job.ts";
import { checkPlugins } from "../options.ts";
import { openPool, threadCount } from "../pool.ts";
import { connect } from "./connection.ts";
import { decode, encode, JOB_NAME, QUEUE, REFUSED } from "./protocol.ts";

/** The options of `startWorker`. */
export interface WorkerOptions {
  /** A `redis://` or `rediss://` address. */
  readonly queue: string;
  /** Paths of modules whose exported models a job's formula may name. A job can never add to them. */
  readonly plugins?: readonly string[];
  /** The number of threads; one for each core when left out. */
  readonly workers?: number;
  /** Told when the worker is ready, loses or regains its connection, or cannot do a job. */
  readonly onNote?: (message: string) => void;
}

/** A running worker. */
export interface QueueWorker {
  /** Finishes the jobs in hand, takes no more, and disconnects. */
  close(): Promise<void>;
}

// Fits run on other threads, so this one is always free to renew its locks, and they can be short. A dead worker's
// jobs go to another once their locks have run out; only the holder of a lock can store a result.
const RECOVERY = { lockDuration: 5000, lockRenewTime: 1500, stalledInterval: 1000, maxStalledCount: 5 };

/**
 * Does the jobs that `batch` puts on a queue, until it is closed. It outlasts a lost connection.
 *
 * @example
 * const worker = await startWorker({ queue: "redis://127.0.0.1:6379", plugins: ["matern.mjs"] });
 * process.once("SIGTERM", () => worker.close());
 */
export async function startWorker(options: WorkerOptions): Promise<QueueWorker> {
  checkOptions("startWorker", options, ["queue", "plugins", "workers", "onNote"]);
  const { plugins = [], onNote: note } = options;
  const threads = threadCount(options.workers);
  checkPlugins(plugins);
  await loadPlugins(plugins);
  const { bullmq, client, place } = await connect(options.queue, {
    lost: (place) => note?.(`Lost Redis at ${place}; trying again.`),
    regained: (place) => note?.(`Reached Redis at ${place} again.`),
  });
  const pool = await openPool(threads, plugins);

  async function work({ name, data }: { name: string; data: string }): Promise<string> {
    if (name !== JOB_NAME) throw new Error(`${REFUSED}A worker runs ${JOB_NAME}, but the job is from ${name}.`);
    const report = await pool.submit(decode<Job>(data))();
    if ("outcomes" in report) return encode(report.outcomes);
    if ("crash" in report) throw new Error(report.crash);
    throw new Error(`${REFUSED}A worker cannot read the model; give each the same --plugin. ${report.refusal}`);
  }

  let said = "";
  const complain = ({ message }: Error): void => {
    if (client.status === "ready" && message !== said) note?.(message);
    said = message;
  };
  // One job more than there are threads is fetched while they work.
  const worker = new bullmq.Worker<string, string>(QUEUE, work, {
    connection: client,
    concurrency: threads + 1,
    runRetryDelay: 500,
    ...RECOVERY,
  });
  worker.on("error", complain);
  worker.on("failed", (_, error) => complain(error));
  // A finished job stays in Redis for the sake of its result, which is much smaller than its series.
  worker.on("completed", (job) => job.updateData("").catch(() => {}));
  note?.(`Working for the queue at ${place}, on ${threads} ${threads === 1 ? "thread" : "threads"}.`);

  return {
    async close() {
      // With Redis gone, the jobs in hand could not be handed in.
      await worker.close(client.status !== "ready");
      client.disconnect();
      await pool.close(true);
    },
  };
}
