export { type VarmaName, type VarmaOptions, varma } from "./varma.ts";
