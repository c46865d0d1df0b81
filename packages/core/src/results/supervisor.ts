import { checkBetween, quote } from "../checks.ts";
import { KalmarError } from "../error.ts";
import type { Supervision, Supervisor } from "./estimator.ts";

/** The least time between two reports of progress, in milliseconds. */
const REPORT_INTERVAL = 50;

/** Starts the clock of one call. */
export function supervise({ signal, timeLimit, onProgress }: Supervision): Supervisor {
  if (timeLimit !== undefined && timeLimit !== 0 && timeLimit !== Infinity)
    checkBetween("timeLimit, in seconds,", timeLimit, 0);
  if (onProgress !== undefined && typeof onProgress !== "function") {
    throw new KalmarError("bad-option", `onProgress must be a function; got ${quote(onProgress)}.`);
  }
  if (signal !== undefined && typeof signal?.aborted !== "boolean") {
    throw new KalmarError("bad-option", `signal must be an AbortSignal; got ${quote(signal)}.`);
  }
  const began = performance.now();
  const best = new Map<string, number>();
  let [evaluations, reported] = [0, -Infinity];
  const checkSignal = (): void => {
    if (signal?.aborted) throw new KalmarError("aborted", "The call was aborted by its signal.");
  };
  checkSignal();
  return {
    tick({ formula }, value) {
      evaluations++;
      if (onProgress && value > -Infinity) {
        const logLikelihood = Math.max(value, best.get(formula) ?? value);
        best.set(formula, logLikelihood);
        const elapsedMilliseconds = performance.now() - began;
        if (elapsedMilliseconds - reported >= REPORT_INTERVAL) {
          reported = elapsedMilliseconds;
          onProgress({ model: formula, evaluations, logLikelihood, elapsedMilliseconds });
        }
      }
      checkSignal();
    },
    expired() {
      checkSignal();
      return timeLimit !== undefined && performance.now() - began >= 1000 * timeLimit;
    },
  };
}
