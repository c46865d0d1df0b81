// `npm start`: the command line, from a checkout that may never have been installed or built.
import { setUp } from "./checkout.mjs";

await setUp("modules");
// npm runs scripts from the repository's root, but paths mean what they meant where the user typed them.
process.chdir(process.env.INIT_CWD ?? ".");
await import("../bin/kalmar.js");
