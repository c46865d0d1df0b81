export { type VarmaOptions, varma } from "./varma.ts";
