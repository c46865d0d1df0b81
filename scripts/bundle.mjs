// Runs tsdown.config.ts. tsdown's own command would greet every new user with a notice about its future releases.
import { build } from "tsdown";

await build({ logLevel: "warn" });
