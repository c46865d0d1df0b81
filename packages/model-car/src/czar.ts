import {
  byName,
  checkBetween,
  checkOptions,
  checkWhole,
  defineModel,
  LIMITS,
  type Model,
  type ModelDefinition,
  type Nested,
  numbered,
  pick,
  positive,
  real,
  type Values,
} from "@kalmar/core";
import {
  checkTimeUnit,
  companionForm,
  type Rational,
  type RationalFamily,
  rationalDetails,
  rootWarnings,
  scalesOf,
} from "@kalmar/model-carma";
import { convolve, filled, fromPartialCorrelations, indices, stepDown, stepUp } from "@kalmar/numerics";
import { alphaOfPhi, phiOfAlpha, prescribedBeta } from "./bilinear.ts";
import { withSpectralLine } from "./spectral-line.ts";

/** The parameter names of `czar`. */
export type CzarName = `phi${number}` | "sigma2";

/** The options of `czar`. */
export interface CzarOptions {
  /** κ, per unit of time. A fit takes 1 / mean gap when it is left out. */
  readonly scale?: number;
}

/** What `czar` keeps as its definition's `family`. */
export type CzarFamily = RationalFamily & { readonly czar: { readonly order: number; readonly scale: number } };

function negated(x: number[]): number[] {
  for (let i = 0; i < x.length; i++) x[i] = -x[i];
  return x;
}

// 1 + Σ φᵢ Bⁱ is a stationary autoregression with the coefficients −φ.
const phiOfPartials = (partials: readonly number[]): number[] => negated(fromPartialCorrelations(partials));

function partialsOfPhi(phi: readonly number[]): number[] | undefined {
  const a = negated(phi.slice());
  return stepDown(a, a.length) ? a : undefined;
}

function phiOfFree(free: readonly number[]): number[] {
  const partials = filled(free.length);
  for (let i = 0; i < free.length; i++) partials[i] = Math.tanh(free[i]);
  return negated(stepUp(partials));
}

/** φ(−1)² / 2κ²ᵖ⁻¹ times that autoregression's variance: the bilinear map turns one integral into the other. */
function unitVariance(phi: readonly number[], scale: number): number {
  const partials = partialsOfPhi(phi);
  if (!partials) return Infinity;
  let variance = 1 / (2 * scale ** (2 * phi.length - 1));
  for (let k = 0; k < partials.length; k++) {
    const r = k % 2 === 0 ? partials[k] : -partials[k];
    variance *= (1 + r) / (1 - r);
  }
  return variance;
}

function valuesOf(phi: readonly number[], scale: number, variance: number): Values<CzarName> {
  return { ...byName(numbered("phi", phi.length), (i) => phi[i]), sigma2: variance / unitVariance(phi, scale) };
}

/** The roots w that a further order starts with. The first changes nothing, and the last is nearly white noise. */
const NEW_ROOTS = [0, 0.7, -0.7, -0.97];

const withFactor = (phi: readonly number[], factor: readonly number[]): number[] =>
  convolve([1, ...phi], [1, ...factor]).slice(1);

/** One more order, by a real root or by a line in the spectrum. */
function byOne(phi: readonly number[], angular: readonly number[], scale: number): number[][] {
  const partials = partialsOfPhi(phi) ?? [];
  return [
    ...NEW_ROOTS.map((root) => withFactor(phi, [-root])),
    ...angular.map((peak) => phiOfPartials(withSpectralLine(partials, phi.length + 1, 2 * Math.atan(peak / scale), 1))),
  ];
}

/** Two more orders, by a sharp resonance. */
function byTwo(phi: readonly number[], angular: readonly number[], scale: number): number[][] {
  return angular.slice(0, 4).map((peak) => withFactor(phi, phiOfAlpha([peak ** 2, 0.04 * peak, 1], scale)));
}

function nestedIn(order: number, scale: number): Nested<CzarName>[] {
  return [byOne, byTwo].slice(0, order - 1).map((grown, k) => ({
    model: czar(order - k - 1, { scale }),
    grow(smaller, { peaks }) {
      const phi = numbered("phi", order - k - 1).map((name) => smaller[name]);
      const angular = peaks.map((peak) => 2 * Math.PI * peak);
      const variance = smaller.sigma2 * unitVariance(phi, scale);
      return grown(phi, angular, scale).map((start) => valuesOf(start, scale, variance));
    },
  }));
}

function atScale(order: number, scale: number): Omit<ModelDefinition<CzarName>, "name" | "parameters"> {
  const formula = `czar(${order}, scale=${scale})`;
  const names = numbered("phi", order);
  const beta = prescribedBeta(order, scale);
  const phiOf = (values: Values): number[] => pick(values, names);
  const rational = (values: Values): Rational => ({
    alpha: alphaOfPhi(phiOf(values), scale),
    beta,
    sigma2: values.sigma2,
  });
  return {
    formula,
    stateSpace: (values) => companionForm(rational(values)),
    blocks: [
      {
        names,
        requirement: "stationary",
        constrain: phiOfFree,
        unconstrain: (phi) => partialsOfPhi(phi)?.map(Math.atanh),
      },
    ],
    scale: "sigma2",
    variancePerScale: (values) => unitVariance(phiOf(values), scale),
    start(series, context) {
      checkTimeUnit(formula, order, context);
      const { rate, variance } = scalesOf(series, context);
      // The series' own car(1). Zeros after it would put every other root at −κ, and repeated roots are slow to filter.
      const partials = indices(order).map((k) =>
        k === 0 ? (scale - rate) / (scale + rate) : k < order - 1 ? 0 : -0.02,
      );
      return valuesOf(phiOfPartials(partials), scale, variance);
    },
    restart(random, series, context) {
      const partials = indices(order).map((k) => Math.tanh(random.normal() * (k < 2 ? 1 : 0.5)));
      return valuesOf(phiOfPartials(partials), scale, scalesOf(series, context).variance);
    },
    nested: () => nestedIn(order, scale),
    details: (values) => ({
      ...rationalDetails(rational(values)),
      scale,
      sigma2Monic: values.sigma2 / scale ** (2 * order - 2),
    }),
    warnings: (values, series, context) => rootWarnings(rational(values).alpha, series, context),
    family: { czar: { order, scale }, timePowers: { sigma2: 1 - 2 * order } } satisfies CzarFamily,
  };
}

/**
 * Belcher's continuous autoregression, R's `cts::car`, at any times: α(D) Y = (1 + D/κ)ᵖ⁻¹ ε. With w the roots of
 * zᵖ + φ₁zᵖ⁻¹ + … + φₚ, the roots of α are −κ(1 − w)/(1 + w). Each order contains the one below, as φₚ = 0.
 * A fit's `details.sigma2Monic` is the variance of ε when the right side is written (κ + D)ᵖ⁻¹ ε.
 *
 * @example
 * fit(czar(7, { scale: 0.2 }), { time, values }).parameters.phi1
 */
export function czar(p: number, options: CzarOptions = {}): Model<CzarName> {
  checkWhole("The order p of czar", p, 1, LIMITS.continuousOrder);
  checkOptions("czar", options, ["scale"]);
  const parameters = { ...byName(numbered("phi", p), () => real()), sigma2: positive() };
  if (options.scale !== undefined) {
    return defineModel({
      name: "czar",
      parameters,
      ...atScale(p, checkBetween("The scale of czar", options.scale, 0)),
    });
  }
  return defineModel({
    name: "czar",
    formula: `czar(${p})`,
    parameters,
    resolve: (_, { meanGap }) => czar(p, { scale: 1 / meanGap }),
  });
}
