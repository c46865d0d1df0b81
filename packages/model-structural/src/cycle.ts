import { type Context, defineModel, type Model, positive, type Series, type Values } from "@kalmar/core";
import { centred, diagonal, dot } from "@kalmar/numerics";
import { findResonances } from "./resonance.ts";
import { changeVariance, presentRows } from "./variation.ts";

type Name = "cycleFrequency" | "cycleDamping" | "cycleVariance";

/** The start values look at no more rows than this. */
const SCANNED_ROWS = 100_000;

/** The Nyquist frequency of a grid. Uneven times can show cycles well above half their mean rate. */
function highestFrequency({ onGrid, step }: Context): number {
  return (onGrid ? 0.5 : 3) / step;
}

function detrend(time: Float64Array, values: Float64Array): Float64Array {
  const [t, y] = [centred(time), centred(values)];
  const slope = dot(t, y) / dot(t, t) || 0;
  return y.map((value, k) => value - slope * t[k]);
}

/** The cycle that has `variance` as its signal's variance. */
function cycleOf(frequency: number, damping: number, variance: number): Values<Name> {
  return { cycleFrequency: frequency, cycleDamping: damping, cycleVariance: 2 * damping * variance };
}

function startValues(series: Series, context: Context): Values<Name>[] {
  const present = presentRows(series);
  const time = present.time.subarray(0, SCANNED_ROWS);
  const values = detrend(time, present.values.subarray(0, SCANNED_ROWS));
  const size = changeVariance(series);
  const variance = dot(values, values) / values.length || size;
  const highest = highestFrequency(context);
  // A wandering level hides a cycle in the values, but not in their changes.
  const changes = values.subarray(1).map((value, k) => value - values[k]);
  const inChanges = findResonances(time.subarray(1), changes, highest, 2).map(({ frequency, damping }) => {
    const gain = Math.min(2, (2 * Math.PI * frequency * context.meanGap) ** 2);
    return cycleOf(frequency, damping, Math.min(variance, size / gain) / 2);
  });
  const inValues = findResonances(time, values, highest, 3).map(({ frequency, damping }) =>
    cycleOf(frequency, damping, variance / 2),
  );
  return [...inValues, ...inChanges, cycleOf(0.05 / context.meanGap, 0.2 / context.meanGap, variance / 2)];
}

function doubts({ cycleFrequency, cycleDamping }: Values<Name>, { time }: Series, context: Context): string[] {
  const span = time[time.length - 1] - time[0];
  if (cycleFrequency * span < 1) {
    return ["The cycle's period is longer than the series, so the data do not show that it repeats."];
  }
  if (cycleDamping > 2 * Math.PI * cycleFrequency * Math.sqrt(3)) {
    return ["The cycle dies away too fast to give the spectrum a peak; car(1) may do as well."];
  }
  if (context.onGrid && cycleFrequency > 0.999 * highestFrequency(context)) {
    return ["The cycle's frequency is at or beyond the Nyquist frequency, so the grid cannot tell it from an alias."];
  }
  return [];
}

/**
 * Tómasson's stationary cycle, at any times. With f = `cycleFrequency`, in cycles per unit of time, a = `cycleDamping`
 * and σ² = `cycleVariance`, per unit of time, its autocovariance at lag τ is σ² / 2a · exp(−a τ) cos(2π f τ).
 *
 * @example
 * fit(sum(cycle(), noise()), { time, values }).details.period
 */
export function cycle(): Model<Name> {
  return defineModel<Name>({
    name: "cycle",
    parameters: { cycleFrequency: positive(), cycleDamping: positive(), cycleVariance: positive() },
    scale: "cycleVariance",
    family: { timePowers: { cycleFrequency: -1, cycleDamping: -1, cycleVariance: -1 } },
    variancePerScale: ({ cycleDamping }) => 1 / (2 * cycleDamping),
    stateSpace: ({ cycleFrequency, cycleDamping, cycleVariance }) => ({
      drift: [
        [-cycleDamping, 2 * Math.PI * cycleFrequency],
        [-2 * Math.PI * cycleFrequency, -cycleDamping],
      ],
      diffusion: diagonal([cycleVariance, cycleVariance]),
      observation: [[1, 0]],
    }),
    blocks: [
      {
        names: ["cycleFrequency"],
        requirement: "below the Nyquist frequency",
        searchOnly: true,
        constrain: ([free], { onGrid, step }) => [(onGrid ? 0.5 / (1 + Math.exp(-free)) : Math.exp(free)) / step],
        unconstrain([frequency], { onGrid, step }) {
          const perStep = frequency * step;
          const free = Math.log(onGrid ? perStep / (0.5 - perStep) : perStep);
          return Number.isFinite(free) ? [free] : undefined;
        },
      },
    ],
    start: startValues,
    restart(random, series, context) {
      const highest = 0.99 * highestFrequency(context);
      const frequency = highest * Math.min(0.1, 2 / series.time.length) ** random.uniform();
      return cycleOf(frequency, 3 * frequency * 0.03 ** random.uniform(), changeVariance(series));
    },
    details({ cycleFrequency, cycleDamping, cycleVariance }) {
      const angularFrequency = 2 * Math.PI * cycleFrequency;
      const alpha2 = cycleDamping ** 2 + angularFrequency ** 2;
      return {
        period: 1 / cycleFrequency,
        angularFrequency,
        decayTime: 1 / cycleDamping,
        variance: cycleVariance / (2 * cycleDamping),
        carma: { alpha1: 2 * cycleDamping, alpha2, beta1: 1 / Math.sqrt(alpha2), sigma2: cycleVariance * alpha2 },
      };
    },
    warnings: doubts,
  });
}
