import { expect, test, vi } from "vitest";
import { once, withLazyFields } from "./lazy.ts";

test("a lazy field is worked out on its first reading, and not again", () => {
  const work = vi.fn(() => [1, 2]);
  const record = withLazyFields({ size: 2 }, { state: once(work) });
  expect([record.size, work.mock.calls.length]).toEqual([2, 0]);
  expect(record.state).toBe(record.state);
  expect(work).toHaveBeenCalledOnce();
});

test("a spread, JSON and a structured clone see each record's own lazy fields, and nothing more", () => {
  const [first, second] = [1, 2].map((n) => withLazyFields({ n }, { twice: () => 2 * n }));
  expect({ ...first }).toStrictEqual({ n: 1, twice: 2 });
  expect(JSON.stringify(second)).toBe('{"n":2,"twice":4}');
  expect(structuredClone(second)).toEqual({ n: 2, twice: 4 });
});
