import { expect, test } from "vitest";
import { exp2, logOfProduct, multiplyInto, turn } from "./elementary.ts";
import { Graph } from "./graph.ts";
import { encodeLoop } from "./loop.ts";
import { instantiate, reserve } from "./machine.ts";

/** Runs a loop over one column, and gives the memory with the place of the records. */
function run(g, loop, column, frame = {}) {
  const records = g.frame.length + column.length;
  const compiled = instantiate(encodeLoop(g, loop, { columns: [g.frame.length], records, tape: 0 }));
  const heap = reserve(records + 2 * loop.records.length * column.length);
  heap.set(Object.assign([...g.frame, ...column], frame));
  compiled(column.length);
  return { heap, records };
}

function tabulate(make, column) {
  const g = new Graph();
  const { heap, records } = run(g, { next: new Map(), records: [make(g, g.column(0))] }, column);
  return column.map((_, k) => [heap[records + 2 * k], heap[records + 2 * k + 1]]);
}

const spread = (count, low, high) => Array.from({ length: count }, (_, k) => low + ((high - low) * k) / (count - 1));

test("exp2 is right to a few units in the last place, and stops at its floor", () => {
  const xs = spread(3001, -149.3, 0);
  const worst = Math.max(...tabulate(exp2, xs).map(([y], k) => Math.abs(y / 2 ** xs[k] - 1)));
  expect(worst).toBeLessThan(3 * Number.EPSILON);
  expect(tabulate(exp2, [0, -1e300]).map(([y]) => y)).toEqual([1, 2 ** -150]);
});

test("turn gives the cosine and sine at any phase", () => {
  const xs = [...spread(2001, -4, 4), 1e9 + 0.25, 2 ** 45 + 1.125];
  tabulate(turn, xs).forEach(([cosine, sine], k) => {
    const angle = Math.PI * (xs[k] - 2 * Math.round(xs[k] / 2));
    expect(Math.hypot(cosine - Math.cos(angle), sine - Math.sin(angle))).toBeLessThan(4 * Number.EPSILON);
  });
  expect(Math.abs(tabulate(turn, [1e300])[0][0])).toBe(1);
});

test("a product of huge or tiny factors keeps its logarithm", () => {
  for (const size of [1e250, 1e-250]) {
    const g = new Graph();
    const product = { mantissa: g.variable(), exponents: g.variable() };
    const after = multiplyInto(g, product, g.column(0));
    const next = new Map([
      [product.mantissa, after.mantissa],
      [product.exponents, after.exponents],
    ]);
    const { heap } = run(g, { next, records: [] }, Array(1000).fill(size), { [product.mantissa.detail]: 1 });
    expect(logOfProduct(heap, product, 1000) / (1000 * Math.log(size))).toBeCloseTo(1, 14);
  }
});

test.each([3, 40])("%i variables all take their next values at once, in registers or in memory", (count) => {
  const g = new Graph();
  const ring = Array.from({ length: count }, () => g.variable());
  const next = new Map(ring.map((variable, k) => [variable, ring.at(k - 1)]));
  const { heap } = run(g, { next, records: [] }, [0, 0], Object.fromEntries(ring.map(({ detail }, k) => [detail, k])));
  expect(ring.map(({ detail }) => heap[detail])).toEqual(ring.map((_, k) => (k + count - 2) % count));
});

test("equal expressions are one node, and zeros, ones and idle shuffles fold away", () => {
  const g = new Graph();
  const [a, b] = [g.variable(), g.variable()];
  expect(g.multiply(a, b)).toBe(g.multiply(b, a));
  expect(g.add(g.multiply(a, g.zero), g.multiply(g.one, b))).toBe(b);
  expect(g.pair(g.lane(a, 0), g.lane(a, 1))).toBe(a);
  expect(g.swap(g.swap(a))).toBe(a);
});
