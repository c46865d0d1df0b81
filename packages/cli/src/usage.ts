import { didYouMean } from "@kalmar/core";
import type { CommanderError } from "commander";
import type { Command } from "./command.ts";
import { allCommands } from "./commands/index.ts";
import { flagName } from "./flag.ts";

const flagsOf = ({ flags }: Command): string[] => Object.keys(flags).map(flagName);

async function unknownFlag(flag: string, command: Command): Promise<string> {
  if (flagsOf(command).includes(flag)) return `${flag} takes no value.`;
  const owners = (await allCommands()).filter((other) => flagsOf(other).includes(flag));
  if (owners.length > 0) {
    return `${command.name} has no ${flag}; it belongs to ${owners.map(({ name }) => name).join(", ")}.`;
  }
  return didYouMean("option", flag, flagsOf(command));
}

/** One of commander's refusals of a command's arguments, in Kalmar's words. */
export async function usageMessage({ code, message }: CommanderError, command: Command): Promise<string> {
  const named = /'(.*)'/s.exec(message)?.[1] ?? "";
  const more = `See kalmar ${command.name} --help.`;
  switch (code) {
    case "commander.unknownOption":
      return `${await unknownFlag(named.split("=")[0], command)} ${more}`;
    case "commander.missingArgument":
      return `${command.name} needs a FILE, or - for standard input, as in: ${command.examples[0]}`;
    case "commander.optionMissingArgument":
      return `${named.split(" ")[0]} needs a value. ${more}`;
    case "commander.excessArguments": {
      const hint = "model" in command.flags ? 'Put a formula in quotes, as in --model "car(1) + noise()".' : more;
      return `${command.name} takes ${command.file ? "one" : "no"} FILE. ${hint}`;
    }
    default:
      return `${message.replace(/^error: /, "")}. ${more}`;
  }
}
