// The map w = (κ + s) / (κ − s), which takes the left half plane of α's roots s to the unit disc of φ's roots w.
import { filled } from "@kalmar/numerics";

/** Σ cⱼ (1 + x)ᵖ⁻ʲ (1 − x)ʲ, constant term first. Applied twice it gives c back, times 2ᵖ. */
function bilinear(c: readonly number[]): number[] {
  const total = filled(c.length);
  const power = filled(c.length);
  total[0] = c[0];
  power[0] = 1;
  for (let j = 1; j < c.length; j++) {
    for (let i = j; i > 0; i--) {
      power[i] -= power[i - 1];
      total[i] += total[i - 1] + c[j] * power[i];
    }
    total[0] += c[j];
  }
  return total;
}

/** The monic α, constant term first, that belongs to φ₁, …, φₚ at the scale κ. */
export function alphaOfPhi(phi: readonly number[], scale: number): number[] {
  const c = filled(phi.length + 1, 1);
  for (let i = 0; i < phi.length; i++) c[i + 1] = phi[i];
  const alpha = bilinear(c);
  let factor = 1 / alpha[phi.length];
  for (let i = phi.length - 1; i >= 0; i--) {
    factor *= scale;
    alpha[i] *= factor;
  }
  alpha[phi.length] = 1;
  return alpha;
}

/** The inverse of `alphaOfPhi`. */
export function phiOfAlpha(alpha: readonly number[], scale: number): number[] {
  const [first, ...rest] = bilinear(alpha.map((c, i) => c / scale ** (alpha.length - 1 - i)));
  return rest.map((c) => c / first);
}

/** (1 + s / κ)ᵖ⁻¹, constant term first. */
export function prescribedBeta(order: number, scale: number): number[] {
  const beta = [1];
  for (let i = 1; i < order; i++) beta.push((beta[i - 1] * (order - i)) / (i * scale));
  return beta;
}
