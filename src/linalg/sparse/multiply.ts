import { addRows, applyByParts, checkBlock, writeRows } from "../dense/block.js";
import type { Block, CompressedMatrix, SolveOptions, SparsePattern } from "../types.js";
import { roundUp, scratch } from "../wasm/workspace.js";
import { checkValues, mirrorEntries } from "./pattern.js";

/** Rows of the matrix copied to the kernels at a time, few enough to stay in the cache. */
const ROWS_PER_PASS = 256;
const COLUMNS_PER_PASS = 16;

/** A·x, or Aᵀ·x without conjugation. */
export function multiply(matrix: CompressedMatrix, x: Block, options: SolveOptions = {}): Block {
  const { pattern } = matrix;
  checkValues(matrix);
  checkBlock(x, pattern.size, "the block to multiply");
  const mirror = options.transpose ? mirrorEntries(pattern) : undefined;
  return applyByParts(matrix, x, pattern.size, (values, input, output) => {
    for (let j = 0; j < input.length; j += COLUMNS_PER_PASS) {
      multiplyReal(
        pattern,
        values,
        mirror,
        input.slice(j, j + COLUMNS_PER_PASS),
        output.slice(j, j + COLUMNS_PER_PASS),
      );
    }
  });
}

function multiplyReal(
  { size, rowStart, columns }: SparsePattern,
  values: Float64Array,
  mirror: Int32Array | undefined,
  input: Float64Array[],
  output: Float64Array[],
): void {
  const width = roundUp(input.length, 2);
  const space = scratch("double");
  const x = space.allocate(8 * width * size);
  const y = space.allocate(8 * width * ROWS_PER_PASS);
  writeRows(space.reals, x / 8, width, input, 0, size);
  for (let i = 0; i < size; i += ROWS_PER_PASS) {
    const count = Math.min(ROWS_PER_PASS, size - i);
    const first = rowStart[i];
    const end = rowStart[i + count];
    const starts = space.copyIntegers(rowStart.subarray(i, i + count + 1));
    const indices = space.copyIntegers(columns.subarray(first, end));
    const entries = space.allocate(8 * (end - first));
    const heap = space.reals;
    if (mirror) for (let p = first, q = entries / 8; p < end; p++) heap[q++] = values[mirror[p]];
    else heap.set(values.subarray(first, end), entries / 8);
    space.kernels.multiplySparse(count, starts, indices, entries, x, y, 8 * width);
    addRows(heap, y / 8, width, output, i, count);
    space.free(starts);
  }
}
