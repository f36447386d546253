import { PolderError } from "../common/errors.js";
import type { SparsePattern } from "../linalg/index.js";
import type { Path } from "../mesh/domain.js";
import type { Mesh } from "../mesh/mesh.js";
import type { Vector3 } from "../model/material.js";
import { assemble, type Form, type Integrals, integrate } from "./assemble.js";
import { buildPattern } from "./pattern.js";
import { type Simplex, scaled } from "./polynomial.js";
import { curl, type Field, NO_FIELD, type Order, type Shape } from "./shapes.js";
import { buildSpace, type CellTerms, cellTerms, entityKey, type Space, singularCount } from "./space.js";

/**
 * The unknowns q(x) of the cross-section of a line that is uniform along its axis x, in which E = ∇φ + a + x̂w with the gradient taken in three
 * dimensions. φ and the transverse a are the unknowns of `space`; a copy of the φ follows them, for w.
 * Since φ has no curl, the equations keep their digits at low frequency and have no spurious modes.
 */
export interface Section {
  space: Space;
  size: number;
  cells: CellTerms[];
  pattern: SparsePattern;
}

/** A form as Σ (∂ᵃq̃/∂xᵃ)ᵀ Bₐᵦ (∂ᵇq/∂xᵇ): the values of B₀₀, B₀₁, B₁₀ and B₁₁. */
export type SectionForm = readonly [Float64Array, Float64Array, Float64Array, Float64Array];

/** `tree` are edges that the gauge's tree must take first. */
export function buildSection(mesh: Mesh, order: Order, tree?: [number, number][]): Section {
  const space = buildSpace(mesh, order, { tree });
  let size = space.size;
  const axial = Array.from(space.isGradient, (isGradient) => (isGradient ? size++ : -1));
  const cells = Array.from(mesh.regions, (_, cell) => {
    const terms = cellTerms(space, cell);
    const offset = space.shapes[singularCount(mesh, cell)].length;
    [...terms.unknowns].forEach((unknown, i) => {
      if (axial[unknown] < 0) return;
      terms.shapes.push(offset + terms.shapes[i]);
      terms.unknowns.push(axial[unknown]);
      terms.weights.push(1);
    });
    return terms;
  });
  const groups = cells.map(({ unknowns }) => unknowns);
  return { space, size, cells, pattern: buildPattern(size, groups) };
}

/** The field (mass) or its curl, per unit of each unknown and per unit of its derivative by x. */
export function sectionFields(shapes: Shape[], simplex: Simplex, kind: Form["kind"]): [Field[], Field[]] {
  const axial = shapes.map(({ potential }): Field => (potential ? [[], [], potential] : NO_FIELD));
  const none = shapes.map(() => NO_FIELD);
  const fields = [...shapes.map(({ field }) => field), ...axial];
  if (kind === "mass") return [fields, [...axial, ...none]];
  const turned = shapes.map(
    ({ field, potential }): Field => (potential ? NO_FIELD : [scaled(field[1], -1), field[0], []]),
  );
  return [fields.map((field) => curl(field, simplex)), [...turned, ...none]];
}

const cache = new Map<string, Integrals[][]>();

function sectionIntegrals({ order, shapes }: Space, kind: Form["kind"]): Integrals[][] {
  const table = (block: number): Integrals[] =>
    shapes.map((functions, singular) => {
      const simplex = { dimension: 2, singular } as const;
      const fields = sectionFields(functions, simplex, kind);
      return integrate(fields[block >> 1], fields[block & 1], simplex);
    });
  const integrals = cache.get(kind + order) ?? [0, 1, 2, 3].map(table);
  cache.set(kind + order, integrals);
  return integrals;
}

export function assembleSection({ space, cells, pattern }: Section, forms: readonly Form[]): SectionForm[] {
  const integrands = forms.flatMap((form) =>
    sectionIntegrals(space, form.kind).map((integrals) => ({ form, integrals })),
  );
  const values = assemble(space.mesh, cells, pattern, integrands);
  return forms.map((_, k) => [values[4 * k], values[4 * k + 1], values[4 * k + 2], values[4 * k + 3]]);
}

/** The weights that give the mean of ∫ E · dl over paths between conductors. Only Whitney functions have a share. */
export function voltageWeights({ space, size }: Section, paths: readonly Path[]): Float64Array {
  const { points, cells } = space.mesh;
  const weights = new Float64Array(size);
  const distance = (v: number, to: Vector3): number => Math.hypot(...to.map((value, i) => points[3 * v + i] - value));
  for (const [from, to] of paths.flatMap((path) => path.slice(1).map((end, i) => [path[i], end]))) {
    const length = Math.hypot(...to.map((value, i) => value - from[i]));
    const stops = [...new Set(cells)]
      .filter((v) => distance(v, from) + distance(v, to) < length * (1 + 1e-12))
      .sort((a, b) => distance(a, from) - distance(b, from));
    const steps = stops.slice(1).map((b, i) => [stops[i], b]);
    const slots = steps.map(([a, b]) => space.unknowns.get(entityKey(a < b ? [a, b] : [b, a])));
    if (steps.length === 0 || slots.includes(undefined)) {
      throw new PolderError("a wave port's voltage path does not follow edges of the mesh on that port.");
    }
    steps.forEach(([a, b], i) => {
      const whitney = slots[i]?.[space.order - 1] ?? -1;
      if (whitney >= 0) weights[whitney] += Math.sign(b - a) / paths.length;
    });
  }
  return weights;
}
