/** All that ml-matrix's eigendecomposition asks of a matrix. It takes the place of the library's class in the build. */
export default class Matrix {
  /** From nested arrays, or zeros of a given shape. */
  constructor(rows, columns) {
    this.data = Array.isArray(rows)
      ? rows.map((row) => Float64Array.from(row))
      : Array.from({ length: rows }, () => new Float64Array(columns));
    this.rows = this.data.length;
    this.columns = this.data[0]?.length ?? 0;
  }
  static checkMatrix(matrix) {
    return matrix;
  }
  get(row, column) {
    return this.data[row][column];
  }
  set(row, column, value) {
    this.data[row][column] = value;
  }
  isEmpty() {
    return this.rows === 0;
  }
  isSquare() {
    return this.rows === this.columns;
  }
  isSymmetric() {
    return this.data.every((row, i) => row.every((value, j) => value === this.data[j][i]));
  }
  to2DArray() {
    return this.data.map((row) => Array.from(row));
  }
}
