// Every linear model goes through the same checks. A new one joins by a line in MODELS.
import { contextOf, defineModel, globalName, meanNames, positive, real, series, systemOf } from "@kalmar/core";
import * as k from "@kalmar/library";
import { seededRandom } from "@kalmar/numerics";

const { sum, noise } = k;

const matern = defineModel({
  name: "matern",
  parameters: { rate: positive(), variance: positive() },
  stateSpace: ({ rate, variance }) => ({
    drift: [
      [0, 1],
      [-rate * rate, -2 * rate],
    ],
    diffusion: [
      [0, 0],
      [0, 4 * rate ** 3 * variance],
    ],
    observation: [[1, 0]],
  }),
});

const coupled = (initial) =>
  defineModel({
    name: "coupled",
    parameters: { rate: positive(), link: real() },
    stateSpace: ({ rate, link }) => ({
      drift: [
        [-rate, link, 0],
        [-link, -0.3, 0.2],
        [0, -0.2, -1],
      ],
      diffusion: [
        [1, 0.3, 0],
        [0.3, 0.5, 0],
        [0, 0, 0.2],
      ],
      observation: [
        [1, 0, 0.5],
        [0.2, 1, 0],
      ],
      observationNoise: [
        [0.3, 0.1],
        [0.1, 0.2],
      ],
      initial,
    }),
  });

const tracker = defineModel({
  name: "tracker",
  parameters: { jolt: positive() },
  stateSpace: ({ jolt }) => ({
    transition: ({ dt }) => [
      [1, dt, 0],
      [0, 0.9, 0.1],
      [0, 0, 0.5],
    ],
    stateNoise: ({ dt }) => [
      [0, 0, 0],
      [0, jolt * dt, 0],
      [0, 0, 0.3],
    ],
    control: { inputs: ["x"], matrix: ({ dt }) => [[0], [dt], [0.5]] },
    observation: ({ input }) => [
      [1, 0, 0],
      [0, input("w"), 1],
    ],
    observationNoise: ({ index }) => [
      [0.5, 0.1],
      [0.1, 0.4 + 0.01 * index],
    ],
    initial: {
      mean: [0, 1, 0],
      covariance: [
        [4, 0, 0],
        [0, 1, 0],
        [0, 0, 1],
      ],
      diffuse: [0],
    },
  }),
});

const steered = defineModel({
  name: "steered",
  parameters: { drag: positive() },
  stateSpace: ({ drag }) => ({
    drift: [
      [0, 1],
      [0, -drag],
    ],
    diffusion: [
      [0, 0],
      [0, 1],
    ],
    control: {
      inputs: ["x", "w"],
      matrix: [
        [0, 0.3],
        [1, 0],
      ],
    },
    observation: [[1, 0]],
    observationNoise: [[0.2]],
    initial: "diffuse",
  }),
});

/** The model, the times that it takes, and its number of channels. */
export const MODELS = [
  [k.ar(2), "grid"],
  [k.arma(2, 2), "grid"],
  [k.arima(1, 1, 1), "grid"],
  [k.arima(0, 1, 1, { seasonal: [1, 1, 1, 3] }), "grid"],
  [sum(k.arima(1, 1, 0), noise()), "grid"],
  [sum(k.arima(0, 1, 1), k.drift(), k.regression("x")), "grid"],
  [sum(k.ar(1), k.ar(2), noise()), "grid"],
  [sum(k.ar(1), k.car(2), k.regression("x", "w")), "grid"],
  [sum(k.trend(), k.seasonal(4), noise()), "grid"],
  [sum(k.arma(1, 1), k.transfer("x", { delay: 1, denominator: 1 })), "full grid"],
  [k.varma(1, 1, { channels: 2 }), "grid", 2],
  [k.car(1), "any"],
  [sum(k.car(3), noise()), "any"],
  [k.carma(2, 1), "any"],
  [k.carma(5, 4), "any"],
  [k.czar(4, { scale: 0.7 }), "any"],
  [sum(k.car(1), k.carma(3, 2), noise()), "any"],
  [sum(k.level(), noise()), "any"],
  [sum(k.smoothTrend(), k.cycle(), noise()), "any"],
  [sum(k.level(), k.periodic(5.3, 2), k.car(1), noise()), "any"],
  [sum(k.level(), k.regression("x", { drifting: true }), noise()), "any"],
  [sum(matern, noise()), "any"],
  [coupled("stationary"), "any", 2],
  [
    coupled({
      mean: [1, 0, 0],
      covariance: [
        [2, 1, 0],
        [1, 1, 0],
        [0, 0, 1],
      ],
    }),
    "any",
    2,
  ],
  [tracker, "any", 2],
  [steered, "any"],
].map(([model, times, channels = 1], i) => ({ title: `${i + 1}. ${model.formula}`, model, times, channels }));

function randomValues(model, context, random) {
  const values = {};
  for (const part of model.parts) {
    part.localNames.forEach((name, i) => {
      const { min, max } = part.definition.parameters[name];
      const share = 0.2 + 0.6 * random.uniform();
      values[part.names[i]] = max < Infinity ? min + share * (max - min) : min > -Infinity ? min + share : share - 0.5;
    });
    for (const block of part.definition.blocks ?? []) {
      const made = block.constrain(
        block.names.map(() => 1.6 * random.uniform() - 0.8),
        context,
      );
      for (const [i, name] of block.names.entries()) values[globalName(part, name)] = made[i];
    }
  }
  if (!systemOf(model, values, context).stationary) return values;
  return {
    ...values,
    ...Object.fromEntries(meanNames(model, context.channels.length).map((name) => [name, random.normal()])),
  };
}

/**
 * Random parameters and data. `rows` has every step of the model, and `data` leaves out some empty ones on a grid.
 * The seed also decides whether there are missing values, error bars, and even gaps.
 */
export function randomCase({ model, times, channels }, seed, count = 20) {
  const random = seededRandom(seed);
  const [holes, bars, even] = [seed % 2 === 1, seed % 4 === 3, seed % 4 === 2];
  let now = 3;
  const each = (make) => Array.from({ length: count }, (_, row) => make(row));
  const time = each(() => (now += times === "any" && !even ? 0.3 + 1.5 * random.uniform() : 0.5));
  const isHole = (row) => holes && row > 0 && row < count - 4 && random.uniform() < 0.15;
  const values = each((row) =>
    Array.from({ length: channels }, () => (isHole(row) ? Number.NaN : Math.sin(row / 3) + random.normal())),
  );
  const errors = bars ? values.map((row) => row.map(() => 0.2 + 0.3 * random.uniform())) : undefined;
  const rows = { time, values, errors, inputs: { x: each(random.normal), w: each(() => 1 + random.uniform()) } };
  const kept = each((row) => row).filter(
    (row) => times !== "grid" || row % 2 === 0 || !values[row].every(Number.isNaN),
  );
  const slice = (wanted) => {
    const pick = (column) => wanted.map((row) => column[row]);
    const table = (cells) => cells && (channels === 1 ? pick(cells).flat() : pick(cells));
    return {
      time: pick(time),
      values: table(values),
      errors: table(errors),
      inputs: { x: pick(rows.inputs.x), w: pick(rows.inputs.w) },
    };
  };
  const data = series(slice(kept));
  const context = contextOf(data);
  return { model, parameters: randomValues(model, context, random), context, rows, kept, data, slice };
}
