// node scripts/readme-plot.mjs: draws docs/images/readme.svg with the built package.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { setUp } from "./checkout.mjs";

await setUp("modules");
const { car, fit, forecast, noise, sum } = await import("kalmar");
const { parseSeries } = await import("kalmar/io");
const { plot } = await import("kalmar/report");

const { series } = await parseSeries(readFileSync(new URL("../examples/data/ozone.csv", import.meta.url)));
const found = fit(sum(car(1), noise()), series);
const title = `New York's ozone, read on 116 of 153 days: ${found.model}`;

const folder = new URL("../docs/images/", import.meta.url);
mkdirSync(folder, { recursive: true });
writeFileSync(new URL("readme.svg", folder), plot(forecast(found, { steps: 15 }), { fit: found, title, width: 760 }));
