import type { Command } from "../command.ts";

/** The commands, in the order of --help. Each is loaded only when it is needed, so that start-up stays short. */
export const COMMANDS: Readonly<Record<string, () => Promise<Command>>> = {
  fit: async () => (await import("./fit.ts")).fitCommand,
  select: async () => (await import("./select.ts")).selectCommand,
  forecast: async () => (await import("./forecast.ts")).forecastCommand,
  backtest: async () => (await import("./backtest.ts")).backtestCommand,
  smooth: async () => (await import("./smooth.ts")).smoothCommand,
  filter: async () => (await import("./filter.ts")).filterCommand,
  simulate: async () => (await import("./simulate.ts")).simulateCommand,
  spectrum: async () => (await import("./spectrum.ts")).spectrumCommand,
  diagnose: async () => (await import("./diagnose.ts")).diagnoseCommand,
  acf: async () => (await import("./acf.ts")).acfCommand,
  decompose: async () => (await import("./decompose.ts")).decomposeCommand,
  segment: async () => (await import("./segment.ts")).segmentCommand,
  batch: async () => (await import("./batch.ts")).batchCommand,
  worker: async () => (await import("./worker.ts")).workerCommand,
};

/** Every command, for the overview in --help and for hints. */
export function allCommands(): Promise<Command[]> {
  return Promise.all(Object.values(COMMANDS).map((load) => load()));
}
