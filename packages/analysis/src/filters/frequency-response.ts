import { checkBetween, checkOptions, KalmarError } from "@kalmar/core";
import { complex, evaluatePolynomial, modulus, times } from "@kalmar/numerics";
import { checkNumbers } from "../options.ts";
import { MOVING_AVERAGE_OPTIONS, type MovingAverageOptions, tapsOf } from "./moving-average.ts";

/** A moving average, to which a recursive filter adds its own past output. */
export interface LinearFilter extends MovingAverageOptions {
  /** The weights of the output one, two, … steps back. Exponential smoothing has weights [α] and feedback [1 − α]. */
  readonly feedback?: ArrayLike<number>;
}

/** The options of `frequencyResponse`. */
export interface FrequencyResponseOptions {
  /** In cycles per unit of time; 201 points from 0 to the Nyquist frequency by default. */
  readonly at?: ArrayLike<number>;
  /** The time between values; 1 by default. */
  readonly step?: number;
}

/** What a filter does to a sinusoid of each frequency. */
export interface FrequencyResponse {
  readonly frequency: Float64Array;
  /** The factor on its amplitude. A spectrum is multiplied by the square. */
  readonly gain: Float64Array;
  /** What is added to its phase, from −π to π: negative for a delay. */
  readonly phase: Float64Array;
}

/**
 * The gain and phase of a linear filter.
 *
 * @example
 * frequencyResponse({ window: 12 }, { at: [0, 1 / 12] }).gain // [1, 0]: it takes out a yearly cycle
 */
export function frequencyResponse(filter: LinearFilter, options: FrequencyResponseOptions = {}): FrequencyResponse {
  checkOptions("filter", filter, [...MOVING_AVERAGE_OPTIONS, "feedback"]);
  checkOptions("frequencyResponse", options, ["at", "step"]);
  const { weights, first } = tapsOf(filter);
  const step = checkBetween("step", options.step ?? 1, 0);
  const frequency = checkNumbers("at", options.at ?? Array.from({ length: 201 }, (_, i) => i / 400 / step));
  const forward = Array.from(weights);
  const feedback = filter.feedback === undefined ? [] : checkNumbers("feedback", filter.feedback);
  const backward = [1, ...Array.from(feedback, (weight) => -weight)];
  const zeroPhase = first === (1 - weights.length) / 2 && backward.length === 1;
  const symmetric = zeroPhase && forward.every((weight, i) => weight === forward[forward.length - 1 - i]);
  const gain = new Float64Array(frequency.length);
  const phase = new Float64Array(frequency.length);
  frequency.forEach((f, k) => {
    const turned = (steps: number) =>
      complex(Math.cos(2 * Math.PI * f * step * steps), Math.sin(2 * Math.PI * f * step * steps));
    const above = times(evaluatePolynomial(forward, turned(1)), turned(first));
    // At the conjugate of the delay operator, so that multiplying by it subtracts the denominator's phase.
    const below = evaluatePolynomial(backward, turned(1));
    const { real, imaginary } = times(above, below);
    gain[k] = modulus(above) / modulus(below);
    if (Number.isNaN(gain[k])) {
      throw new KalmarError(
        "singular",
        `The weights and the feedback cancel at the frequency ${f}; leave it out of at.`,
      );
    }
    // A symmetric filter's response is real, and rounding must not choose between π and −π.
    phase[k] = Math.atan2(symmetric ? 0 : imaginary, real);
  });
  return { frequency, gain, phase };
}
