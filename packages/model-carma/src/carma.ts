import {
  byName,
  checkWhole,
  defineModel,
  KalmarError,
  LIMITS,
  type Model,
  type Nested,
  numbered,
  type ParameterBlock,
  positive,
  real,
  type Values,
} from "@kalmar/core";
import { complex, filled, polynomialRoots, polynomialWithRoots } from "@kalmar/numerics";
import { fromFactors, rationalVariance, toFactors } from "./hurwitz.ts";
import { companionForm, descending, monic, type Rational, type RationalFamily } from "./rational.ts";
import { describeRoots, rationalDetails, rootWarnings, zeroWarnings } from "./roots.ts";
import { checkTimeUnit, scalesOf } from "./scales.ts";
import { plainShape, randomShape, type Shape, withRealRoot, withResonance } from "./starts.ts";

/** The parameter names of `carma`. */
export type CarmaName = `alpha${number}` | `beta${number}` | "sigma2";

function withUnitConstant(polynomial: readonly number[]): number[] {
  return polynomial.map((c) => c / polynomial[0]);
}

/** The parameters of `carma` for a process. */
function carmaValues({ alpha, beta, sigma2 }: Rational): Values<CarmaName> {
  const p = alpha.length - 1;
  return {
    ...byName(numbered("alpha", p), (i) => alpha[p - 1 - i]),
    ...byName(numbered("beta", beta.length - 1), (i) => beta[i + 1]),
    sigma2,
  };
}

function valuesOf({ poles, zeros }: Shape, variance: number): Values<CarmaName> {
  const alpha = polynomialWithRoots(poles);
  const beta = withUnitConstant(polynomialWithRoots(zeros));
  return carmaValues({ alpha, beta, sigma2: variance / rationalVariance(alpha, beta) });
}

function reader(p: number, q: number): (values: Values) => Rational {
  const [alphas, betas] = [numbered("alpha", p).reverse(), numbered("beta", q)];
  return (values) => {
    const alpha = filled(p + 1, 1);
    const beta = filled(q + 1, 1);
    for (let i = 0; i < p; i++) alpha[i] = values[alphas[i]];
    for (let i = 0; i < q; i++) beta[i + 1] = values[betas[i]];
    return { alpha, beta, sigma2: values.sigma2 };
  };
}

function blocks(p: number, q: number): ParameterBlock<CarmaName>[] {
  const stationary: ParameterBlock<CarmaName> = {
    names: numbered("alpha", p),
    requirement: "stationary",
    constrain: (free, { meanGap }) => descending(fromFactors(free, meanGap)),
    unconstrain: (values, { meanGap }) => toFactors(monic(values), meanGap),
  };
  const minimumPhase: ParameterBlock<CarmaName> = {
    names: numbered("beta", q),
    requirement: "minimum-phase",
    searchOnly: true,
    constrain: (free, { meanGap }) => withUnitConstant(fromFactors(free, meanGap)).slice(1),
    unconstrain: (values, { meanGap }) => toFactors([1, ...values], meanGap),
  };
  return q > 0 ? [stationary, minimumPhase] : [stationary];
}

/** The poles and zeros by which a model is grown from a smaller one. */
const GROWTH = [
  [1, 1],
  [0, 1],
  [1, 0],
  [2, 2],
  [2, 1],
  [2, 0],
];

function nestedIn(name: "car" | "carma", p: number, q: number): Nested<CarmaName>[] {
  return GROWTH.filter(([poles, zeros]) => q >= zeros && q - zeros < p - poles).map(([poles, zeros]) => ({
    model: continuousArma(name, p - poles, q - zeros),
    grow(smaller, { peaks, context: { meanGap } }) {
      const { alpha, beta, sigma2 } = reader(p - poles, q - zeros)(smaller);
      const mirrored = polynomialRoots(beta).map((zero) => complex(-Math.abs(zero.real), zero.imaginary));
      const shape = { poles: polynomialRoots(alpha), zeros: mirrored };
      const plain = poles < 2 ? withRealRoot(shape, poles > 0, zeros > 0, meanGap) : [];
      const resonant = poles === 0 ? [] : peaks.flatMap((peak) => withResonance(shape, poles, zeros, peak));
      const variance = sigma2 * rationalVariance(alpha, beta);
      return [...plain, ...resonant].map((grown) => valuesOf(grown, variance));
    },
  }));
}

/** `carma(p, q)`, or the same model under the name `car` when q is 0. The orders are not checked. */
export function continuousArma(name: "car" | "carma", p: number, q: number): Model<CarmaName> {
  const formula = name === "car" ? `car(${p})` : `carma(${p}, ${q})`;
  const rational = reader(p, q);
  return defineModel<CarmaName>({
    name,
    formula,
    parameters: {
      ...byName(numbered("alpha", p), () => positive()),
      ...byName(numbered("beta", q), () => real()),
      sigma2: positive(),
    },
    stateSpace: (values) => companionForm(rational(values)),
    blocks: blocks(p, q),
    scale: "sigma2",
    variancePerScale(values) {
      const { alpha, beta } = rational(values);
      return rationalVariance(alpha, beta);
    },
    start(series, context) {
      checkTimeUnit(formula, p, context);
      const scales = scalesOf(series, context);
      return valuesOf(plainShape(p, q, scales), scales.variance);
    },
    restart(random, series, context) {
      const scales = scalesOf(series, context);
      return valuesOf(randomShape(p, q, random, scales), scales.variance);
    },
    nested: () => nestedIn(name, p, q),
    details(values) {
      const form = rational(values);
      return { ...rationalDetails(form), ...(q > 0 && { movingAverageRoots: describeRoots(form.beta) }) };
    },
    warnings(values, series, context) {
      const form = rational(values);
      return [...rootWarnings(form.alpha, series, context), ...zeroWarnings(form, series)];
    },
    family: {
      timePowers: {
        ...byName(numbered("alpha", p), (i) => -i - 1),
        ...byName(numbered("beta", q), (i) => i + 1),
        sigma2: 1 - 2 * p,
      },
    } satisfies RationalFamily,
  });
}

/**
 * The continuous-time ARMA model, at any times: α(D) Y = (1 + β₁D + … + β_q D^q) ε, where D is the derivative,
 * α(s) = sᵖ + α₁sᵖ⁻¹ + … + αₚ, q < p, and ε is white noise of variance `sigma2` per unit of time.
 *
 * @example
 * fit(carma(2, 1), { time, values, errors }).details.roots
 */
export function carma(p: number, q: number): Model<CarmaName> {
  checkWhole("The order p of carma", p, 1, LIMITS.continuousOrder);
  checkWhole("The order q of carma", q);
  if (q >= p) {
    throw new KalmarError(
      "bad-model",
      `carma(${p}, ${q}) has no finite variance: q must be below p. For white noise on top, add noise().`,
    );
  }
  return continuousArma("carma", p, q);
}
