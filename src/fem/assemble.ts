import type { SparsePattern } from "../linalg/index.js";
import type { Mesh } from "../mesh/mesh.js";
import type { SheetForm } from "./facets.js";
import { position } from "./pattern.js";
import { integrateProduct, type Simplex, type Term, termKey } from "./polynomial.js";
import type { Field } from "./shapes.js";
import { type CellTerms, cellVertices, singularCount } from "./space.js";

/** ∫ curl v · T curl u or ∫ v · T u, with a real 3 × 3 tensor T per region, row by row; null where it is zero. */
export interface Form {
  kind: "curl" | "mass";
  tensors: (readonly number[] | null)[];
  /** Further integrals, over real metal. */
  sheets?: SheetForm[];
}

/** Integrals over the reference cell of the products of components: [test function][trial function][3][3]. */
export interface Integrals {
  table: Float64Array;
  /** The number of trial functions. */
  count: number;
  /** 1 for each test, and each trial function that is not zero throughout. */
  testActive: Uint8Array;
  trialActive: Uint8Array;
}

export function integrate(test: readonly Field[], trial: readonly Field[], simplex: Simplex): Integrals {
  const distinct = new Map<string, number>();
  const terms: Term[] = [];
  const indexed = (fields: readonly Field[]): { at: number[]; factors: number[] }[] =>
    fields.flat().map((component) => ({
      factors: component.map(({ factor }) => factor),
      at: component.map((term) => {
        const index = distinct.get(termKey(term)) ?? terms.push(term) - 1;
        distinct.set(termKey(term), index);
        return index;
      }),
    }));
  const [rows, columns] = [indexed(test), indexed(trial)];
  const products = terms.map((p) => Float64Array.from(terms, (q) => integrateProduct(p, q, simplex)));
  const table = new Float64Array(rows.length * columns.length);
  rows.forEach((row, r) => {
    columns.forEach((column, c) => {
      let total = 0;
      for (let a = 0; a < row.at.length; a++) {
        const withA = products[row.at[a]];
        for (let b = 0; b < column.at.length; b++) total += row.factors[a] * column.factors[b] * withA[column.at[b]];
      }
      table[9 * (Math.floor(r / 3) * trial.length + Math.floor(c / 3)) + 3 * (r % 3) + (c % 3)] = total;
    });
  });
  const active = (fields: readonly Field[]): Uint8Array =>
    Uint8Array.from(fields, (field) => (field.some((component) => component.length > 0) ? 1 : 0));
  return { table, count: trial.length, testActive: active(test), trialActive: active(trial) };
}

/** The vectors on which a cell's fields and their curls have their components, row by row, and the Jacobian. */
export interface Frames {
  mass: Float64Array;
  curl: Float64Array;
  jacobian: number;
}

export function cellFrames(mesh: Mesh, cell: number): Frames {
  const corners = cellVertices(mesh, cell);
  const sides = new Float64Array(9);
  for (let k = 0; k < mesh.dimension; k++) {
    for (let axis = 0; axis < 3; axis++) {
      sides[3 * k + axis] = mesh.points[3 * corners[k + 1] + axis] - mesh.points[3 * corners[0] + axis];
    }
  }
  if (mesh.dimension === 2) {
    const normal = [1, 2, 0].map((p) => sides[p] * sides[3 + ((p + 1) % 3)] - sides[(p + 1) % 3] * sides[3 + p]);
    sides.set(mesh.axis ?? normal.map((value) => value / Math.hypot(...normal)), 6);
  }
  const gradients = new Float64Array(9);
  for (let k = 0; k < 3; k++) {
    const a = 3 * ((k + 1) % 3);
    const b = 3 * ((k + 2) % 3);
    for (let axis = 0; axis < 3; axis++) {
      const p = (axis + 1) % 3;
      const q = (axis + 2) % 3;
      gradients[3 * k + axis] = sides[a + p] * sides[b + q] - sides[a + q] * sides[b + p];
    }
  }
  const determinant = sides[0] * gradients[0] + sides[1] * gradients[1] + sides[2] * gradients[2];
  for (let i = 0; i < 9; i++) {
    gradients[i] /= determinant;
    sides[i] /= determinant;
  }
  return { mass: gradients, curl: sides, jacobian: Math.abs(determinant) };
}

