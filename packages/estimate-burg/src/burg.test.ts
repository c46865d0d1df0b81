import { dot, indices, seededRandom } from "@kalmar/numerics";
import { describe, expect, test } from "vitest";
import { burg } from "./burg.ts";
import { lattice, unbrokenRuns } from "./lattice.ts";

const random = seededRandom(3);
const y = [0, 0];
while (y.length < 80) y.push(1.1 * y.at(-1) - 0.5 * y.at(-2) + random.normal());

/** The errors of a given autoregression straight from their definition, with no lattice. */
function errors(runs, a) {
  const m = a.length;
  const pairs = runs.flatMap((x) => indices(Math.max(0, x.length - m - 1)).map((t) => x.slice(t, t + m + 2)));
  return [pairs.map((x) => x[m + 1] - dot(a, x.slice(1, -1).reverse())), pairs.map((x) => x[0] - dot(a, x.slice(1)))];
}

describe("burg", () => {
  test.each([
    ["burg", (v, w) => (2 * dot(v, w)) / (dot(v, v) + dot(w, w))],
    ["parcor", (v, w) => dot(v, w) / Math.sqrt(dot(v, v) * dot(w, w))],
    ["partial-regression", (v, w) => dot(v, w) / dot(w, w)],
  ])("%s follows Kitagawa's formula at every order", (method, formula) => {
    const { orders, partialCorrelations } = burg(y, 6, { method, mean: 0 });
    let variance = dot(y, y) / 80;
    for (let m = 0; m < 6; m++) {
      const k = formula(...errors([y], orders[m].coefficients));
      variance *= 1 - k * k;
      expect(partialCorrelations[m]).toBeCloseTo(k, 12);
      expect(orders[m + 1].aic).toBeCloseTo(80 * (Math.log(2 * Math.PI * variance) + 1) + 2 * (m + 2), 9);
    }
  });

  test("pairs no errors across a gap", () => {
    const runs = unbrokenRuns(Float64Array.from(y, (x, t) => ([20, 23, 50, 51].includes(t) ? Number.NaN : x)));
    expect(runs.map((run) => run.length)).toEqual([20, 2, 26, 28]);
    const found = lattice(runs, 4, ({ cross, backward }) => cross / backward);
    found.partialCorrelations.forEach((k, m) => {
      const [v, w] = errors(
        runs.map((run) => [...run]),
        found.coefficients[m],
      );
      expect(k).toBeCloseTo(dot(v, w) / dot(w, w), 12);
    });
  });

  test("says when the regression passes 1, and when nothing is left to predict", () => {
    const growing = indices(30).map((t) => 1.2 ** t + random.normal());
    expect(() => burg(growing, 2, { method: "partial-regression" })).toThrow(/not stationary from order 1/);
    expect(burg(growing, 2).best.stationary).toBe(true);
    expect(() =>
      burg(
        indices(30).map((t) => (-1) ** t),
        2,
      ),
    ).toThrow(/without error at order 1/);
  });

  test("refuses gaps, several channels and unknown methods", () => {
    expect(() => burg(y.with(5, null), 2)).toThrow(/no gaps/);
    expect(() => burg({ values: { a: y, b: y } }, 2)).toThrow(/one channel/);
    expect(() => burg(y, 2, { method: "parcour" })).toThrow(/Did you mean "parcor"/);
  });
});
