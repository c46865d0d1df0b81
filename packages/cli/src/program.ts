import { KalmarError, own, quote, unknownName } from "@kalmar/core";
import { CommanderError, Option, Command as Parser } from "commander";
import { version } from "../../../package.json" with { type: "json" };
import type { Command } from "./command.ts";
import { allCommands, COMMANDS } from "./commands/index.ts";
import { type Flag, flagName, misuse } from "./flag.ts";
import { type Terminal, tell } from "./terminal.ts";
import { usageMessage } from "./usage.ts";

const HELP = ["help", "--help", "-h"];

function optionOf(key: string, flag: Flag<unknown>): Option {
  const name = flagName(key);
  const { placeholder, help, parse, heading = "Options" } = flag;
  const option = new Option(placeholder ? `${name} <${placeholder}>` : name, help).helpGroup(`${heading}:`);
  if (!parse) return option;
  return option.argParser((given: string, earlier: unknown) => {
    // commander would take the next flag for this one's value.
    if (/^--[a-z][a-z-]*$/.test(given)) throw misuse(`${name} needs a value, but ${given} follows it.`);
    if (earlier === undefined) return parse(given, name);
    if (!flag.merge) throw misuse(`${name} is given twice.`);
    return flag.merge(earlier, parse(given, name));
  });
}

function examplesText(examples: readonly string[]): string {
  return `\nExample${examples.length > 1 ? "s" : ""}:\n${examples.map((example) => `  ${example}\n`).join("")}`;
}

async function overview(): Promise<string> {
  const commands = await allCommands();
  const parser = new Parser("kalmar")
    .description("State-space models of time series, on regular or irregular times.")
    .usage("<command> FILE [options]")
    .version(version, "--version", "show the version")
    .helpOption("-h, --help", "show this, or after a command its options")
    .helpCommand(false);
  for (const { name, summary } of commands) parser.command(name).description(summary);
  return parser.helpInformation() + examplesText(commands.slice(0, 3).map(({ examples }) => examples[0]));
}

async function runCommand(command: Command, args: readonly string[], terminal: Terminal): Promise<void> {
  const parser = new Parser(`kalmar ${command.name}`)
    .description(command.summary)
    .helpOption("-h, --help", "show this")
    .exitOverride()
    .showSuggestionAfterError(false)
    .configureOutput({ writeOut: () => {}, outputError: () => {} });
  if (command.file) {
    parser.argument(command.file.optional ? "[FILE]" : "<FILE>", `${command.file.meaning}; - for standard input`);
  }
  for (const [key, flag] of Object.entries(command.flags)) parser.addOption(optionOf(key, flag));
  try {
    parser.parse(args, { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode !== 0) throw misuse(await usageMessage(error, command));
    return terminal.write(parser.helpInformation() + examplesText(command.examples));
  }
  const invocation = { file: parser.args[0], flags: parser.opts(), terminal };
  if (Object.keys(invocation.flags).some((key) => command.flags[key].writes)) {
    (await import("./targets.ts")).checkTargets(command.flags, invocation);
  }
  return command.run(invocation);
}

async function dispatch([first = "help", ...rest]: readonly string[], terminal: Terminal): Promise<void> {
  if (first === "--version" || first === "-V") return terminal.write(`${version}\n`);
  if (HELP.includes(first)) {
    const topic = rest.find((word) => !HELP.includes(word));
    return topic ? dispatch([topic, "--help"], terminal) : terminal.write(await overview());
  }
  const load = own(COMMANDS, first);
  if (load) return runCommand(await load(), rest, terminal);
  const names = Object.keys(COMMANDS);
  if (/^\w+$/.test(first)) throw unknownName("bad-option", "command", first, names);
  throw misuse(`Begin with a command, as in kalmar fit FILE. The commands are ${names.join(", ")}.`);
}

function failureMessage(error: unknown): string {
  if (error instanceof KalmarError) return error.message;
  const cause = error instanceof Error ? `${error.name}: ${error.message}` : quote(error);
  return `${cause} (a fault in a plug-in or in Kalmar; KALMAR_DEBUG=1 shows where).`;
}

/** Runs the command line on the arguments after `kalmar`, and gives its exit status. */
export async function run(args: readonly string[], terminal: Terminal): Promise<number> {
  try {
    await dispatch(args, terminal);
    return 0;
  } catch (error) {
    if (process.env.KALMAR_DEBUG) throw error;
    tell(terminal, "kalmar", failureMessage(error));
    return 1;
  }
}