/** jacobian × frame · tensor · frameᵀ */
function pullBack(frame: Float64Array, tensor: readonly number[], jacobian: number, out: Float64Array): void {
  for (let k = 0; k < 3; k++) {
    for (let l = 0; l < 3; l++) {
      let total = 0;
      for (let i = 0; i < 9; i++) total += frame[3 * k + ((i / 3) | 0)] * tensor[i] * frame[3 * l + (i % 3)];
      out[3 * k + l] = jacobian * total;
    }
  }
}

function addElement(
  values: Float64Array,
  positions: Int32Array,
  { shapes, weights }: CellTerms,
  { table, count, testActive, trialActive }: Integrals,
  metric: Float64Array,
): void {
  const [g0, g1, g2, g3, g4, g5, g6, g7, g8] = metric;
  const n = shapes.length;
  for (let i = 0; i < n; i++) {
    if (!testActive[shapes[i]]) continue;
    for (let j = 0; j < n; j++) {
      if (!trialActive[shapes[j]]) continue;
      const t = 9 * (shapes[i] * count + shapes[j]);
      const first = g0 * table[t] + g1 * table[t + 1] + g2 * table[t + 2];
      const second = g3 * table[t + 3] + g4 * table[t + 4] + g5 * table[t + 5];
      const third = g6 * table[t + 6] + g7 * table[t + 7] + g8 * table[t + 8];
      values[positions[i * n + j]] += weights[i] * weights[j] * (first + second + third);
    }
  }
}

/** Adds one cell's integrals, or those of a facet of it, whose Jacobian is `measure`. */
export function addCell(
  values: Float64Array,
  pattern: SparsePattern,
  terms: CellTerms,
  integrals: Integrals,
  frame: Float64Array,
  tensor: readonly number[],
  measure: number,
): void {
  const metric = new Float64Array(9);
  pullBack(frame, tensor, measure, metric);
  const positions = terms.unknowns.flatMap((row) => terms.unknowns.map((column) => position(pattern, row, column)));
  addElement(values, Int32Array.from(positions), terms, integrals, metric);
}

/** A form with the reference integrals of its functions, by the number of singular vertices. */
export interface Integrand {
  form: Form;
  integrals: readonly Integrals[];
}

/** The values on the pattern of each integrand, summed over the mesh. */
export function assemble(
  mesh: Mesh,
  cells: readonly CellTerms[],
  pattern: SparsePattern,
  integrands: readonly Integrand[],
): Float64Array[] {
  const values = integrands.map(() => new Float64Array(pattern.columns.length));
  const most = cells.reduce((largest, { unknowns }) => Math.max(largest, unknowns.length), 0);
  const positions = new Int32Array(most * most);
  const metric = new Float64Array(9);
  const { columns } = pattern;
  cells.forEach((terms, cell) => {
    const { unknowns } = terms;
    const n = unknowns.length;
    for (let i = 0; i < n; i++) {
      for (let j = 0, at = -1; j < n; j++) {
        // The unknowns of one entity are consecutive, so most entries follow the one before.
        const follows = at >= 0 && unknowns[j] > unknowns[j - 1] && columns[at + 1] === unknowns[j];
        at = follows ? at + 1 : position(pattern, unknowns[i], unknowns[j]);
        positions[i * n + j] = at;
      }
    }
    const frames = cellFrames(mesh, cell);
    const singular = singularCount(mesh, cell);
    integrands.forEach(({ form, integrals }, k) => {
      const tensor = form.tensors[mesh.regions[cell]];
      if (!tensor) return;
      pullBack(frames[form.kind], tensor, frames.jacobian, metric);
      addElement(values[k], positions, terms, integrals[singular], metric);
    });
  });
  return values;
}
