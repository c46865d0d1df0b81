import { startWorker } from "@kalmar/batch";
import type { Command } from "../command.ts";
import { misuse } from "../flag.ts";
import { MODEL_FLAGS } from "../options/model.ts";
import { RUNNING_FLAGS } from "../options/queue.ts";
import { tell } from "../terminal.ts";

const FLAGS = { ...RUNNING_FLAGS, plugin: MODEL_FLAGS.plugin };
const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** Settles at the first signal to stop. A second one ends the process at once, as usual. */
function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    const stop = (): void => {
      for (const signal of SIGNALS) process.off(signal, stop);
      resolve();
    };
    for (const signal of SIGNALS) process.on(signal, stop);
  });
}

/** `kalmar worker`. */
export const workerCommand: Command<typeof FLAGS> = {
  name: "worker",
  summary: "Do the jobs that kalmar batch puts on a queue, until stopped.",
  flags: FLAGS,
  examples: ["kalmar worker --queue redis://127.0.0.1:6379"],
  async run({ flags: { queue, workers, plugin: plugins }, terminal }) {
    if (queue === undefined) throw misuse("worker needs --queue, as in --queue redis://127.0.0.1:6379.");
    const onNote = (message: string): void => tell(terminal, "note", message);
    const worker = await startWorker({ queue, workers, plugins, onNote });
    await stopSignal();
    onNote("Finishing the jobs in hand; a second signal leaves them to other workers.");
    await worker.close();
  },
};
