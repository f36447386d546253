import { realColumns, zeroBlock } from "../dense/block.js";
import type { Block } from "../types.js";
import { roundUp, scratch } from "../wasm/workspace.js";
import type { Analysis } from "./analysis.js";
import { type Arithmetic, BLOCK, shapeOf } from "./layout.js";
import type { Scaling } from "./scaling.js";
import { readStore, type Store } from "./store.js";

export interface Factors extends Arithmetic {
  analysis: Analysis;
  scaling: Scaling;
  panels: Store[];
}

export function substitute(factors: Factors, rhs: Block, transpose: boolean): Block {
  const { analysis, scaling, panels, complex, entrySize } = factors;
  const { tree, order } = analysis;
  const size = order.length;
  const result = zeroBlock(size, rhs.columns, complex || rhs.im !== undefined);
  const parts = result.im ? 2 : 1;
  const space = scratch(factors.precision);
  const length = roundUp(rhs.columns * parts * space.realSize, 16);
  if (length === 0) return result;
  const width = length / space.realSize;
  const x = space.allocateZeros(size * length);
  const work = space.allocate((2 * BLOCK + 64) * length);
  const rows = space.copyIntegers(tree.rows);
  const shapes = Array.from(tree.parent, (_, front) => shapeOf(tree, front));
  const buffer = space.allocate(shapes.reduce((most, shape) => Math.max(most, shape.offsets[1]), 0) * entrySize);
  const heap = space.reals;
  const lane = (c: number): number => x / space.realSize + (c % rhs.columns) * parts + Math.floor(c / rhs.columns);
  realColumns(rhs).forEach((column, c) => {
    for (let i = 0, p = lane(c); i < size; i++, p += width) heap[p] = column[order[i]] * scaling.factors[order[i]];
  });
  const visit = (front: number, b: number, side: number, kernel: typeof space.kernels.forward): void => {
    const { height, columns, offsets } = shapes[front];
    readStore(
      panels[side % panels.length],
      (tree.panelStart[front] + offsets[b]) * entrySize,
      (offsets[b + 1] - offsets[b]) * entrySize,
      space,
      buffer,
    );
    kernel(
      height - columns[b],
      columns[b + 1] - columns[b],
      buffer,
      rows + 4 * (tree.rowStart[front] + columns[b]),
      x,
      length,
      complex,
      work,
    );
  };
  for (let f = 0; f < shapes.length; f++)
    for (let b = 0; b < shapes[f].panels; b++) visit(f, b, transpose ? 1 : 0, space.kernels.forward);
  for (let f = shapes.length - 1; f >= 0; f--)
    for (let b = shapes[f].panels - 1; b >= 0; b--) visit(f, b, transpose ? 0 : 1, space.kernels.backward);
  realColumns(result).forEach((column, c) => {
    for (let i = 0, p = lane(c); i < size; i++, p += width) column[order[i]] = heap[p] * scaling.factors[order[i]];
  });
  return result;
}
