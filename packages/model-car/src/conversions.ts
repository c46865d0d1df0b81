import { checkBetween, checkLimit, checkOptions, KalmarError, LIMITS } from "@kalmar/core";
import { descending, describeRoots, monic, type Root } from "@kalmar/model-carma";
import { complex, polynomialWithRoots } from "@kalmar/numerics";
import { alphaOfPhi, phiOfAlpha } from "./bilinear.ts";

/** A continuous autoregression, by one of `alpha`, `phi` and `roots`, and at most one of its two variances. */
export interface CoefficientsInput {
  /** α₁, …, αₚ. */
  readonly alpha?: ArrayLike<number>;
  /** φ₁, …, φₚ. */
  readonly phi?: ArrayLike<number>;
  /** The roots of α. A complex pair is given once, with a positive imaginary part. */
  readonly roots?: readonly { readonly real: number; readonly imaginary?: number }[];
  /** κ, which φ and the variances need. */
  readonly scale?: number;
  /** The variance of ε in α(D) Y = (1 + D/κ)ᵖ⁻¹ ε, as `czar` and cts have it. */
  readonly sigma2?: number;
  /** The variance of ε in α(D) Y = (κ + D)ᵖ⁻¹ ε, as Tunnicliffe Wilson and Morton have it. */
  readonly sigma2Monic?: number;
}

/** A continuous autoregression in every form that its input determines. */
export interface Coefficients {
  readonly alpha: number[];
  /** Slowest to decay first. */
  readonly roots: Root[];
  readonly phi?: number[];
  readonly scale?: number;
  readonly sigma2?: number;
  readonly sigma2Monic?: number;
}

function misuse(message: string): KalmarError {
  return new KalmarError("bad-option", message);
}

function numbers(name: string, given: ArrayLike<number>): number[] {
  checkLimit(`The length of ${name}`, given?.length, LIMITS.continuousOrder);
  const list = Array.from(given ?? []);
  if (list.length === 0 || !list.every(Number.isFinite)) throw misuse(`${name} must be a list of finite numbers.`);
  return list;
}

function polynomialOf({ alpha, phi, roots, scale }: CoefficientsInput): number[] {
  if (alpha !== undefined) return monic(numbers("alpha", alpha));
  if (phi !== undefined) return alphaOfPhi(numbers("phi", phi), checkBetween("The scale that phi needs", scale, 0));
  const list = Array.isArray(roots) ? roots.map((root) => complex(root?.real, root?.imaginary)) : [];
  if (list.length === 0 || !list.every(({ real, imaginary }) => Number.isFinite(real) && imaginary >= 0)) {
    throw misuse("roots must be a list of { real, imaginary }, with each complex pair once and imaginary above 0.");
  }
  return polynomialWithRoots(list);
}

/**
 * Converts among α, Belcher's φ and the roots of a stationary continuous autoregression, and between the two
 * conventions for σ².
 *
 * @example
 * convertCoefficients({ phi: [0.093, 0.037, 0.015, -0.701], scale: 0.25, sigma2: 0.779 }).roots[1].period // 24.7
 */
export function convertCoefficients(input: CoefficientsInput): Coefficients {
  checkOptions("convertCoefficients", input, ["alpha", "phi", "roots", "scale", "sigma2", "sigma2Monic"]);
  const { sigma2, sigma2Monic } = input;
  if ([input.alpha, input.phi, input.roots].filter((form) => form !== undefined).length !== 1) {
    throw misuse("convertCoefficients needs exactly one of alpha, phi and roots.");
  }
  if (sigma2 !== undefined && sigma2Monic !== undefined) throw misuse("Give sigma2 or sigma2Monic, not both.");
  const polynomial = polynomialOf(input);
  const roots = polynomial.every(Number.isFinite) ? describeRoots(polynomial) : [];
  if (!(roots[0]?.real < 0)) {
    throw new KalmarError("not-stationary", "The model is not stationary: every root needs a negative real part.");
  }
  const forms = { alpha: descending(polynomial), roots };
  const hasVariance = sigma2 !== undefined || sigma2Monic !== undefined;
  if (input.scale === undefined && !hasVariance) return forms;

  const scale = checkBetween("scale", input.scale, 0);
  const scaled = { ...forms, phi: input.phi ? Array.from(input.phi) : phiOfAlpha(polynomial, scale), scale };
  if (!hasVariance) return scaled;
  const ratio = scale ** (2 * forms.alpha.length - 2);
  return sigma2 === undefined
    ? { ...scaled, sigma2: checkBetween("sigma2Monic", sigma2Monic, 0) * ratio, sigma2Monic }
    : { ...scaled, sigma2, sigma2Monic: checkBetween("sigma2", sigma2, 0) / ratio };
}
