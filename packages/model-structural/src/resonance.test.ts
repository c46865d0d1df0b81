import { seededRandom } from "@kalmar/numerics";
import { expect, test } from "vitest";
import { findResonances } from "./resonance.ts";

const random = seededRandom(1);
let now = 0;
const time = new Float64Array(200).map(() => {
  now -= Math.log(random.uniform());
  return now;
});
const values = time.map((t) => Math.sin(2 * Math.PI * 1.3 * t) + random.normal());

test("uneven times show a sinusoid above their mean rate", () => {
  expect(findResonances(time, values, 3, 2)[0].frequency).toBeCloseTo(1.3, 2);
});

test("a score is the sum over all pairs of rows", () => {
  const [{ frequency, damping, score }] = findResonances(time, values, 3, 1);
  let [total, weights] = [0, 0];
  for (let i = 0; i < time.length; i++) {
    for (let j = 0; j < i; j++) {
      const gap = time[i] - time[j];
      total += values[i] * values[j] * Math.exp(-damping * gap) * Math.cos(2 * Math.PI * frequency * gap);
      weights += Math.exp(-2 * damping * gap) / 2;
    }
  }
  expect(score).toBeCloseTo(total / Math.sqrt(weights), 8);
});
