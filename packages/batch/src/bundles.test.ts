import { expect, test } from "vitest";
import { bundles } from "./bundles.ts";

async function sizes(count: number, length: number) {
  const found = [];
  const entries = Array.from({ length: count }, (_, id) => ({ id, series: new Float64Array(length) }));
  for await (const { tasks } of bundles(entries)) found.push(tasks.length);
  return found;
}

test("a small batch has a job for each series, and a large one grows to 64 a job", async () => {
  expect(await sizes(128, 3)).toEqual(Array(128).fill(1));
  const large = await sizes(5000, 3);
  expect(Math.max(...large)).toBe(64);
  expect(large.reduce((a, b) => a + b)).toBe(5000);
});

test("long series travel in smaller company", async () => {
  expect(Math.max(...(await sizes(400, 9000)))).toBe(2);
});
