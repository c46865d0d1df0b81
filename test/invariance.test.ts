// A fit must not depend on the unit of the values, the origin or unit of time, or the order of the rows.
import { parseModel } from "@kalmar/io";
import { fit, forecast } from "@kalmar/library";
import { seededRandom } from "@kalmar/numerics";
import fc from "fast-check";
import { describe, expect, test } from "vitest";

const ROWS = 90;

/** An autoregression with a cycle, in noise, beside a regressor. */
function makeSeries(seed, { irregular, drifting, channels, volatile }) {
  const random = seededRandom(seed);
  const rows = volatile ? 400 : ROWS;
  let [now, last, before, level, variance] = [0, 0, 0, 0, 1];
  const [time, values, other, x] = [[], [], [], []];
  for (let k = 0; k < rows; k++) {
    now += irregular ? 0.6 + 0.8 * random.uniform() : 1;
    const shock = Math.sqrt(variance) * random.normal();
    if (volatile) variance = 0.1 + 0.25 * shock ** 2 + 0.65 * variance;
    [last, before] = [volatile ? shock : 1.2 * last - 0.6 * before + shock, last];
    level += drifting ? 2 * random.normal() : 0;
    time.push(now);
    x.push(random.normal());
    values.push(volatile ? last : level + last + 0.7 * x[k]);
    other.push(0.5 * before + random.normal());
  }
  return { time, columns: channels ? { a: values, b: other } : { a: values }, x };
}

const FAMILIES = [
  ["arma(2,1)", {}],
  ["arima(1,1,0, seasonal=[0,0,1,4])", { drifting: true }],
  ["regression(x) + drift() + ar(2)", {}],
  ["trend() + seasonal(4) + noise()", { drifting: true }],
  ["varma(1,0)", { channels: true }],
  ["car(2) + noise()", { irregular: true }],
  ["czar(2)", { irregular: true }],
  ["carma(2,1)", { irregular: true }],
  ["level() + noise()", { irregular: true, drifting: true }],
  ["smoothTrend() + noise()", { irregular: true, drifting: true }],
  ["garch(1,1)", { volatile: true }],
  ["threshold(1,1)", {}],
];

const seeds = fc.integer({ min: 1, max: 1e6 });
const powers = (least, most) => fc.integer({ min: 10 * least, max: 10 * most }).map((tenths) => 10 ** (tenths / 10));
const check = (...property) =>
  fc.assert(fc.property(...property), {
    seed: Number(process.env.FUZZ_SEED ?? 1),
    numRuns: Number(process.env.FUZZ_RUNS ?? 3),
    endOnFailure: true,
  });

describe.each(FAMILIES)("%s", (formula, kind) => {
  const same = (value) => value;

  /** The fit and its forecasts, after changes to the values, the times, the regressor and the order of rows. */
  function outcome(seed, { value = same, time = same, input = same, order = same } = {}) {
    const made = makeSeries(seed, kind);
    const values = Object.fromEntries(Object.entries(made.columns).map(([name, y]) => [name, order(y.map(value))]));
    const found = fit(parseModel(formula), {
      time: order(made.time.map(time)),
      values,
      inputs: { x: order(made.x.map(input)) },
    });
    const at = [1, 2, 3].map((ahead) => time(made.time.at(-1) + ahead));
    const result = forecast(found, { at, inputs: { x: [1, -1, 0].map(input) } });
    return { found, band: result.channels?.a ?? result };
  }

  /** The same peak, and forecasts within a hundredth of their standard deviation, for values y · factor + offset. */
  function expectSame(changed, plain, factor = 1, offset = 0) {
    const { logLikelihood, observations } = plain.found;
    expect(changed.found.observations).toBe(observations);
    expect(changed.found.logLikelihood + observations * Math.log(factor)).toBeCloseTo(logLikelihood, 3);
    plain.band.sd.forEach((sd, k) => {
      expect(Math.abs((changed.band.mean[k] - offset) / factor - plain.band.mean[k]) / sd).toBeLessThan(0.01);
      expect(Math.abs(changed.band.sd[k] / factor / sd - 1)).toBeLessThan(0.01);
    });
  }

  test("the units of the values and of a regressor only rescale the results", () => {
    check(seeds, powers(-9, 9), powers(-9, 9), (seed, factor, other) => {
      expectSame(outcome(seed, { value: (y) => y * factor, input: (x) => x * other }), outcome(seed), factor);
    });
  });

  test("a pedestal only shifts them", () => {
    check(seeds, powers(3, 8), (seed, offset) => {
      expectSame(outcome(seed, { value: (y) => y + offset }), outcome(seed), 1, offset);
    });
  });

  test("the origin and unit of time change nothing", () => {
    const clocks = fc.oneof(
      fc.constant([86_400_000, 1.7e12]),
      fc.tuple(powers(-6, 6), fc.integer({ min: -1e5, max: 1e5 })).map(([unit, origin]) => [unit, origin * unit]),
    );
    check(seeds, clocks, (seed, [unit, origin]) => {
      expectSame(outcome(seed, { time: (t) => origin + t * unit }), outcome(seed));
    });
  });

  test("the order of the rows changes no bit", () => {
    check(seeds, seeds, (seed, shuffle) => {
      const order = (column) => {
        const random = seededRandom(shuffle);
        return column
          .map((cell) => [random.uniform(), cell])
          .sort(([a], [b]) => a - b)
          .map(([, cell]) => cell);
      };
      const [shuffled, plain] = [outcome(seed, { order }), outcome(seed)];
      expect([JSON.stringify(shuffled.found), shuffled.band]).toEqual([JSON.stringify(plain.found), plain.band]);
    });
  });
});
