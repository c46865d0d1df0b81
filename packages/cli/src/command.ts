import type { Flags, FlagValues } from "./flag.ts";
import type { Terminal } from "./terminal.ts";

/** One run of a command. */
export interface Invocation<Given> {
  /** FILE, or `-` for standard input. */
  readonly file?: string;
  readonly flags: Given;
  readonly terminal: Terminal;
}

/** A command of the command line. To add one, write its file under commands/ and list it in commands/index.ts. */
export interface Command<Declared extends Flags = Flags> {
  readonly name: string;
  /** One sentence. */
  readonly summary: string;
  /** What FILE is; left out by a command that takes none. */
  readonly file?: { readonly meaning: string; readonly optional?: boolean };
  readonly flags: Declared;
  /** Whole command lines, shown by --help. */
  readonly examples: readonly [string, ...string[]];
  run(invocation: Invocation<FlagValues<Declared>>): Promise<void>;
}
