import { balanced, balancingScales, type ReadonlyRows, semidefiniteFactor, transpose } from "@kalmar/numerics";

/** Solves M x = b in place, where `re` + i `im` holds [M | b] by rows. Zeros below the diagonal cost nothing. */
function solveComplex(re: Float64Array, im: Float64Array, size: number): void {
  const width = size + 1;
  const subtract = (target: number, source: number, x: number, y: number): void => {
    re[target] -= x * re[source] - y * im[source];
    im[target] -= x * im[source] + y * re[source];
  };
  const magnitude = (at: number): number => Math.abs(re[at]) + Math.abs(im[at]);
  for (let k = 0; k < size; k++) {
    const row = k * width;
    let pivot = row;
    for (let i = row + width; i < size * width; i += width) if (magnitude(i + k) > magnitude(pivot + k)) pivot = i;
    const square = re[pivot + k] ** 2 + im[pivot + k] ** 2;
    const x = re[pivot + k] / square;
    const y = -im[pivot + k] / square;
    // Swap the pivot's row into place, divided by the pivot.
    for (let j = k; j < width; j++) {
      const a = re[pivot + j];
      const b = im[pivot + j];
      re[pivot + j] = re[row + j];
      im[pivot + j] = im[row + j];
      re[row + j] = a * x - b * y;
      im[row + j] = a * y + b * x;
    }
    for (let i = row + width; i < size * width; i += width) {
      if (magnitude(i + k) > 0) for (let j = k + 1; j < width; j++) subtract(i + j, row + j, re[i + k], im[i + k]);
    }
  }
  for (let k = size - 1; k > 0; k--) {
    for (let i = 0; i < k * width; i += width) subtract(i + size, k * width + size, re[i + k], im[i + k]);
  }
}

/**
 * The function z (sI − A)⁻¹ Q (sI − A)⁻* zᵀ of a complex s: the power that the noise Q has in the signal z x.
 * It solves at each s, since sums over modes fail at repeated roots and cancel in a steep spectrum's tail.
 */
export function powerGain(
  dynamics: ReadonlyRows,
  noise: ReadonlyRows,
  observation: readonly number[],
): (real: number, imaginary: number) => number {
  const size = dynamics.length;
  const scales = balancingScales(dynamics);
  const system = Float64Array.from(
    transpose(balanced(dynamics, scales)).flatMap((row, i) => [...row.map((x) => -x), observation[i] * scales[i]]),
  );
  const sources = transpose(semidefiniteFactor(noise) ?? []).map((column) => column.map((x, i) => x / scales[i]));
  const [re, im] = [system.slice(), system.slice()];
  return (real, imaginary) => {
    re.set(system);
    im.fill(0);
    for (let at = 0; at < re.length; at += size + 2) {
      re[at] += real;
      im[at] = imaginary;
    }
    solveComplex(re, im, size);
    let power = 0;
    for (const source of sources) {
      let x = 0;
      let y = 0;
      for (let i = 0, at = size; i < size; i++, at += size + 1) {
        x += source[i] * re[at];
        y += source[i] * im[at];
      }
      power += x * x + y * y;
    }
    return power;
  };
}
