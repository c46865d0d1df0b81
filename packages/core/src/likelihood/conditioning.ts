import { forwardSubstitute, identity, indices, type Rows, transpose } from "@kalmar/numerics";
import { quote } from "../checks.ts";
import { KalmarError } from "../error.ts";
import { type Evaluation, effectsFactor } from "./criterion.ts";
import type { Design } from "./design.ts";

/**
 * Makes a design's regressors orthogonal to each other and to the values, as the filter sees them, so that their
 * products lose no digits to a pedestal or a near dependence. Refuses one of the raw `columns` that adds nothing.
 */
export function conditionRegressors(
  design: Design,
  columns: readonly Float64Array[],
  evaluate: () => Evaluation,
): void {
  let lower: Rows = [];
  let typical = 1;
  for (let round = 0; round < 4; round++) {
    const evaluation = evaluate();
    if (evaluation.value === -Infinity) return;
    const { coefficients, shares } = evaluation.regression;
    lower = effectsFactor(evaluation, design);
    const unit = lower.map((row) => row.map((x, j) => x / lower[j][j]));
    const mixing = identity(lower.length).map((column) => forwardSubstitute(unit, column));
    design.rebase(coefficients.slice(-lower.length), mixing);
    ({ typical } = evaluation);
    if (round > 0 && shares.slice(-lower.length).every((share) => share > 1e-4)) break;
  }
  const first = lower.length - columns.length;
  const sizes = columns.map((column) => column.reduce((total, x) => total + (x * x || 0), 0));
  const addsNothing = (k: number): boolean =>
    sizes[k] === 0 || !(lower[first + k][first + k] ** 2 * typical > 1e-26 * sizes[k]);
  const j = indices(columns.length).find(addsNothing);
  if (j === undefined) return;
  const weights = transpose(design.jacobian)[first + j];
  const involved = (i: number): boolean =>
    weights[i] ** 2 * (i < first ? design.present : sizes[i - first]) > 1e-12 * sizes[j];
  const others = design.names.slice(0, first + j).filter((_, i) => involved(i));
  const cause =
    others.length > 0
      ? `is a combination of ${others.map(quote).join(", ")}`
      : "is zero, or taken up by the model's own trend or differencing";
  throw new KalmarError("collinear", `The regressor ${quote(design.names[first + j])} ${cause}. Leave it out.`);
}
