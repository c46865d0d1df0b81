// The command. From source: npx tsx packages/cli/src/main.ts fit FILE
import { run } from "./program.ts";
import { processTerminal } from "./terminal.ts";

process.exitCode = await run(process.argv.slice(2), processTerminal());
