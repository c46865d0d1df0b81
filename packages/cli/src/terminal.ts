import { terminalText } from "@kalmar/io";

/** What a command has of the process around it. Tests pass their own. */
export interface Terminal {
  /** Writes to standard output, and settles when more may be written. */
  write(text: string): Promise<void>;
  /** Writes to standard error, at once. */
  writeError(text: string): void;
  /** Which streams are a person's screen or keyboard. */
  readonly interactive: { readonly input: boolean; readonly output: boolean; readonly error: boolean };
}

/** The process's own streams. A reader that has gone, as `head` does, ends the process quietly. */
export function processTerminal(): Terminal {
  const { stdout, stderr } = process;
  for (const stream of [stdout, stderr]) {
    stream.on("error", (error: NodeJS.ErrnoException) => {
      // Losing the warnings is no reason to lose the result.
      if (stream === stderr) return;
      if (error.code !== "EPIPE") stderr.write(`kalmar: Cannot write the output: ${error.message}\n`);
      process.exit(error.code === "EPIPE" ? 0 : 1);
    });
  }
  return {
    write: (text) => new Promise((resolve) => stdout.write(text, (error) => error || resolve())),
    writeError: (text) => void stderr.write(text),
    interactive: {
      get input(): boolean {
        return process.stdin.isTTY === true;
      },
      output: stdout.isTTY === true,
      error: stderr.isTTY === true,
    },
  };
}

/** Says something on standard error, in at most two lines. `kalmar` labels an error. */
export function tell(terminal: Terminal, label: "note" | "warning" | "kalmar", message: string): void {
  const [first, ...rest] = message.trim().split(/\s*\n\s*/);
  const lines = rest.length > 0 ? [first, rest.join(" ")] : [first];
  terminal.writeError(`${label}: ${lines.map((line) => terminalText(line)).join("\n")}\n`);
}
