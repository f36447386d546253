import type { Vector3 } from "../model/material.js";

/** Conforming triangles or tetrahedra, in metres. A triangle mesh lies in a plane of constant x. */
export interface Mesh {
  dimension: 2 | 3;
  /** x, y, z per vertex. */
  points: Float64Array;
  /** dimension + 1 vertices per cell, ascending. */
  cells: Int32Array;
  /** Index of each cell's material. */
  regions: Int32Array;
  /** Facets of perfect conductor: `dimension` vertices each, ascending. */
  electric: Int32Array;
  /**
   * The first vertices lie on the edges of metal sheets, where the field grows as r^(−1/2). Each has the edge's unit
   * tangent here, or two directions at a corner. No cell has more than dimension − 1 such vertices.
   */
  tangents: Vector3[][];
}

/** Six times the signed volume of the tetrahedron a, b, c, d. */
export function tetDeterminant(points: Float64Array, a: number, b: number, c: number, d: number): number {
  const x = points[3 * a];
  const y = points[3 * a + 1];
  const z = points[3 * a + 2];
  const ux = points[3 * b] - x;
  const uy = points[3 * b + 1] - y;
  const uz = points[3 * b + 2] - z;
  const vx = points[3 * c] - x;
  const vy = points[3 * c + 1] - y;
  const vz = points[3 * c + 2] - z;
  const wx = points[3 * d] - x;
  const wy = points[3 * d + 1] - y;
  const wz = points[3 * d + 2] - z;
  return ux * (vy * wz - vz * wy) - uy * (vx * wz - vz * wx) + uz * (vx * wy - vy * wx);
}

/** Calls `visit` for each face of each tetrahedron whose three vertices pass the test, with the vertices ascending. */
export function forEachFace(
  cells: Int32Array,
  test: (vertex: number) => boolean,
  visit: (face: number[], cell: number) => void,
): void {
  for (let cell = 0; 4 * cell < cells.length; cell++) {
    let count = 0;
    for (let i = 0; i < 4; i++) if (test(cells[4 * cell + i])) count++;
    if (count === 3) visit([...cells.subarray(4 * cell, 4 * cell + 4)].filter(test), cell);
  }
}

/** The triangles that a tetrahedral mesh leaves on its end at `x`. They keep its vertex numbers. */
export function endFace(mesh: Mesh, x: number): Mesh {
  const onFace = (vertex: number): boolean => mesh.points[3 * vertex] === x;
  const cells: number[] = [];
  const regions: number[] = [];
  forEachFace(mesh.cells, onFace, (face, cell) => {
    cells.push(...face);
    regions.push(mesh.regions[cell]);
  });
  const electric: number[] = [];
  for (let at = 0; at < mesh.electric.length; at += 3) {
    const inPlane = [...mesh.electric.subarray(at, at + 3)].filter(onFace);
    if (inPlane.length === 2) electric.push(...inPlane);
  }
  return {
    ...mesh,
    dimension: 2,
    cells: Int32Array.from(cells),
    regions: Int32Array.from(regions),
    electric: Int32Array.from(electric),
  };
}
