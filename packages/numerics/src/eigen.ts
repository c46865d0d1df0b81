import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { type Complex, complex } from "./complex.ts";
import { filled, type ReadonlyRows, type Rows } from "./matrix.ts";

/** Powers of two d for which the rows and columns of D⁻¹ A D have like norms (Parlett and Reinsch). */
export function balancingScales(a: ReadonlyRows): number[] {
  const scales = filled(a.length, 1);
  for (let changed = true, sweep = 0; changed && sweep < 100; sweep++) {
    changed = false;
    for (let i = 0; i < a.length; i++) {
      let row = 0;
      let column = 0;
      for (let j = 0; j < a.length; j++) {
        if (j === i) continue;
        row += (Math.abs(a[i][j]) * scales[j]) / scales[i];
        column += (Math.abs(a[j][i]) * scales[i]) / scales[j];
      }
      const factor = 2 ** Math.round(Math.log2(row / column) / 2);
      if (factor > 0 && factor < Infinity && column * factor + row / factor < 0.95 * (column + row)) {
        scales[i] *= factor;
        changed = true;
      }
    }
  }
  return scales;
}

/** D⁻¹ A D. */
export function balanced(a: ReadonlyRows, scales: readonly number[]): Rows {
  return a.map((row, i) => row.map((x, j) => (x * scales[j]) / scales[i]));
}

/** A real eigendecomposition A V = V Λ. */
export interface RealEigensystem {
  /** A complex pair appears once, with a positive imaginary part. */
  readonly values: Complex[];
  /** A real value owns one column. A pair a ± ib owns two, on which Λ is [[a, −b], [b, a]]. */
  readonly vectors: Rows;
}

/** The eigenvalues and real eigenvector basis of a finite square matrix, after balancing. */
export function eigensystem(a: ReadonlyRows): RealEigensystem {
  if (a.length === 0) return { values: [], vectors: [] };
  const scales = balancingScales(a);
  const found = new EigenvalueDecomposition(new Matrix(balanced(a, scales)));
  const vectors = found.eigenvectorMatrix.to2DArray().map((row, i) => row.map((x) => x * scales[i]));
  const values: Complex[] = [];
  for (let j = 0; j < a.length; j++) {
    const imaginary = found.imaginaryEigenvalues[j];
    values.push(complex(found.realEigenvalues[j], Math.abs(imaginary)));
    if (imaginary === 0) continue;
    j++;
    if (imaginary > 0) for (const row of vectors) row[j] = -row[j];
  }
  return { values, vectors };
}
