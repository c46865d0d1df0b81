// node scripts/set-up.mjs [dependencies | modules | package]
import { setUp } from "./checkout.mjs";

await setUp(process.argv[2] ?? "modules");
