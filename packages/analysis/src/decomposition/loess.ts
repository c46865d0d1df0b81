/** A local regression with tricube weights. */
export interface Loess {
  /** The number of points in each fit. It is odd. */
  readonly window: number;
  readonly degree: 0 | 1;
  /** Fit at every so many places, and draw straight lines between them. */
  readonly jump: number;
}

function tricube(distance: number, reach: number): number {
  if (distance <= 0.001 * reach) return 1;
  if (distance > 0.999 * reach) return 0;
  const u = distance / reach;
  const v = 1 - u * u * u;
  return v * v * v;
}

/**
 * Cleveland's loess of equally spaced values, at the places −margin … length − 1 + margin. Each fit takes the nearest
 * values that are not missing, of which there must be one, each weighted further by its `trust`.
 */
export function loess(
  values: Float64Array,
  { window, degree, jump }: Loess,
  trust?: Float64Array,
  margin = 0,
): Float64Array {
  const length = values.length;
  const places = new Int32Array(length);
  let count = 0;
  for (let t = 0; t < length; t++) if (!Number.isNaN(values[t])) places[count++] = t;
  const width = Math.min(window, count);
  const widening = Math.floor((window - width) / 2);
  // Away from ends and gaps every fit has the same reach, and so the same weights by distance.
  const kernel = new Float64Array(length + margin + 1);
  let kernelReach = -1;
  let left = 0;

  const fitAt = (x: number): number => {
    while (left + width < count && places[left + width] - x < x - places[left]) left++;
    const farthest = Math.max(x - places[left], places[left + width - 1] - x);
    if (farthest !== kernelReach) for (let d = 0; d <= farthest; d++) kernel[d] = tricube(d, farthest + widening);
    kernelReach = farthest;
    let total = 0;
    let first = 0;
    let second = 0;
    let level = 0;
    let product = 0;
    for (let i = left; i < left + width; i++) {
      const t = places[i];
      const d = t - x;
      const weight = trust ? kernel[Math.abs(d)] * trust[t] : kernel[Math.abs(d)];
      total += weight;
      first += weight * d;
      second += weight * d * d;
      level += weight * values[t];
      product += weight * d * values[t];
    }
    if (!(total > 0)) return Number.NaN;
    const centre = first / total;
    const spread = second / total - centre * centre;
    if (degree === 0 || !(Math.sqrt(spread) > 0.001 * (length - 1))) return level / total;
    return (level - (centre * (product - centre * level)) / spread) / total;
  };
  /** Where no neighbour has any weight, the nearest value stands for itself. */
  const nearest = (x: number): number =>
    values[places.subarray(left, left + width).reduce((a, b) => (Math.abs(b - x) < Math.abs(a - x) ? b : a))];

  const out = new Float64Array(length + 2 * margin);
  for (let x = -margin, before = x; x < length + margin; ) {
    const fitted = fitAt(x);
    const inside = x >= 0 && x < length;
    out[x + margin] = inside && Number.isNaN(fitted) ? nearest(x) : fitted;
    const slope = (out[x + margin] - out[before + margin]) / (x - before);
    for (let t = before + 1; t < x; t++) out[t + margin] = out[before + margin] + slope * (t - before);
    before = x;
    x = x >= 0 && x < length - 1 ? Math.min(x + jump, length - 1) : x + 1;
  }
  for (let i = margin - 1, j = length + margin; i >= 0; i--, j++) {
    if (Number.isNaN(out[i])) out[i] = out[i + 1];
    if (Number.isNaN(out[j])) out[j] = out[j - 1];
  }
  return out;
}
