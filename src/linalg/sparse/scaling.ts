import { PolderError } from "../../common/errors.js";
import { allocateShared } from "../../platform/memory.js";
import type { CompressedMatrix } from "../types.js";
import type { Analysis } from "./analysis.js";
import type { Arithmetic } from "./layout.js";
import { mirrorEntries } from "./pattern.js";

export interface Scaling {
  /** The diagonal S that brings the largest entry of each row of S·A·S near 1. Powers of two, so it is exact. */
  factors: Float64Array;
  /** ‖S·A·S‖∞, with |re| + |im| for the modulus. */
  norm: number;
}

const powerOfTwo = (x: number): number => 2 ** Math.round(Math.log2(x));
const LARGEST_ENTRY = 8;
const MAX_PASSES = 20;

/**
 * Starts from a unit diagonal, which is the end of it for a matrix that is close to definite. Where a diagonal entry is
 * small or zero, Ruiz's iteration follows: divide each row and column by the root of its largest entry.
 */
export function equilibrate({ pattern, re, im }: CompressedMatrix, symmetric: boolean): Scaling {
  const { size, rowStart, columns } = pattern;
  const factors = new Float64Array(size);
  const modulus = (p: number): number => Math.abs(re[p]) + (im ? Math.abs(im[p]) : 0);
  const withoutDiagonal: number[] = [];
  for (let i = 0; i < size; i++) {
    let p = rowStart[i];
    while (columns[p] !== i) p++;
    if (modulus(p) === 0) withoutDiagonal.push(i);
    else factors[i] = powerOfTwo(1 / Math.sqrt(modulus(p)));
  }
  for (const i of withoutDiagonal) {
    let scaled = 0;
    let plain = 0;
    for (let p = rowStart[i]; p < rowStart[i + 1]; p++) {
      scaled = Math.max(scaled, modulus(p) * factors[columns[p]]);
      plain = Math.max(plain, modulus(p));
    }
    if (plain === 0) throw new PolderError(`the matrix is singular: row ${i} is zero`);
    factors[i] = powerOfTwo(1 / (scaled || Math.sqrt(plain)));
  }

  const largest = new Float64Array(size);
  for (let pass = 0; ; pass++) {
    let norm = 0;
    largest.fill(0);
    for (let i = 0; i < size; i++) {
      const factor = factors[i];
      let sum = 0;
      let peak = largest[i];
      for (let p = rowStart[i], end = rowStart[i + 1]; p < end; p++) {
        const j = columns[p];
        const value = (Math.abs(re[p]) + (im ? Math.abs(im[p]) : 0)) * factor * factors[j];
        sum += value;
        if (value > peak) peak = value;
        if (!symmetric && value > largest[j]) largest[j] = value;
      }
      if (!Number.isFinite(sum))
        throw new PolderError(`the matrix has a value that is not finite, in or beside row ${i}`);
      largest[i] = peak;
      norm = Math.max(norm, sum);
    }
    if (pass === MAX_PASSES || largest.every((value) => value <= LARGEST_ENTRY)) return { factors, norm };
    for (let i = 0; i < size; i++) factors[i] *= powerOfTwo(1 / Math.sqrt(largest[i]));
  }
}

/** The entries of S·A·S as the fronts take them: see `Elimination.values`. */
export function gatherValues(
  { pattern, order, tree, entrySources }: Analysis,
  { re, im }: CompressedMatrix,
  { factors }: Scaling,
  { precision, sides, entrySize }: Arithmetic,
): (Float64Array | Float32Array)[] {
  const { columns } = pattern;
  const { entryStart } = tree;
  // The sources lie in the upper triangle, which is side 1.
  return (sides === 2 ? [mirrorEntries(pattern), undefined] : [undefined]).map((mirror) => {
    const buffer = allocateShared(entrySources.length * entrySize);
    const values = precision === "double" ? new Float64Array(buffer) : new Float32Array(buffer);
    for (let j = 0, next = 0; j < order.length; j++) {
      const factor = factors[order[j]];
      for (let p = entryStart[j], end = entryStart[j + 1]; p < end; p++) {
        const scale = factor * factors[columns[entrySources[p]]];
        const source = mirror ? mirror[entrySources[p]] : entrySources[p];
        values[next++] = re[source] * scale;
        if (im) values[next++] = im[source] * scale;
      }
    }
    return values;
  });
}
