import { csvChunks } from "@kalmar/io";
import type { Command, Invocation } from "../command.ts";
import { type Flags, type FlagValues, group, misuse, toggle } from "../flag.ts";
import { type Terminal, tell } from "../terminal.ts";
import { DRAWING_FLAGS, writeDrawings } from "./drawings.ts";
import { jsonPieces } from "./json.ts";
import type { Outcome } from "./outcome.ts";
import { textPieces } from "./text.ts";

/** The flags that choose the form of the output. */
export const OUTPUT_FLAGS = group("Output", {
  json: toggle("print the library's result as JSON"),
  csv: toggle("print the series in the result as CSV"),
  ...DRAWING_FLAGS,
});

const WRITE_SIZE = 1 << 16;

/** Writes text in large parts, each only when the reader has taken the last. */
async function writePieces(pieces: Iterable<string>, terminal: Terminal): Promise<void> {
  let pending = "";
  for (const piece of pieces) {
    pending += piece;
    if (pending.length < WRITE_SIZE) continue;
    await terminal.write(pending);
    pending = "";
  }
  await terminal.write(pending);
}

/** The one output step of every analysis: the result on standard output, then its warnings on standard error. */
async function present(
  outcome: Outcome,
  { flags, terminal }: Invocation<FlagValues<typeof OUTPUT_FLAGS>>,
): Promise<void> {
  if (flags.json) {
    await writePieces(jsonPieces(outcome.result), terminal);
    await terminal.write("\n");
  } else if (flags.csv) {
    await writePieces(csvChunks(outcome.columns().map(({ name, cells }) => [name, cells] as const)), terminal);
  } else {
    await writePieces(textPieces(outcome.blocks(), terminal.interactive.output), terminal);
  }
  for (const warning of new Set([...(outcome.fit?.warnings ?? []), ...(outcome.warnings ?? [])])) {
    tell(terminal, "warning", warning);
  }
}

/** A command that finds one `Outcome`. It gains the output flags, and the output step. */
export function analysis<Declared extends Flags>({
  analyse,
  ...command
}: Omit<Command<Declared>, "run"> & {
  analyse(invocation: Invocation<FlagValues<Declared> & FlagValues<typeof OUTPUT_FLAGS>>): Promise<Outcome>;
}): Command {
  return {
    ...command,
    flags: { ...command.flags, ...OUTPUT_FLAGS },
    async run(invocation: Invocation<FlagValues<Declared> & FlagValues<typeof OUTPUT_FLAGS>>): Promise<void> {
      if (invocation.flags.json && invocation.flags.csv) throw misuse("Give --json or --csv, not both.");
      const outcome = await analyse(invocation);
      // Files first, since a closed pipe ends the process; but a file that fails must not cost the result.
      await writeDrawings(outcome, invocation).finally(() => present(outcome, invocation));
    },
  };
}
