/** Compressed rows of a structurally symmetric matrix: both triangles and the diagonal, columns ascending in each row. */
export interface SparsePattern {
  size: number;
  /** Row i holds the entries rowStart[i] to rowStart[i + 1] − 1. */
  rowStart: Int32Array;
  columns: Int32Array;
}

/** Values on a pattern. A real matrix has no `im`. */
export interface CompressedMatrix {
  pattern: SparsePattern;
  re: Float64Array;
  im?: Float64Array;
}

/** A dense matrix, column after column: entry (i, j) is at i + j·rows. A real one has no `im`. */
export interface Block {
  rows: number;
  columns: number;
  re: Float64Array;
  im?: Float64Array;
}
