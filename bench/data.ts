import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { Series } from "kalmar";
import { parseSeries } from "kalmar/io";
import { seededRandom } from "../packages/numerics/src/random.ts";

/** A path inside the repository. */
export function inRepository(path: string): string {
  return fileURLToPath(new URL(`../${path}`, import.meta.url));
}

/** The series in a file. */
export async function readSeries(path: string): Promise<Series> {
  return (await parseSeries(readFileSync(path))).series;
}

/** The values of a reference data set, such as `open/co2`. */
export async function referenceValues(name: string): Promise<Float64Array> {
  return (await readSeries(inRepository(`test/reference/data/${name}.csv`))).values;
}

/** The ARMA(2,1) that `armaValues` draws from. */
export const ARMA = { ar1: 0.9, ar2: -0.4, ma1: 0.5, sigma2: 1, mean: 0 };

/** A seeded draw from `ARMA`. */
export function armaValues(length: number, seed = 1): Float64Array {
  const { normal } = seededRandom(seed);
  let [last, earlier, shock] = [0, 0, 0];
  return Float64Array.from({ length }, () => {
    const next = normal();
    [earlier, last, shock] = [last, ARMA.ar1 * last + ARMA.ar2 * earlier + next + ARMA.ma1 * shock, next];
    return last;
  });
}

/** A wandering level in unit noise, with a season of 12 of the given amplitude. */
export function structuralValues(length: number, amplitude: number): Float64Array {
  const { normal } = seededRandom(2);
  let level = 0;
  return Float64Array.from({ length }, (_, k) => {
    level += 0.3 * normal();
    return level + amplitude * Math.sin((Math.PI * k) / 6) + normal();
  });
}
