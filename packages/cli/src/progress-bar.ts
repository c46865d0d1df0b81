import { ERASE, QUIET_MILLISECONDS } from "./progress.ts";
import type { Terminal } from "./terminal.ts";

const CELLS = 24;
const FRAME_MILLISECONDS = 200;

/** One line on standard error that follows a count of series. Off a terminal it shows nothing. */
export interface ProgressBar {
  advance(failed: boolean): void;
  /** Clears the line for other text. The bar comes back by itself. */
  hide(): void;
  stop(): void;
}

function duration(seconds: number): string {
  if (seconds < 100) return `${Math.ceil(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** The bar's text. */
export function barText(done: number, failed: number, total: number, seconds: number): string {
  const bar = "#".repeat(Math.floor((CELLS * done) / total)).padEnd(CELLS, "-");
  const left = done > 0 ? `, ${duration((seconds * (total - done)) / done)} left` : "";
  return `[${bar}] ${done}/${total}${failed > 0 ? `, ${failed} failed` : ""}${left}`;
}

/** Starts a bar for `total` series. */
export function progressBar(terminal: Terminal, total: number): ProgressBar {
  const started = performance.now();
  let [done, failures, shown] = [0, 0, false];
  const draw = (): void => {
    const elapsed = performance.now() - started;
    if (elapsed < QUIET_MILLISECONDS) return;
    shown = true;
    terminal.writeError(ERASE + barText(done, failures, total, elapsed / 1000));
  };
  const hide = (): void => {
    if (shown) terminal.writeError(ERASE);
    shown = false;
  };
  const timer = terminal.interactive.error ? setInterval(draw, FRAME_MILLISECONDS) : undefined;
  return {
    advance(failed) {
      done++;
      if (failed) failures++;
    },
    hide,
    stop() {
      clearInterval(timer);
      hide();
    },
  };
}
