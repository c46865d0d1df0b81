import { balancingScales, type ReadonlyRows, type Rows } from "@kalmar/numerics";

/** out = A B, or A Bᵀ, for square matrices stored row by row. */
function product(n: number, a: Float64Array, b: Float64Array, out: Float64Array, transposed = false): void {
  const across = transposed ? n : 1;
  const down = transposed ? 1 : n;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      let total = 0;
      for (let k = 0; k < n; k++) total += a[i * n + k] * b[j * across + k * down];
      out[i * n + j] = total;
    }
  }
}

/**
 * The exact transition, noise and input gain of dx = A x dt + dW over any gap, by Taylor series on a short step and
 * then doubling. It needs no eigenvectors, so repeated roots are no special case. Doubling Φ − I keeps slow modes
 * beside stiff ones, and the noise is a sum of covariances, so a tiny gap loses nothing to cancellation.
 */
export class Discretisation {
  /** Φ, Q and ∫ exp(A s) ds at the last gap, row by row. The last is kept only on request. */
  readonly transition: Float64Array;
  readonly noise: Float64Array;
  readonly integral: Float64Array;
  /** Set this, then call `evaluate`. */
  gap = 0;
  private evaluated = Number.NaN;
  /** The short step times the norm. As an argument it would be boxed at each row. */
  private reach = 0.5;
  private readonly size: number;
  private readonly scales: number[];
  private readonly norm: number;
  private readonly integrate: boolean;
  /** With Â = A / norm: the powers of Â from the first on, and of X ↦ Â X + X Âᵀ applied to the diffusion. */
  private readonly powers: Float64Array[];
  private readonly spreads: Float64Array[];
  private readonly first: Float64Array;
  private readonly second: Float64Array;

  constructor(drift: ReadonlyRows, diffusion: ReadonlyRows, integrate = false) {
    const n = drift.length;
    const matrix = (): Float64Array => new Float64Array(n * n);
    [this.transition, this.noise, this.integral, this.first, this.second] = [
      matrix(),
      matrix(),
      matrix(),
      matrix(),
      matrix(),
    ];
    const scales = balancingScales(drift);
    const [a, w] = [matrix(), matrix()];
    let norm = 0;
    for (let i = 0; i < n; i++) {
      let total = 0;
      for (let j = 0; j < n; j++) {
        a[i * n + j] = (drift[i][j] * scales[j]) / scales[i];
        w[i * n + j] = diffusion[i][j] / scales[i] / scales[j];
        total += Math.abs(a[i * n + j]);
      }
      norm = Math.max(norm, total);
    }
    this.norm = norm || 1e-300;
    this.powers = [a.map((x) => x / this.norm)];
    this.spreads = [w];
    this.size = n;
    this.scales = scales;
    this.integrate = integrate;
  }

  private extend(): void {
    const { size: n, powers, spreads, first } = this;
    const [power, spread] = [new Float64Array(n * n), new Float64Array(n * n)];
    product(n, powers[0], powers[powers.length - 1], power);
    product(n, powers[0], spreads[spreads.length - 1], first);
    for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) spread[i * n + j] = first[i * n + j] + first[j * n + i];
    powers.push(power);
    spreads.push(spread);
  }

  /** E = Φ − I, Q and the integral over a step of `reach` / norm, in the balanced basis. */
  private expand(): void {
    const { size: n, transition: e, noise: q, integral, norm, reach } = this;
    for (let i = 0; i < n * n; i++) e[i] = q[i] = integral[i] = 0;
    for (let i = 0; i < n; i++) integral[i * n + i] = reach / norm;
    // An entry of Q may begin only at the power 2n − 2, and should be right to its own last digit.
    let weight = 1;
    for (let k = 0, tail = 1; tail > 1e-17; k++) {
      if (k >= this.powers.length) this.extend();
      weight *= reach / (k + 1);
      const power = this.powers[k];
      const spread = this.spreads[k];
      const share = weight / norm;
      for (let i = 0; i < n * n; i++) {
        e[i] += weight * power[i];
        q[i] += share * spread[i];
      }
      if (this.integrate) for (let i = 0; i < n * n; i++) integral[i] += ((share * reach) / (k + 2)) * power[i];
      if (k >= 2 * n - 2) tail *= (2 * reach) / (k - 2 * n + 3);
    }
  }

  /** Q ← Q + Φ Q Φᵀ, ∫ ← ∫ + Φ ∫ and E ← 2 E + E². */
  private double(): void {
    const { size: n, transition: e, noise: q, integral, first, second } = this;
    product(n, e, q, first);
    for (let i = 0; i < n * n; i++) first[i] += q[i];
    product(n, first, e, second, true);
    for (let i = 0; i < n; i++) {
      for (let j = i; j < n; j++) q[j * n + i] = q[i * n + j] = q[i * n + j] + (first[i * n + j] + second[i * n + j]);
    }
    if (this.integrate) {
      product(n, e, integral, first);
      for (let i = 0; i < n * n; i++) integral[i] = 2 * integral[i] + first[i];
    }
    product(n, e, e, first);
    for (let i = 0; i < n * n; i++) e[i] = 2 * e[i] + first[i];
  }

  private hasDecayed(): boolean {
    const { size: n, transition: e } = this;
    for (let i = 0; i < n * n; i++) if (!(Math.abs(e[i] + (i % (n + 1) === 0 ? 1 : 0)) < 1e-10)) return false;
    return true;
  }

  private unbalance(): void {
    const { size: n, scales, transition, noise, integral } = this;
    for (let i = 0; i < n; i++) {
      transition[i * n + i] += 1;
      for (let j = 0; j < n; j++) {
        transition[i * n + j] *= scales[i] / scales[j];
        integral[i * n + j] *= scales[i] / scales[j];
        noise[i * n + j] *= scales[i] * scales[j];
      }
    }
  }

  /** Brings the matrices to `gap`. It allocates nothing once the series is long enough. */
  evaluate(): void {
    if (this.gap === this.evaluated) return;
    this.evaluated = this.gap;
    let reach = Math.min(this.gap * this.norm, Number.MAX_VALUE);
    let doublings = 0;
    for (; reach > 0.5; doublings++) reach /= 2;
    this.reach = reach;
    this.expand();
    for (; doublings > 0; doublings--) this.double();
    this.unbalance();
  }

  /** The noise of an endless gap, or `undefined` if the transition does not die away. */
  stationaryCovariance(): Rows | undefined {
    const n = this.size;
    this.evaluated = Number.NaN;
    this.reach = 0.5;
    this.expand();
    for (let doublings = 0; !this.hasDecayed(); doublings++) {
      if (doublings > 400 || !Number.isFinite(this.noise[0])) return undefined;
      this.double();
    }
    this.unbalance();
    return this.scales.map((_, i) => this.scales.map((_, j) => this.noise[i * n + j]));
  }
}
