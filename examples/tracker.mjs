// A position tracker: a vehicle in the plane, fixed about once a second by a receiver whose clock jitters.
// Run it with `node examples/tracker.mjs`.
import { defineModel, filter, fit, forecast, noise, positive, simulate, smooth, sum } from "kalmar";

// The state is (east, north, east speed, north speed). Time is continuous, so no matrix mentions the gaps.
const vehicle = defineModel({
  name: "vehicle",
  parameters: { manoeuvre: positive() },
  stateSpace: ({ manoeuvre }) => ({
    drift: [
      [0, 0, 1, 0],
      [0, 0, 0, 1],
      [0, 0, 0, 0],
      [0, 0, 0, 0],
    ],
    diffusion: [
      [0, 0, 0, 0],
      [0, 0, 0, 0],
      [0, 0, manoeuvre, 0],
      [0, 0, 0, manoeuvre],
    ],
    observation: [
      [1, 0, 0, 0],
      [0, 1, 0, 0],
    ],
    initial: "diffuse",
  }),
});
const model = sum(vehicle, noise());

// A made-up journey, whose true states are kept to judge the tracker by.
const truth = { manoeuvre: 0.2, noiseVariance: 25 };
const time = Array.from({ length: 600 }, (_, k) => k + 0.4 * Math.sin(k * k));
const journey = simulate({ model, parameters: truth }, { at: time, seed: 1, states: true });
const [east, north] = Object.values(journey.channels).map((channel) => channel.values);
const [states] = journey.states;

const fitted = fit(model, { time, values: { east, north } });
for (const [name, value] of Object.entries(truth)) {
  const [estimate, error] = [fitted.parameters[name], fitted.standardErrors[name]];
  console.log(`${name}: ${estimate.toFixed(3)} ± ${error.toFixed(3)}, truly ${value}`);
}

/** The root mean square distance from the true positions. */
function miss(positions) {
  const squares = states.map(([x, y], k) => (positions[k][0] - x) ** 2 + (positions[k][1] - y) ** 2);
  return Math.sqrt(squares.reduce((a, b) => a + b) / squares.length).toFixed(2);
}
console.log(`error of the fixes: ${miss(time.map((_, k) => [east[k], north[k]]))} m`);
console.log(`error of the filter: ${miss(filter(fitted).state)} m`);
console.log(`error of the smoother: ${miss(smooth(fitted, { states: true }).state)} m`);

const { channels } = forecast(fitted, { at: [time.at(-1) + 10] });
for (const [name, { mean, sd }] of Object.entries(channels)) {
  console.log(`${name} in 10 s: ${mean[0].toFixed(0)} ± ${sd[0].toFixed(0)} m`);
}
