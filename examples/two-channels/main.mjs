// Two channels that are never read at the same time, and the lag between them all the same.
// Run it with `node examples/two-channels/main.mjs`.
import { fit, simulate, smooth } from "kalmar";
import { driverResponse } from "./index.mjs";

const model = driverResponse();
const truth = {
  driverRate: 0.1,
  responseRate: 0.25,
  gain: 2,
  driverVariance: 1,
  driverNoise: 0.05,
  responseNoise: 0.1,
  mean: 10,
  mean_2: 50,
};
const time = Array.from({ length: 900 }, (_, k) => k + 0.45 * Math.sin(k * k));
const made = simulate({ model, parameters: truth }, { at: time, seed: 1 });
const [driver, response] = Object.values(made.channels).map((channel) => channel.values);

// One row in three has the response and the others have the driver. What a row lacks is simply missing.
const hasResponse = (row) => row % 3 === 2;
const values = {
  driver: Array.from(driver, (value, row) => (hasResponse(row) ? null : value)),
  response: Array.from(response, (value, row) => (hasResponse(row) ? value : null)),
};

const fitted = fit(model, { time, values });
for (const [name, value] of Object.entries(truth)) {
  const [estimate, error] = [fitted.parameters[name], fitted.standardErrors[name]];
  console.log(`${name}: ${estimate.toFixed(3)} ± ${error.toFixed(3)}, truly ${value}`);
}
console.log(`lag: ${fitted.details.lag.toFixed(2)}`);

// The smoother gives the response at the times when only the driver was read.
const { mean } = smooth(fitted).channels.response;
const misses = [...mean.keys()].filter((row) => !hasResponse(row)).map((row) => (mean[row] - response[row]) ** 2);
console.log(`error on the unread responses: ${Math.sqrt(misses.reduce((a, b) => a + b) / misses.length).toFixed(3)}`);
