import { derivative, difference, monomial, type Polynomial, type Simplex, scaled, sum } from "./polynomial.js";

export type Order = 1 | 2 | 3;

/** Components on ∇λ₁, ∇λ₂, ∇λ₃; or, for a curl, on ∇λ₂ × ∇λ₃, ∇λ₃ × ∇λ₁, ∇λ₁ × ∇λ₂. In 2D, λ₃ stands for x. */
export type Field = readonly [Polynomial, Polynomial, Polynomial];

export const NO_FIELD: Field = [[], [], []];

/** A basis function of a cell whose vertices ascend. It belongs to a vertex, an edge, a face or the cell. */
export interface Shape {
  vertices: readonly number[];
  /** Its place among the functions of that entity, the same from every cell around it. */
  slot: number;
  field: Field;
  /** Present when the field is this function's gradient. */
  potential?: Polynomial;
  /** Present on the three parts ψ∇λₖ of a function ψ·t, where t is a tangent of the metal edge: it is k. */
  part?: number;
}

const FLAGS = process.env.SING ?? "eaft";

function subsets(count: number, size: number, from = 0): number[][] {
  if (size === 0) return [[]];
  return Array.from({ length: Math.max(0, count - from) }, (_, i) => from + i).flatMap((first) =>
    subsets(count, size - 1, first + 1).map((rest) => [first, ...rest]),
  );
}

const byComponent = (component: (k: number) => Polynomial): Field => [component(1), component(2), component(3)];

/** The Whitney function λᵢ∇λⱼ − λⱼ∇λᵢ times the λ of `others`. */
function whitney(i: number, j: number, others: number[], { dimension }: Simplex): Field {
  const slope = (vertex: number, k: number): number => (k > dimension ? 0 : vertex === k ? 1 : vertex === 0 ? -1 : 0);
  return byComponent((k) =>
    sum(scaled(monomial([i, ...others]), slope(j, k)), scaled(monomial([j, ...others]), -slope(i, k))),
  );
}

/** The hierarchical scalar functions of an entity, up to the given degree. */
function potentials(entity: number[], order: Order): Polynomial[] {
  const [i, j] = entity;
  if (entity.length > order) return [];
  if (entity.length === 2 && order === 3) return [monomial(entity), difference(monomial([i, i, j]), monomial([i, j, j]))];
  return [monomial(entity)];
}

/** The functions that complete the gradients to Nédélec's first family. */
function rotational(entity: number[], order: Order, simplex: Simplex): Field[] {
  const [i, j, k, l] = entity;
  const w = (a: number, b: number, ...others: number[]): Field => whitney(a, b, others, simplex);
  if (entity.length === 2) return [w(i, j)];
  if (entity.length === 3 && order === 2) return [w(i, j, k), w(i, k, j)];
  if (entity.length === 3 && order === 3) return [w(i, j, k), w(i, k, j), w(i, j, k, k), w(i, k, j, j), w(j, k, i, i)];
  if (entity.length === 4 && order === 3) return [w(i, j, k, l), w(i, k, j, l), w(i, l, j, k)];
  return [];
}

/**
 * The potential that grows as √r from the metal edge, on an edge or face that leaves it. Those of the edges are linear
 * in the angle around the metal edge and along it; those of the faces make them quadratic.
 */
function singularPotential(entity: number[], { singular }: Simplex): Polynomial | undefined {
  const off = entity.filter((vertex) => vertex >= singular).length;
  if (off === 0 || off === entity.length || entity.length > 3) return undefined;
  if (entity.length === 2 && !FLAGS.includes("e")) return undefined;
  if (entity.length === 3 && !FLAGS.includes(off === 2 ? "a" : "f")) return undefined;
  return monomial(entity, 0.5 - off);
}

/** The basis functions of one entity come in this order: gradients, rotational functions, functions along the edge. */
export function buildShapes(simplex: Simplex, order: Order): Shape[] {
  const { dimension } = simplex;
  const gradient = (p: Polynomial): Field => byComponent((k) => (k > dimension ? [] : derivative(p, k, simplex)));
  const entities = [1, 2, 3, 4].flatMap((size) => subsets(dimension + 1, size));
  return entities.flatMap((vertices) => {
    const singular = singularPotential(vertices, simplex);
    const shapes: Shape[] = [
      ...[...potentials(vertices, order), ...(singular ? [singular] : [])].map((potential) => ({
        field: gradient(potential),
        potential,
      })),
      ...rotational(vertices, order, simplex).map((field) => ({ field })),
    ].map((shape, slot) => ({ ...shape, vertices, slot }));
    // The current's r^(−1/2) is the curl of a field that grows as √r and points along the edge.
    if (singular && dimension === 3 && FLAGS.includes(vertices.length === 2 ? "t" : vertices[1] >= simplex.singular ? "u" : "v")) {
      const slot = shapes.length;
      for (const part of [1, 2, 3]) {
        shapes.push({ vertices, slot, part, field: byComponent((k) => (k === part ? singular : [])) });
      }
    }
    return shapes;
  });
}

/** The curl of a field that, in 2D, does not vary with x. */
export function curl([a, b, c]: Field, simplex: Simplex): Field {
  const by = (p: Polynomial, k: number): Polynomial => (k > simplex.dimension ? [] : derivative(p, k, simplex));
  return [difference(by(c, 2), by(b, 3)), difference(by(a, 3), by(c, 1)), difference(by(b, 1), by(a, 2))];
}
