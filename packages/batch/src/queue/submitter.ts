// A job's id is the hash of its contents, and its result stays in Redis until the whole batch has been delivered.
// So a second run finds the first one's jobs, waiting or done, and adds only the rest.
import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { KalmarError } from "@kalmar/core";
import { abortable } from "../abortable.ts";
import type { Report, Runner } from "../job.ts";
import { connect } from "./connection.ts";
import { decode, encode, JOB_NAME, QUEUE, REFUSED } from "./protocol.ts";

const WINDOW = 512;
const OUTAGE_MILLISECONDS = 10_000;
const LONGEST_POLL_MILLISECONDS = 100;
const PATIENCE_MILLISECONDS = 3000;
/** What an abandoned run leaves behind goes after a week, when some later job ends. */
const KEEP = { age: 7 * 86_400 };
const RESUME = "Run the same batch again to go on from here.";

/** Sends jobs to the workers of a queue. The plug-ins are only hashed, so that an edit to one voids old results. */
export async function openQueue(
  address: string,
  plugins: readonly string[],
  note?: (message: string) => void,
): Promise<Runner> {
  const seed = createHash("sha256").update(JOB_NAME);
  for (const path of plugins) seed.update(await readFile(path));

  const ended = new AbortController();
  let outage: NodeJS.Timeout | undefined;
  const { bullmq, client, place } = await connect(address, {
    lost(place) {
      note?.(`Lost Redis at ${place}; trying again for ${OUTAGE_MILLISECONDS / 1000} s.`);
      const gone = new KalmarError("unreachable", `Lost Redis at ${place}, and it has not come back. ${RESUME}`);
      outage = setTimeout(() => ended.abort(gone), OUTAGE_MILLISECONDS);
    },
    regained: () => clearTimeout(outage),
  });
  const queue = new bullmq.Queue<string, string>(QUEUE, {
    connection: client,
    defaultJobOptions: { removeOnComplete: KEEP, removeOnFail: KEEP },
    streams: { events: { maxLen: 100 } },
  });
  // Whatever matters also fails a command, and is reported there.
  queue.on("error", () => {});
  const ids = new Set<string>();
  let warned = false;

  async function ensure(id: string, text: string): Promise<void> {
    const state = await queue.getJobState(id);
    if (state === "failed") await queue.remove(id);
    if (state === "failed" || state === "unknown") await queue.add(JOB_NAME, text, { jobId: id });
  }

  async function warnOfNoWorkers(): Promise<void> {
    warned = true;
    // A hosted Redis may refuse to list its clients.
    if ((await queue.getWorkersCount().catch(() => 1)) > 0) return;
    note?.(`No worker has joined the queue at ${place}; waiting for one. Start it with: kalmar worker --queue …`);
  }

  // Asking after the oldest job, unlike listening for events, cannot miss one across a lost connection.
  async function reportOf(id: string, text: string): Promise<Report> {
    for (let waited = 0; ; ) {
      const state = await queue.getJobState(id);
      const job = state === "completed" || state === "failed" ? await queue.getJob(id) : undefined;
      if (job?.returnvalue) return { outcomes: decode(job.returnvalue) };
      // Redis has lost it, or another run of the same batch has finished and cleared it, or its series.
      if (state === "unknown" || job?.data === "") await ensure(id, text);
      else if (job?.failedReason) {
        const reason = job.failedReason;
        return reason.startsWith(REFUSED)
          ? { refusal: `${reason.slice(REFUSED.length)} ${RESUME}` }
          : { crash: reason };
      }
      if (waited > PATIENCE_MILLISECONDS && !warned) await warnOfNoWorkers();
      const pause = Math.min(1 + waited / 4, LONGEST_POLL_MILLISECONDS);
      await sleep(pause, undefined, { signal: ended.signal });
      waited += pause;
    }
  }

  const guarded = <Value>(work: Promise<Value>): Promise<Value> =>
    abortable(work, ended.signal).catch((error: Error) => {
      if (error instanceof KalmarError) throw error;
      throw new KalmarError("unreachable", `The queue at ${place} failed: ${error.message}`);
    });

  return {
    window: WINDOW,
    submit(job) {
      const text = encode(job);
      const id = seed.copy().update(text).digest("hex");
      ids.add(id);
      const added = ensure(id, text);
      // Its failure is reported when the job's turn comes.
      added.catch(() => {});
      return () => guarded(added.then(() => reportOf(id, text)));
    },
    async close(finished) {
      try {
        if (finished) await guarded(Promise.all([...ids].map((id) => queue.remove(id))));
      } catch (error) {
        note?.(`Every result was delivered, but not all were cleared from Redis. ${(error as Error).message}`);
      }
      ended.abort();
      clearTimeout(outage);
      await queue.close();
      client.disconnect();
    },
  };
}
