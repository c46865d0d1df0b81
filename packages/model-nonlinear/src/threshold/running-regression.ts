import { filled, forwardSubstitute, identity, type Rows, transpose, zeros } from "@kalmar/numerics";

/** Least squares that takes one row at a time, by Givens rotations, so that an offset in the data costs no accuracy. */
export class RunningRegression {
  /** [R, Qᵀy] of the rows so far. */
  private readonly triangle: Rows;
  private readonly columnSquares: number[];
  private readonly size: number;
  residualSquares = 0;

  constructor(size: number) {
    this.size = size;
    this.triangle = zeros(size, size + 1);
    this.columnSquares = filled(size);
  }

  /** Takes in the regressors followed by the response, and overwrites them. */
  add(row: number[]): void {
    const { size, triangle, columnSquares } = this;
    for (let i = 0; i < size; i++) columnSquares[i] += row[i] * row[i];
    for (let i = 0; i < size; i++) {
      if (row[i] === 0) continue;
      const kept = triangle[i];
      const length = Math.sqrt(kept[i] * kept[i] + row[i] * row[i]);
      const cosine = kept[i] / length;
      const sine = row[i] / length;
      for (let j = i; j <= size; j++) {
        const above = kept[j];
        kept[j] = cosine * above + sine * row[j];
        row[j] = cosine * row[j] - sine * above;
      }
    }
    this.residualSquares += row[size] * row[size];
  }

  /** Whether the regressors so far are independent beyond rounding. */
  get identified(): boolean {
    return this.triangle.every((row, i) => row[i] * row[i] > 1e-24 * this.columnSquares[i]);
  }

  /** The coefficients, and the diagonal of (XᵀX)⁻¹. */
  solve(): { coefficients: number[]; inverseDiagonal: number[] } {
    const { size, triangle } = this;
    if (size === 0) return { coefficients: [], inverseDiagonal: [] };
    const lower = transpose(triangle).slice(0, size);
    const inverse = identity(size).map((unit) => forwardSubstitute(lower, unit));
    return {
      coefficients: inverse.map((row) => row.reduce((total, entry, j) => total + entry * triangle[j][size], 0)),
      inverseDiagonal: inverse.map((row) => row.reduce((total, entry) => total + entry * entry, 0)),
    };
  }
}
