import { readFileSync } from "node:fs";
import { parseSeries } from "@kalmar/io";
import { expect } from "vitest";

/** A series under test/reference/data, such as "open/nile". */
export async function read(name, options = {}) {
  return (await parseSeries(readFileSync(new URL(`../reference/data/${name}.csv`, import.meta.url)), options)).series;
}

/** Holds each number in `wanted`, which may be a list or a record of them, to a relative tolerance. */
export function expectNear(actual, wanted, relative, path = "") {
  if (typeof wanted === "number") {
    expect(Math.abs(actual - wanted), `${path} is ${actual}, not ${wanted}`).toBeLessThanOrEqual(
      relative * Math.abs(wanted),
    );
  } else for (const [key, inner] of Object.entries(wanted)) expectNear(actual[key], inner, relative, `${path}.${key}`);
}

/** The mean of `each` over some values. */
export function average(values, each = (x) => x) {
  return Array.from(values, each).reduce((a, b) => a + b) / values.length;
}
