import { LIMITS } from "@kalmar/core";
import { isRecord } from "./validation.ts";

/** A dimension, where the file gives enough to tell it. */
type Size = number | undefined;

function lengthOf(list: unknown): Size {
  return Array.isArray(list) ? list.length : undefined;
}

function matrixFaults(name: string, matrix: unknown, rows: Size, columns: Size, meaning: string): string[] {
  if (!Array.isArray(matrix) || !matrix.every(Array.isArray)) return [];
  if (matrix.length === 0) return [`${name} has no rows.`];
  const width = matrix[0].length;
  const ragged = matrix.findIndex((row) => row.length !== width);
  if (ragged >= 0) return [`${name}[${ragged}] has ${matrix[ragged].length} entries, but ${name}[0] has ${width}.`];
  const [wanted, found] = [`${rows ?? matrix.length}×${columns ?? width}`, `${matrix.length}×${width}`];
  return wanted === found ? [] : [`${name} must be ${wanted} (${meaning}), not ${found}.`];
}

function kindFaults(file: Record<string, unknown>): string[] {
  const has = (key: string): boolean => file[key] !== undefined;
  const [discrete, continuous] = [has("transition") || has("stateNoise"), has("drift") || has("diffusion")];
  if (discrete && continuous) {
    return ["Give transition and stateNoise (discrete time) or drift and diffusion (continuous time), not both kinds."];
  }
  if (!discrete && !continuous) {
    const noiseAlone = has("observationNoise") && !["observation", "control", "initial", "differencing"].some(has);
    return noiseAlone ? [] : ["It needs transition and stateNoise, or drift and diffusion."];
  }
  const needed = discrete ? ["transition", "stateNoise", "observation"] : ["drift", "diffusion", "observation"];
  const faults = needed.filter((key) => !has(key)).map((key) => `${key} is missing.`);
  return continuous && has("differencing") ? [...faults, "differencing needs a discrete model."] : faults;
}

function initialFaults({ mean, covariance, diffuse }: Record<string, unknown>, states: Size): string[] {
  const faults = matrixFaults("initial.covariance", covariance, states, states, "states by states");
  if (states === undefined) return faults;
  if (Array.isArray(mean) && mean.length !== states) {
    faults.push(`initial.mean must have ${states} entries, one for each state, not ${mean.length}.`);
  }
  if (Array.isArray(diffuse) && diffuse.some((state) => typeof state === "number" && state >= states)) {
    faults.push(`initial.diffuse counts states from 0, so it may name 0 to ${states - 1}.`);
  }
  return faults;
}

/** The matrices that a model file lacks or has in the wrong shape. It passes over entries of the wrong type. */
export function shapeFaults(file: Record<string, unknown>): string[] {
  const states = lengthOf(file.transition ?? file.drift);
  const channels = lengthOf(file.observation ?? file.observationNoise);
  const control = isRecord(file.control) ? file.control : {};
  return [
    ...kindFaults(file),
    ...(states && states > LIMITS.states ? [`It has ${states} states; the limit is ${LIMITS.states}.`] : []),
    ...["transition", "stateNoise", "drift", "diffusion"].flatMap((name) =>
      matrixFaults(name, file[name], states, states, "states by states"),
    ),
    ...matrixFaults("observation", file.observation, channels, states, "channels by states"),
    ...matrixFaults("observationNoise", file.observationNoise, channels, channels, "channels by channels"),
    ...matrixFaults("control.matrix", control.matrix, states, lengthOf(control.inputs), "states by inputs"),
    ...(isRecord(file.initial) ? initialFaults(file.initial, states) : []),
  ];
}
