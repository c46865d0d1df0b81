/** Σₜ x[t + lag] y[t], over the t at which both exist. Four sums keep the loop pipelined. */
export function laggedDot(x: Float64Array, y: Float64Array, lag: number): number {
  const end = Math.min(y.length, x.length - lag);
  // Taken from a list, these would be boxed at every step.
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  let t = Math.max(0, -lag);
  for (; t + 3 < end; t += 4) {
    a += x[t + lag] * y[t];
    b += x[t + lag + 1] * y[t + 1];
    c += x[t + lag + 2] * y[t + 2];
    d += x[t + lag + 3] * y[t + 3];
  }
  for (; t < end; t++) a += x[t + lag] * y[t];
  return a + b + (c + d);
}
