import type { Observations, SparseSystem, Term } from "@kalmar/kernel";

/** One channel of a row as a scalar observation, and what the filter made of it. */
export class Reading {
  readonly observation: Float64Array;
  /** P₀ z, for a filter that carries P − P₀. */
  readonly shift: Float64Array;
  /** The value, then each regressor. */
  readonly sides: Float64Array;
  /** zᵀx for each side. */
  readonly expected: Float64Array;
  noise = 0.5;
  /** zᵀP z, and the size of the terms in it. */
  signalVariance = 0.5;
  magnitude = 0.5;
  present = false;

  constructor(size: number, sides: number) {
    this.observation = new Float64Array(size);
    this.shift = new Float64Array(size);
    this.sides = new Float64Array(sides);
    this.expected = new Float64Array(sides);
  }
}

function subtractScaled(x: Float64Array, factor: number, y: Float64Array): void {
  for (let i = 0; i < x.length; i++) x[i] -= factor * y[i];
}

/** The channels of the row in hand. */
export class Row {
  readonly readings: readonly Reading[];
  /** The upper triangle of the noise, with the error bars. */
  readonly noise: Float64Array;
  private readonly system: SparseSystem;

  constructor(system: SparseSystem, sides: number) {
    this.system = system;
    this.readings = Array.from({ length: system.channels }, () => new Reading(system.size, sides));
    this.noise = new Float64Array(system.channels ** 2);
  }

  private scatter(terms: readonly Term[], into: "observation" | "shift"): void {
    for (let c = 0; c < this.readings.length; c++) {
      const target = this.readings[c][into];
      for (let i = 0; i < target.length; i++) target[i] = 0;
    }
    for (let t = 0; t < terms.length; t++) this.readings[terms[t].row][into][terms[t].column] += terms[t].value;
  }

  /** Takes in a row of the data, with the system's terms as they stand. */
  load({ values, offsets, errors, intercepts, regressors }: Observations, row: number): void {
    const { channels, observation, shift, observationNoise } = this.system;
    const { noise } = this;
    this.scatter(observation, "observation");
    this.scatter(shift, "shift");
    for (let i = 0; i < noise.length; i++) noise[i] = 0;
    for (let t = 0; t < observationNoise.length; t++) {
      noise[observationNoise[t].row * channels + observationNoise[t].column] += observationNoise[t].value;
    }
    for (let c = 0; c < channels; c++) {
      const reading = this.readings[c];
      const error = errors ? errors[row * channels + c] : 0;
      reading.sides[0] = values[row * channels + c] - offsets[c];
      reading.present = !Number.isNaN(reading.sides[0]);
      if (reading.present) noise[c * channels + c] += error * error;
      reading.noise = noise[c * channels + c];
      for (let j = 0; j < intercepts.length; j++) reading.sides[1 + j] = intercepts[j] === c ? 1 : 0;
      for (let j = 0; j < regressors.length; j++) reading.sides[1 + intercepts.length + j] = regressors[j][row];
    }
  }

  /** Makes the present channels' noises independent by Gaussian elimination, which leaves the likelihood as it is. */
  decorrelate(): void {
    const { readings, noise } = this;
    const p = readings.length;
    for (let c = 0; c < p; c++) {
      const pivot = readings[c];
      pivot.noise = noise[c * p + c] > 8 * p * Number.EPSILON * pivot.noise ? noise[c * p + c] : 0;
      for (let d = c + 1; d < p && pivot.present && pivot.noise > 0; d++) {
        const factor = noise[c * p + d] / pivot.noise;
        if (factor === 0) continue;
        subtractScaled(readings[d].observation, factor, pivot.observation);
        subtractScaled(readings[d].shift, factor, pivot.shift);
        subtractScaled(readings[d].sides, factor, pivot.sides);
        for (let e = d; e < p; e++) noise[d * p + e] -= factor * noise[c * p + e];
      }
    }
  }
}
