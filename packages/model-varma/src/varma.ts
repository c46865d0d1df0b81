import {
  byName,
  checkLimit,
  checkOptions,
  checkWhole,
  defineModel,
  KalmarError,
  LIMITS,
  type Model,
  type Nested,
  pick,
  positive,
  real,
  type Values,
} from "@kalmar/core";
import { indices, largestInverseRoot, type Rows } from "@kalmar/numerics";
import { checkEstimable } from "./estimable.ts";
import { fromEntries, negated, toEntries, type VarmaMatrices, type VarmaShape, varmaSystem } from "./matrices.ts";
import { varmaRegion } from "./region.ts";
import { varmaStarts } from "./start.ts";

/** `ar2_1_3` is the matrix of lag 2 at row 1, column 3. The covariance has its lower triangle. */
export type VarmaName = `${"ar" | "ma"}${number}_${number}_${number}` | `covariance${number}_${number}`;

/** The options of `varma`. */
export interface VarmaOptions {
  /** The number of value columns. It comes from the series when left out. */
  readonly channels?: number;
}

const MOST_PARAMETERS = 10_000;

function parameterNames({ p, q, channels }: VarmaShape): VarmaName[] {
  const rows = indices(channels);
  const matrices = (stem: "ar" | "ma", order: number): VarmaName[] =>
    indices(order).flatMap((lag) =>
      rows.flatMap((i) => rows.map((j) => `${stem}${lag + 1}_${i + 1}_${j + 1}` as const)),
    );
  const triangle = rows.flatMap((i) => indices(i + 1).map((j) => `covariance${i + 1}_${j + 1}` as const));
  return [...matrices("ar", p), ...matrices("ma", q), ...triangle];
}

/** The models with one lag fewer. A mixed model's likelihood may have several peaks, and must not fall below theirs. */
function smallerModels(shape: VarmaShape, names: readonly VarmaName[]): Nested<VarmaName>[] {
  if (shape.p === 0 || shape.q === 0) return [];
  return [
    { ...shape, q: shape.q - 1 },
    { ...shape, p: shape.p - 1 },
  ].map((smaller) => ({
    model: resolvedVarma(smaller),
    grow: (values) => [byName(names, (i) => values[names[i]] ?? 0)],
  }));
}

function boundaryWarnings({ ar, ma }: VarmaMatrices): string[] {
  const warnings: string[] = [];
  if (largestInverseRoot(ar) > 0.995) {
    warnings.push("The autoregression has a root close to the unit circle: the series may need differencing.");
  }
  if (largestInverseRoot(negated(ma)) > 0.995) {
    warnings.push(
      "The moving average has a root close to the unit circle: the orders may be too high, or the series over-differenced.",
    );
  }
  return warnings;
}

function resolvedVarma(shape: VarmaShape): Model<VarmaName> {
  const { p, q, channels } = shape;
  const formula = `varma(${p}, ${q}, channels=${channels})`;
  checkLimit(`The number of states in ${formula}`, channels * Math.max(p, q + 1), LIMITS.states);
  checkLimit(
    `The number of parameters in ${formula}`,
    (p + q) * channels ** 2 + (channels * (channels + 1)) / 2,
    MOST_PARAMETERS,
  );
  const names = parameterNames(shape);
  const variances = new Set(indices(channels).map((i) => `covariance${i + 1}_${i + 1}`));
  const matricesOf = (values: Values<VarmaName>): VarmaMatrices => fromEntries(shape, pick(values, names));
  const valuesOf = (matrices: VarmaMatrices): Values<VarmaName> => {
    const entries = toEntries(matrices);
    return byName(names, (i) => entries[i]);
  };
  const checkChannels = (count: number): void => {
    if (count === channels) return;
    throw new KalmarError(
      "bad-model",
      `${formula} does not suit a series of ${count} value columns; leave channels out.`,
    );
  };
  const fromAutoregression = (ar: readonly Rows[], covariance: Rows): Values<VarmaName> => {
    checkChannels(covariance.length);
    return valuesOf({ ar, ma: [], covariance });
  };
  return defineModel<VarmaName>({
    name: "varma",
    formula,
    parameters: byName(names, (i) => (variances.has(names[i]) ? positive() : real())),
    blocks: [varmaRegion(shape, names)],
    stateSpace: (values) => varmaSystem(matricesOf(values)),
    start(series) {
      checkChannels(series.channels.length);
      checkEstimable(formula, shape, series);
      return varmaStarts(shape, series).map(valuesOf);
    },
    nested: () => smallerModels(shape, names),
    autoregression: q === 0 ? { order: p, parameters: fromAutoregression } : undefined,
    details: (values, context) => ({ channels: context.channels, ...matricesOf(values) }),
    warnings: (values) => boundaryWarnings(matricesOf(values)),
  });
}

/**
 * The vector ARMA model (I − Σ Aᵢ Bⁱ)(y − mean) = (I + Σ Mᵢ Bⁱ) ε, stationary and invertible by construction.
 * A fit has the matrices in `details.ar[lag][row][column]`, `details.ma` and `details.covariance`.
 *
 * @example
 * fit(varma(1, 1), { values: { male, female } }).details.ar
 */
export function varma(p: number, q = 0, options: VarmaOptions = {}): Model<VarmaName> {
  checkWhole("varma's p", p, 0, LIMITS.order);
  checkWhole("varma's q", q, 0, LIMITS.order);
  checkOptions("varma", options, ["channels"]);
  if (options.channels !== undefined)
    return resolvedVarma({ p, q, channels: checkWhole("varma's channels", options.channels, 1) });
  return defineModel<VarmaName>({
    name: "varma",
    formula: `varma(${p}, ${q})`,
    parameters: {},
    resolve: (series) => resolvedVarma({ p, q, channels: series.channels.length }),
  });
}
