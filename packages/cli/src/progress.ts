import type { Progress } from "@kalmar/core";
import { terminalText } from "@kalmar/io";
import type { Terminal } from "./terminal.ts";

/** Quick work shows nothing. */
export const QUIET_MILLISECONDS = 400;
const WIDTH = 79;
/** Clears the line that the cursor is on. */
export const ERASE = "\r\x1b[K";

/** Runs `work` with a listener that keeps one line of progress on a terminal. Elsewhere there is no listener. */
export function withProgress<Result>(
  terminal: Terminal,
  work: (onProgress?: (progress: Progress) => void) => Result,
): Result {
  if (!terminal.interactive.error) return work();
  let shown = false;
  try {
    return work(({ model, evaluations, logLikelihood, elapsedMilliseconds }) => {
      if (elapsedMilliseconds < QUIET_MILLISECONDS) return;
      shown = true;
      const best = Number.isFinite(logLikelihood) ? `, best ${logLikelihood.toFixed(2)}` : "";
      const line = `${(elapsedMilliseconds / 1000).toFixed(1)} s, ${evaluations} evaluations${best}: ${terminalText(model)}`;
      terminal.writeError(ERASE + line.slice(0, WIDTH));
    });
  } finally {
    if (shown) terminal.writeError(ERASE);
  }
}
