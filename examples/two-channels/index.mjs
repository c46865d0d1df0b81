// A model type as a package of its own would publish it: it imports nothing but "kalmar", its peer dependency.
import { defineModel, positive, real } from "kalmar";

/**
 * A driver that reverts to its mean, and a response that follows it with a lag. Each is seen with its own noise.
 *
 *   d driver   = −driverRate · driver dt + dW
 *   d response = responseRate · (gain · driver − response) dt
 *
 * @example
 * fit(driverResponse(), { time, values: { driver, response } }).details.lag
 */
export function driverResponse() {
  return defineModel({
    name: "driverResponse",
    parameters: {
      driverRate: positive(),
      responseRate: positive(),
      gain: real(1),
      driverVariance: positive(),
      driverNoise: positive(),
      responseNoise: positive(),
    },
    scale: ["driverVariance", "driverNoise", "responseNoise"],
    stateSpace: ({ driverRate, responseRate, gain, driverVariance, driverNoise, responseNoise }) => ({
      drift: [
        [-driverRate, 0],
        [responseRate * gain, -responseRate],
      ],
      diffusion: [
        [2 * driverRate * driverVariance, 0],
        [0, 0],
      ],
      observation: [
        [1, 0],
        [0, 1],
      ],
      observationNoise: [
        [driverNoise, 0],
        [0, responseNoise],
      ],
    }),
    details: ({ responseRate }) => ({ lag: 1 / responseRate }),
  });
}
