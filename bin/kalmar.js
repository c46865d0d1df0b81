#!/usr/bin/env node
import { existsSync } from "node:fs";

const command = new URL("../dist/command.js", import.meta.url);
if (existsSync(command)) {
  await import(command.href);
} else {
  console.error(
    "kalmar: this copy has not been built, as happens after an install with --ignore-scripts.\n" +
      "Install it again without that flag, or run `npm run build` in a clone.",
  );
  process.exitCode = 1;
}
