import { diagonalOf } from "../fem/pattern.js";
import { Basis, type Block, type CompressedMatrix, innerProducts, multiply, product } from "../linalg/index.js";
import { type ComplexBlock, hashed, realBlock, realColumns } from "./vectors.js";

/** A real matrix that is symmetric (1) or skew (−1). */
export interface SparseTerm {
  matrix: CompressedMatrix;
  symmetry: 1 | -1;
}

/** A matrix A as a reduced model knows it: VᵀAV, and the sketch of AV. */
export interface ProjectedTerm {
  matrix: Block;
  sketch: Block;
}

/** Rows of a sketch for the gradient equations, and as many again for the others. Its norm is good to about 15 %. */
const BUCKETS = 24;
export const SKETCH_ROWS = 2 * BUCKETS;

/**
 * The squared size of a residual, from its sketch: Σ |rᵢ|²/Dᵢ, with D the diagonal of the energy matrix. The gradients'
 * energy goes as the frequency squared, hence `ratio`, the frequency of that matrix over the present one.
 */
export function sketchedSquare({ re, im }: ComplexBlock, ratio: number): number {
  let total = 0;
  for (let i = 0; i < SKETCH_ROWS; i++) total += (re[i] ** 2 + im[i] ** 2) * (i < BUCKETS ? 1 : ratio * ratio);
  return total;
}

/**
 * Coefficients that turn columns with the given Gram matrix into orthonormal ones, by Gram-Schmidt with the largest
 * first, until what is left is shorter than `negligible`. Also gives the shortest length kept.
 */
function orthonormalising(gram: Block, negligible: number): { coefficients: Block; shortest: number } {
  const n = gram.rows;
  const form = (a: Float64Array, b: Float64Array): number => {
    let total = 0;
    for (let j = 0; j < n; j++) for (let i = 0; i < n; i++) total += a[i] * gram.re[i + j * n] * b[j];
    return total;
  };
  const rest = Array.from({ length: n }, (_, j) => Float64Array.from({ length: n }, (_, i) => (i === j ? 1 : 0)));
  const kept: number[] = [];
  let shortest = Infinity;
  // The Gram matrix has lost the digits of anything much shorter than its longest column.
  const floor = Math.max(negligible, 1e-6 * Math.sqrt(Math.max(...rest.map((c) => form(c, c)))));
  while (rest.length > 0) {
    const squares = rest.map((c) => form(c, c));
    const length = Math.sqrt(Math.max(...squares));
    if (!(length > floor)) break;
    const unit = rest.splice(squares.indexOf(Math.max(...squares)), 1)[0].map((value) => value / length);
    for (const c of rest) {
      const share = form(unit, c);
      for (let i = 0; i < n; i++) c[i] -= share * unit[i];
    }
    kept.push(...unit);
    shortest = length;
  }
  return { coefficients: { rows: n, columns: kept.length / n, re: Float64Array.from(kept) }, shortest };
}

/**
 * A growing real basis V, orthonormal in the energy norm, with the projections of a system's matrices onto it.
 * Since V is real, the projected system keeps passivity and the relation S(H) = Sᵀ(−H).
 */
export class Subspace {
  readonly basis: Basis;
  readonly projected: ProjectedTerm[];
  /** A count sketch: each equation is added to one row, with a random sign and the weight 1/√D. */
  private readonly buckets: Uint8Array;
  private readonly signs: Float64Array;

  constructor(
    private readonly terms: readonly SparseTerm[],
    private readonly energy: CompressedMatrix,
    isGradient: Uint8Array,
  ) {
    this.basis = new Basis(energy.pattern.size);
    this.projected = terms.map(() => ({ matrix: realBlock(0, 0), sketch: realBlock(SKETCH_ROWS, 0) }));
    this.buckets = isGradient.map((gradient, i) => Math.floor(BUCKETS * (gradient + hashed(2 * i))));
    this.signs = diagonalOf(energy).map((value, i) => (hashed(2 * i + 1) < 0.5 ? -1 : 1) / Math.sqrt(value));
  }

  get size(): number {
    return this.basis.columns;
  }

  /** The sketch of real columns that hold the given rows, or all. */
  sketch(block: Block, rows?: Int32Array): Block {
    const { buckets, signs } = this;
    const result = realBlock(SKETCH_ROWS, block.columns);
    for (let j = 0; j < block.columns; j++) {
      for (let i = 0; i < block.rows; i++) {
        const row = rows ? rows[i] : i;
        result.re[buckets[row] + j * SKETCH_ROWS] += signs[row] * block.re[i + j * block.rows];
      }
    }
    return result;
  }

  private orthonormalise(block: Block, negligible: number): Block {
    let weighted = multiply(this.energy, block);
    let longest = 0;
    for (let j = 0, at = 0; j < block.columns; j++) {
      let square = 0;
      for (let i = 0; i < block.rows; i++, at++) square += block.re[at] * weighted.re[at];
      longest = Math.max(longest, Math.sqrt(square));
    }
    let rest = block;
    if (this.size > 0) {
      rest = this.basis.combine(this.basis.project(weighted));
      for (let at = 0; at < rest.re.length; at++) rest.re[at] = block.re[at] - rest.re[at];
      weighted = multiply(this.energy, rest);
    }
    const { coefficients, shortest } = orthonormalising(innerProducts(rest, weighted), negligible);
    if (coefficients.columns === 0) return realBlock(block.rows, 0);
    const result = product(rest, coefficients);
    return shortest < 1e-3 * longest ? this.orthonormalise(result, 0.1) : result;
  }

  /** Adds what is new in the real columns and longer than `negligible` in the energy norm. Returns the new columns. */
  add(block: Block, negligible: number): Block {
    const fresh = this.orthonormalise(block, negligible);
    if (fresh.columns === 0) return fresh;
    const before = this.size;
    this.basis.append(fresh);
    const size = this.size;
    this.terms.forEach(({ matrix, symmetry }, t) => {
      const image = multiply(matrix, fresh);
      const border = this.basis.project(image).re;
      const old = this.projected[t];
      const grown = realBlock(size, size);
      for (let j = 0; j < before; j++) grown.re.set(old.matrix.re.subarray(j * before, (j + 1) * before), j * size);
      grown.re.set(border, before * size);
      for (let j = before; j < size; j++) {
        for (let i = 0; i < j; i++) grown.re[j + i * size] = symmetry * grown.re[i + j * size];
        if (symmetry < 0) grown.re[j + j * size] = 0;
      }
      this.projected[t] = { matrix: grown, sketch: realColumns([old.sketch, this.sketch(image)]) };
    });
    return fresh;
  }
}
