import { kpss, seasonalStrength } from "@kalmar/analysis";
import { countPresent } from "@kalmar/numerics";

/** Above this seasonal strength a seasonal difference is taken, as in R's forecast package. */
const STRONG_SEASON = 0.64;

/** y[t + lag] − y[t]. */
function difference(y: Float64Array, lag: number): Float64Array {
  return y.subarray(lag).map((value, t) => value - y[t]);
}

/** How often to difference, and the evidence in words. */
export interface Differences {
  readonly d: number;
  readonly D: number;
  readonly evidence: string;
}

/** A seasonal difference if the season is strong, then plain ones for as long as KPSS rejects a constant level at 5%. */
export function chooseDifferences(y: Float64Array, period: number): Differences {
  const strength = seasonalStrength(y, period);
  const D = strength > STRONG_SEASON ? 1 : 0;
  let w = D ? difference(y, period) : y;
  let d = 0;
  // A third difference would extrapolate a parabola.
  for (; d + D < 2 && kpss(w).pValue < 0.05; d++) {
    const next = difference(w, 1);
    // Where few values are neighbours, the changes across the gaps stand in for the differences.
    w = 2 * countPresent(next) >= countPresent(w) ? next : difference(w.filter(Number.isFinite), 1);
  }
  const season = `The season of ${period} has strength ${strength.toFixed(2)}, so ${D ? "one" : "no"} seasonal difference. `;
  return {
    d,
    D,
    evidence: `${period > 1 ? season : ""}KPSS tests ask for ${["no difference", "one difference", "two differences"][d]}.`,
  };
}
