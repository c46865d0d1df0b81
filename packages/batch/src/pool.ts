import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { checkWhole } from "@kalmar/core";
import type { Report, Runner } from "./job.ts";

const MOST_THREADS = 1024;
/** Results leave in order, so this many jobs for each thread let the others go on past a slow one. */
const WINDOW_PER_THREAD = 32;

/** The number of threads that an option asks for. */
export function threadCount(workers: number = availableParallelism()): number {
  return checkWhole("workers", workers, 1, MOST_THREADS);
}

/** Threads that load the plug-ins at the given paths. */
export async function openPool(threads: number, plugins: readonly string[]): Promise<Runner> {
  // tinypool is an ES module only, which `require` cannot load.
  const { Tinypool } = await import("tinypool");
  const pool = new Tinypool({
    filename: pathToFileURL(createRequire(import.meta.url).resolve("#batch-thread")).href,
    minThreads: threads,
    maxThreads: threads,
    workerData: plugins.map((path) => resolve(path)),
    // Threads inherit the process's flags, and this one, which goes with `node -e`, would stop them from starting.
    execArgv: process.execArgv.some((flag) => flag.startsWith("--input-type")) ? [] : undefined,
  });
  let broken: Error | undefined;
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => {
    closing ??= pool.destroy();
    return closing;
  };
  // A thread that fails with no job in hand, as one does that cannot start, is no fault of any series.
  pool.on("error", (error: Error) => {
    broken ??= error;
    close().catch(() => {});
  });
  const failure = (error: Error): Report =>
    broken ? { refusal: `A thread cannot run: ${broken.message}` } : { crash: error?.message ?? "it gave no reason" };
  return {
    window: WINDOW_PER_THREAD * threads,
    submit(job) {
      const report: Promise<Report> = broken ? Promise.resolve(failure(broken)) : pool.run(job).catch(failure);
      return () => report;
    },
    close,
  };
}
