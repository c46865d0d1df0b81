// The entry point `kalmar/batch`. All of it is promised for good.
export { type BatchResult, batch } from "./batch.ts";
export type { BatchEntry } from "./bundles.ts";
export type { BatchOptions } from "./options.ts";
export { type QueueWorker, startWorker, type WorkerOptions } from "./queue/worker.ts";
